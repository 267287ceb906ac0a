import eucRows from "iconv-lite/encodings/tables/eucjp.json";
import shiftRows from "iconv-lite/encodings/tables/shiftjis.json";
import type { CharacterReader, Encoding } from "../encoding";
import { unpackTable, type CodeTable } from "./code-table";
import { defineEncoding, invalid, valid } from "./codec";
import { multiByteEncoding } from "./multi-byte";

/** Six signs that Windows maps to other code points than JIS X 0208 does. The source tables follow Windows. */
const JIS_SIGNS = [
  { shift: 0x8160, euc: 0xa1c1, text: "\u301c" },
  { shift: 0x8161, euc: 0xa1c2, text: "\u2016" },
  { shift: 0x817c, euc: 0xa1dd, text: "\u2212" },
  { shift: 0x8191, euc: 0xa1f1, text: "\u00a2" },
  { shift: 0x8192, euc: 0xa1f2, text: "\u00a3" },
  { shift: 0x81ca, euc: 0xa2cc, text: "\u00ac" },
];

/** Rows F0 to F9, of 188 codes that step over 7F, map onto the Private Use Area. */
const USER_DEFINED_COUNT = 1880;

function shiftJis(id: string): Encoding {
  const table = unpackTable(shiftRows);
  for (let index = 0; index < USER_DEFINED_COUNT; index++) {
    const column = index % 188;
    const code = 0xf040 + 0x100 * Math.floor(index / 188) + column + (column >= 0x3f ? 1 : 0);
    table.set(code, String.fromCharCode(0xe000 + index));
  }
  if (id === "shiftjis") for (const { shift, text } of JIS_SIGNS) table.set(shift, text);
  return multiByteEncoding(id, table, {
    lengthOf: (lead) => ((lead >= 0x81 && lead <= 0x9f) || (lead >= 0xe0 && lead <= 0xfc) ? 2 : 1),
    duplicate: (code) => code >= 0xed40 && code <= 0xeefc,
  });
}

function eucTable(): CodeTable {
  const table = unpackTable(eucRows);
  for (const { euc, text } of JIS_SIGNS) table.set(euc, text);
  return table;
}

function eucJp(): Encoding {
  return multiByteEncoding("eucjp", eucTable(), {
    lengthOf: (lead) => (lead === 0x8f ? 3 : lead === 0x8e || (lead >= 0xa1 && lead <= 0xfe) ? 2 : 1),
    duplicate: (code) => code <= 0xffff && (code >> 8 === 0xad || code >= 0xf9a1),
  });
}

const ESCAPE = 0x1b;
type JisSet = "ascii" | "roman" | "kana" | "kanji";
const SET_AFTER_ESCAPE = new Map<string, JisSet>([
  ["(B", "ascii"],
  ["(J", "roman"],
  ["(I", "kana"],
  ["$@", "kanji"],
  ["$B", "kanji"],
]);
const ROMAN_SIGNS = new Map([
  [0x5c, 0xa5],
  [0x7e, 0x203e],
]);

function switchedSet(bytes: Uint8Array, at: number): JisSet | undefined {
  if (bytes[at] !== ESCAPE) return undefined;
  return SET_AFTER_ESCAPE.get(String.fromCharCode(...bytes.subarray(at + 1, at + 3)));
}

function iso2022Reader(table: CodeTable): CharacterReader {
  let set: JisSet = "ascii";
  return (bytes, at) => {
    const byte = bytes[at] ?? 0;
    if (byte === ESCAPE) {
      const next = switchedSet(bytes, at);
      set = next ?? set;
      return next ? { text: "", byteLength: 3 } : invalid("cut short", 1);
    }
    if (byte > 0x7f) return invalid("stray byte", 1);
    if (set === "ascii" || byte <= 0x20) return valid(byte, 1);
    if (set === "roman") return valid(ROMAN_SIGNS.get(byte) ?? byte, 1);
    if (set === "kana") return byte < 0x60 ? valid(0xff40 + byte, 1) : invalid("unassigned", 1);
    const trail = bytes[at + 1] ?? 0;
    if (trail <= 0x20 || trail >= 0x7f) return invalid("cut short", 1);
    const text = table.get((byte << 8) | trail | 0x8080);
    return text === undefined ? invalid("unassigned", 2) : { text, byteLength: 2 };
  };
}

/** Only ASCII can be written: what other bytes mean depends on the escape sequences around them. */
function iso2022Jp(): Encoding {
  const table = eucTable();
  const encoding = defineEncoding("iso2022jp", {
    reader: () => iso2022Reader(table),
    startsAfresh: (bytes, at) => switchedSet(bytes, at) !== undefined,
    write(codePoint, out) {
      out.push(codePoint);
      return codePoint < 0x80 && codePoint !== ESCAPE;
    },
  });
  return {
    ...encoding,
    charBytes(bytes, at) {
      const read = encoding.reader();
      const escape = bytes.lastIndexOf(ESCAPE, at);
      if (escape >= 0) read(bytes, escape);
      return read(bytes, at).byteLength;
    },
  };
}

export function japanese(id: string): Encoding {
  if (id === "eucjp") return eucJp();
  return id === "iso2022jp" ? iso2022Jp() : shiftJis(id);
}
