import { describe, expect, test } from "vitest";
import { ENCODINGS } from "./catalog";
import { encodingOf, loadEncoding, resolveEncoding } from "./encodings";
import { decodeSavedText } from "./saved";
import { bytesOf, hexOf, utf8 } from "./testing";
import { visibleText } from "./visible";

describe("names", () => {
  test.each([
    ["UTF-16-LE", "utf16le"],
    ["utf_8", "utf8"],
    ["UTF-16", "utf16"],
    ["ISO-8859-1", "latin1"],
    ["iso8859_15", "iso885915"],
    ["Windows-1251", "cp1251"],
    ["IBM866", "cp866"],
    ["IBM037", "cp037"],
    ["437", "cp437"],
    ["Shift_JIS", "shiftjis"],
    ["x-mac-cyrillic", "maccyrillic"],
    ["US-ASCII", "ascii"],
    ["__proto__", undefined],
    ["", undefined],
  ])("%s is %s", (spelling, id) => expect(resolveEncoding(spelling)).toBe(id));

  test("every id and label names its own encoding", async () => {
    for (const { id, label } of ENCODINGS) {
      expect([resolveEncoding(label), (await loadEncoding(id)).id]).toEqual([id, id]);
    }
  });
});

test.each([
  ["utf8", "c0 80", "overlong", 2],
  ["utf8", "e0 80 af", "overlong", 3],
  ["utf8", "ed a0 80", "lone surrogate", 3],
  ["utf8", "e2 82 41", "cut short", 2],
  ["utf8", "f4 90 80 80", "out of range", 4],
  ["utf8", "80", "stray byte", 1],
  ["utf16le", "35 d8 41 00", "lone surrogate", 2],
  ["utf16be", "d8 35", "cut short", 2],
  ["utf32le", "00 00 11 00", "out of range", 4],
  ["mutf8", "f0 9d 9f a1", "out of range", 4],
  ["ascii", "80", "unassigned", 1],
  ["cp1252", "81", "unassigned", 1],
  ["shiftjis", "93 22", "cut short", 1],
])("in %s, %s is %s", async (id, hex, fault, byteLength) => {
  const encoding = await loadEncoding(id);
  expect(encoding.reader()(bytesOf(hex), 0)).toEqual({ text: "\ufffd", fault, byteLength });
  expect(encoding.decode(bytesOf(hex)).invalidAt).toBe(0);
});

test("U+FFFD that is really in the text is no fault", () => {
  expect(encodingOf("utf8").decode(utf8("a\ufffd"))).toEqual({ text: "a\ufffd" });
});

test("modified UTF-8 follows java.io.DataOutput", () => {
  const hex = "41c080c3a9eda0b5edbfa1";
  expect(hexOf(encodingOf("mutf8").encode("A\0é𝟡").bytes)).toBe(hex);
  expect(encodingOf("mutf8").decode(bytesOf(hex))).toEqual({ text: "A\0é𝟡" });
});

test("missing characters are listed once each", () => {
  expect(encodingOf("latin1").encode("€é€𝟡")).toEqual({ kind: "missing", characters: ["€", "𝟡"] });
  expect(encodingOf("utf8").encode("\ud800").kind).toBe("missing");
});

test("saved text reads the same however it was saved", async () => {
  const text = "u8 größe; // für die Länge\nu8 b;\n";
  const crlf = text.replaceAll("\n", "\r\n");
  const little = Buffer.from(crlf, "utf16le");
  const saved = [
    utf8(`\ufeff${crlf}`),
    Buffer.from(`\ufeff${crlf}`, "utf16le"),
    little,
    Buffer.from(little).swap16(),
    Buffer.from(crlf, "latin1"),
  ];
  for (const bytes of saved) expect(await decodeSavedText(bytes)).toBe(text);
});

test("hidden characters are made visible", () => {
  expect(visibleText("a\u202eb\n\0\u{e0041}\ud800é")).toBe("a\\u202Eb\\n\\x00\\u{E0041}\\uD800é");
});

test.each([
  ["ascii", "6869", "hi"],
  ["ascii", "68e9", undefined],
  ["latin1", "68e9", "hé"],
  ["cp437", "6882", "hé"],
  ["cp1252", "6881", undefined],
  ["cp037", "8889", "hi"],
  ["utf8", "68c3a9efbfbd", "hé\ufffd"],
  ["utf8", "68c3", undefined],
  ["utf16le", "68006900", "hi"],
  ["shiftjis", "6882a0", "hあ"],
  ["iso2022jp", "1b244224221b2842", "あ"],
])("a range of %s, %s, is read where it lies, short or long", async (id, hex, text) => {
  const encoding = await loadEncoding(id);
  for (const times of [1, 50]) {
    const bytes = Buffer.from(`ff${hex.repeat(times)}a9`, "hex");
    expect(encoding.textIn(bytes, 1, bytes.length - 1)).toBe(text?.repeat(times));
    expect(encoding.isValid(bytes, 1, bytes.length - 1)).toBe(text !== undefined);
  }
});
