/** From a character's bytes, read as one big-endian number, to its text. */
export type CodeTable = Map<number, string>;

/** A first code in hex, then characters for it and those after it; a number continues the last character's run. */
type Row = readonly (string | number)[];

/** In a row's text, this stands before two code points that share one code. */
const PAIR_MARK = "\u0fff";

/** Unpacks tables in iconv-lite's compact form. A later row overrides an earlier one. */
export function unpackTable(...tables: readonly (readonly Row[])[]): CodeTable {
  const table: CodeTable = new Map();
  for (const [first, ...parts] of tables.flat()) {
    let code = parseInt(String(first), 16);
    let last = 0;
    for (const part of parts) {
      if (typeof part === "number") {
        for (let left = part; left > 0; left--) table.set(code++, String.fromCodePoint(++last));
        continue;
      }
      for (const [text] of part.matchAll(new RegExp(`${PAIR_MARK}..|.`, "gsu"))) {
        table.set(code++, text.replace(PAIR_MARK, ""));
        last = text.codePointAt(0) ?? 0;
      }
    }
  }
  return table;
}

/** From code point to code. Of several codes for one character, the first that is not `lastResort` wins. */
export function invertTable(table: CodeTable, lastResort: (code: number) => boolean): Map<number, number> {
  const codes = new Map<number, number>();
  for (const [code, text] of table) {
    const codePoint = text.codePointAt(0) ?? 0;
    if (String.fromCodePoint(codePoint) !== text) continue;
    const earlier = codes.get(codePoint);
    if (earlier === undefined || (lastResort(earlier) && !lastResort(code))) codes.set(codePoint, code);
  }
  return codes;
}
