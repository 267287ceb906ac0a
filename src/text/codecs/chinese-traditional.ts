import hongKongRows from "iconv-lite/encodings/tables/big5-added.json";
import commonRows from "iconv-lite/encodings/tables/cp950.json";
import type { Encoding } from "../encoding";
import { unpackTable } from "./code-table";
import { leadsFrom81, multiByteEncoding } from "./multi-byte";

/** 十 and 卅 among the numerals, which are also among the ordinary characters. */
const REPEATED_NUMERALS = [0xa2cc, 0xa2ce];

/** Windows' Big5 with the Hong Kong supplement, as browsers read it. */
export function big5(id: string): Encoding {
  return multiByteEncoding(id, unpackTable(commonRows, hongKongRows), {
    lengthOf: leadsFrom81,
    duplicate: (code) => REPEATED_NUMERALS.includes(code),
  });
}
