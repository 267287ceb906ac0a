/** An offset, perhaps with gdb's `<symbol+8>`, then a colon, OpenSSL's dash, or only space. */
const ROW = /^[ \t]*(?:=> )?(0x)?([0-9a-f]{3,16}(?:`[0-9a-f]{8})?)h?(?: <.{1,200}?>(?=:))?(:(?!\S)| -(?= )|(?!\S))/i;

export interface Row {
  readonly kind: "row";
  readonly offset: string;
  readonly hasColon: boolean;
  /** What follows the offset. Empty on the closing line that gives the length. */
  readonly rest: string;
  readonly index: number;
}

export type DumpLine = Row | { readonly kind: "repeat" | "other"; readonly index: number };

/** Every line that is not blank. */
export function* dumpLines(text: string): Generator<DumpLine> {
  for (const { 0: line, index } of text.matchAll(/[^\n]+/g)) {
    const [head, , offset, separator] = ROW.exec(line) ?? [];
    if (head !== undefined && offset !== undefined && (offset.length > 3 || separator)) {
      const rest = line.slice(head.length);
      yield { kind: "row", offset: offset.replace("`", ""), hasColon: Boolean(separator), rest, index };
    } else if (line.trim() !== "") {
      yield { kind: line.trim() === "*" ? "repeat" : "other", index };
    }
  }
}
