import commonRows from "iconv-lite/encodings/tables/cp936.json";
import ranges from "iconv-lite/encodings/tables/gb18030-ranges.json";
import addedRows from "iconv-lite/encodings/tables/gbk-added.json";
import type { Encoding } from "../encoding";
import { unpackTable } from "./code-table";
import { invalid, valid } from "./codec";
import { leadsFrom81, multiByteEncoding, type Extension } from "./multi-byte";

/** The four bytes are the digits of one index, each with its own least value and radix. */
const DIGITS = [
  { least: 0x81, radix: 126 },
  { least: 0x30, radix: 10 },
  { least: 0x81, radix: 126 },
  { least: 0x30, radix: 10 },
];
const LAST_BMP_INDEX = 39419;
const FIRST_ASTRAL_INDEX = 189000;
/** The one four-byte code that is out of order: the 2005 edition swapped it with A8 BC. */
const SWAPPED = { index: 7457, codePoint: 0xe7c7 };

/** Carries a number over from one list of range starts to the other. */
function across(value: number, from: readonly number[], to: readonly number[]): number {
  const range = from.findLastIndex((start) => start <= value);
  return (to[range] ?? 0) + value - (from[range] ?? 0);
}

const FOUR_BYTES: Extension = {
  read(bytes, at) {
    let index = 0;
    for (const [place, { least, radix }] of DIGITS.entries()) {
      const digit = (bytes[at + place] ?? 0) - least;
      if (digit < 0 || digit >= radix) return undefined;
      index = index * radix + digit;
    }
    const codePoint = index === SWAPPED.index ? SWAPPED.codePoint : across(index, ranges.gbChars, ranges.uChars);
    const unassigned = (index > LAST_BMP_INDEX && index < FIRST_ASTRAL_INDEX) || codePoint > 0x10ffff;
    return unassigned ? invalid("unassigned", 4) : valid(codePoint, 4);
  },
  write(codePoint) {
    let index = codePoint === SWAPPED.codePoint ? SWAPPED.index : across(codePoint, ranges.uChars, ranges.gbChars);
    if (codePoint !== SWAPPED.codePoint && across(index, ranges.gbChars, ranges.uChars) !== codePoint) return undefined;
    const bytes: number[] = [];
    for (const { least, radix } of DIGITS.toReversed()) {
      bytes.unshift(least + (index % radix));
      index = Math.floor(index / radix);
    }
    return bytes;
  },
};

export function simplifiedChinese(id: string): Encoding {
  if (id === "gbk") return multiByteEncoding(id, unpackTable(commonRows), { lengthOf: leadsFrom81 });
  const table = unpackTable(commonRows, addedRows);
  for (const code of table.keys()) if (code === 0x80 || code > 0xffff) table.delete(code);
  // The source table follows browsers, which make this a second ideographic space. The standard does not.
  table.set(0xa3a0, "\ue5e5");
  return multiByteEncoding(id, table, { lengthOf: leadsFrom81, extension: FOUR_BYTES });
}
