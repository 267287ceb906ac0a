import rows from "iconv-lite/encodings/tables/cp949.json";
import type { Encoding } from "../encoding";
import { unpackTable } from "./code-table";
import { leadsFrom81, multiByteEncoding } from "./multi-byte";

/** EUC-KR with the syllables that Windows adds, as browsers read it. */
export function eucKr(id: string): Encoding {
  return multiByteEncoding(id, unpackTable(rows), { lengthOf: leadsFrom81 });
}
