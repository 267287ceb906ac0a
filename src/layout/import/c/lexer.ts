import type { Span } from "../../model";
import { MAX_HEADER_CHARACTERS, Refusal } from "./limits";

export interface Token {
  readonly kind: "word" | "number" | "character" | "string" | "symbol" | "end";
  readonly text: string;
  readonly span: Span;
  /** White space or a comment comes before it. `>>` is two tokens with none between, as it may close two templates. */
  readonly isSpaced?: boolean;
  /** Counts the lines in the order in which the preprocessor reads them, through every include. */
  readonly line?: number;
  /** The comment just before this token, unless it trails the line above. */
  readonly leading?: string;
  /** The comment just after this token, on its line. */
  trailing?: string;
}

const PIECE = new RegExp(
  [
    /(?<newline>\r\n?|\n)/,
    /(?<space>(?:[^\S\r\n]|\\[ \t]*(?:\r\n?|\n))+)/,
    /(?<comment>\/\/(?:\\\r?\n|[^\r\n])*|\/\*[^]*?(?:\*\/|$))/,
    /(?<raw>(?:u8|[LuU])?R"(?<mark>[^\s()\\"]{0,16})\([^]*?(?:\)\k<mark>"|$))/,
    /(?<character>(?:u8|[LuU])?'(?:\\.|[^'\\\r\n])*'?)/,
    /(?<string>(?:u8|[LuU])?"(?:\\\r?\n|\\.|[^"\\\r\n])*"?)/,
    /(?<number>\.?\d(?:[eEpP][+-]|'?[\w.])*)/,
    /(?<word>[\p{L}_$][\p{L}\p{N}_$]*)/u,
    /\.\.\.|##|::|->|<<|&&|\|\||[<>=!]=|[^]/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "gu",
);
const KINDS = ["word", "number", "character", "string"] as const;

/** Splits text into lines of tokens. Comments and backslashes join lines, and empty lines are left out. */
export function lex(text: string, file?: string): Token[][] {
  const spanOf = (from: number, to: number): Span => (file === undefined ? { from, to } : { from, to, file });
  if (text.length > MAX_HEADER_CHARACTERS) {
    const limit = MAX_HEADER_CHARACTERS.toLocaleString("en");
    throw new Refusal(spanOf(0, 0), `The header is longer than the limit of ${limit} characters`);
  }
  const lines: Token[][] = [];
  let line: Token[] = [];
  let leading: string | undefined;
  let lineHasComment = false;
  let lastEnd = 0;
  for (const { 0: piece, index, groups = {} } of text.matchAll(PIECE)) {
    if (groups.space) continue;
    if (groups.newline) {
      if (line.length > 0) lines.push(line);
      else if (!lineHasComment) leading = undefined;
      [line, lineHasComment] = [[], false];
    } else if (groups.comment) {
      if (piece.startsWith("/*") && !piece.endsWith("*/", piece.length < 4 ? 0 : undefined))
        throw new Refusal(spanOf(index, index + 2), "This comment never ends: add */");
      const last = line.at(-1);
      if (last) last.trailing ??= piece;
      else leading = leading?.startsWith("//") && piece.startsWith("//") ? `${leading}\n${piece}` : piece;
      lineHasComment = true;
    } else {
      const kind = groups.raw ? "string" : (KINDS.find((name) => groups[name]) ?? "symbol");
      const isSpaced = index > lastEnd;
      lastEnd = index + piece.length;
      line.push({ kind, text: piece, span: spanOf(index, lastEnd), isSpaced, leading });
      leading = undefined;
    }
  }
  return line.length > 0 ? [...lines, line] : lines;
}

/** Whether a word is spelled as macros are: in capitals, or reserved by two underscores or as `_Name_`. */
export function isMacroLike({ kind, text }: Token): boolean {
  return kind === "word" && text.length > 1 && /^(__|_[A-Z]|[A-Z][A-Z\d_]*$)/.test(text);
}

/** A comment's words, without its frame or Doxygen's marks. */
export function commentText(comment: string | undefined): string | undefined {
  const words = comment
    ?.replace(/\*\/$/, "")
    .split(/[\r\n]+/)
    .flatMap((line) =>
      line
        .trim()
        .replace(/^\/?[/*]+!?<?/, "")
        .split(/\s+/),
    )
    .filter((word) => !/^(\**|[-=]{3,}|[@\\]brief)$/.test(word));
  return words?.join(" ") || undefined;
}
