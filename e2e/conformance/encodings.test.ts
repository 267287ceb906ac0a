import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { ENCODINGS } from "../../src/text/catalog";
import { loadEncoding } from "../../src/text/encodings";
import { bytesOf, hexOf } from "../../src/text/testing";

const PYTHON_NAMES = { maccenteuro: "mac_latin2", maciceland: "mac_iceland", big5: "cp950", euckr: "cp949" };
/** Python has neither of these. */
const NOT_IN_PYTHON = ["mutf8", "cp1047"];

/** Codes on which Python departs from the browsers' tables, which we follow. */
const DEPARTURES = {
  big5: (hex) => (hex >= "c6a1" && hex <= "c8fe") || hex === "f9fe",
  cp932: (hex) => ["a0", "fd", "fe", "ff"].includes(hex),
  gb18030: (hex) => hex === "a8bc" || hex === "8135f437",
};

const nameOf = ({ id, label }) => PYTHON_NAMES[id] ?? (id.startsWith("cp") ? id : label);
const CHECKED = ENCODINGS.filter(({ id }) => !NOT_IN_PYTHON.includes(id));

const SCRIPT = `
import json, sys
wide = [chr(c) for c in [*range(0xD800), *range(0xE000, 0x10000), *range(0x10000, 0x110000, 4099)]]
tables = {}
for name, is_wide in json.load(sys.stdin):
    characters = wide if is_wide else bytes(range(256)).decode(name, "ignore")
    if name.startswith("UTF"):
        characters = characters[:0x900] + characters[0x900::17]
    pairs = ((c, c.encode(name, "ignore")) for c in characters)
    tables[name] = [(c, b.hex()) for c, b in pairs if b and b.decode(name, "ignore") == c]
json.dump(tables, sys.stdout)`;

const isWide = ({ group }) => group === "Unicode" || group === "East Asian";
const input = JSON.stringify(CHECKED.map((info) => [nameOf(info), isWide(info)]));
const tables = JSON.parse(execFileSync("python3", ["-c", SCRIPT], { input, maxBuffer: 2 ** 28 }).toString());

test.each(CHECKED)("$label reads and writes every character as Python does", async (info) => {
  const encoding = await loadEncoding(info.id);
  const pairs = tables[nameOf(info)].filter(([, hex]) => !DEPARTURES[info.id]?.(hex));
  expect(pairs.length).toBeGreaterThan(127);
  const misread = pairs.filter(([character, hex]) => encoding.decode(bytesOf(hex)).text !== character);
  expect(misread).toEqual([]);
  if (info.id === "iso2022jp") return;

  // Of two codes for one character, Python's cp932 writes NEC's where Windows writes IBM's.
  const written = pairs.filter(([, hex]) => !(info.id === "cp932" && /^e[de]../.test(hex)));
  expect(written.filter(([character, hex]) => hexOf(encoding.encode(character).bytes ?? []) !== hex)).toEqual([]);
});

test.each(CHECKED.filter((info) => !isWide(info)))(
  "$label leaves out the bytes that Python leaves out",
  async (info) => {
    const encoding = await loadEncoding(info.id);
    const assigned = [...Array(256).keys()].filter(
      (byte) => encoding.decode(Uint8Array.of(byte)).invalidAt === undefined,
    );
    // Windows assigned CA after the table that Python uses was published.
    const known = assigned.filter((byte) => !(info.id === "cp1255" && byte === 0xca));
    expect(hexOf(known)).toBe(tables[nameOf(info)].map(([, hex]) => hex).join(""));
  },
);
