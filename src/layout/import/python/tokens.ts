import type { Span } from "../../model";
import { Fault } from "../fault";

const MAX_SNIPPET_CHARACTERS = 1_000_000;

export interface PythonToken {
  /** A name includes its dots: `np.float32`. */
  readonly kind: "name" | "number" | "string" | "symbol" | "newline";
  /** For a string, what is between the quotes; its span likewise. */
  readonly text: string;
  readonly span: Span;
}

const PIECE =
  /#[^\r\n]*|\\\r?\n|(?<newline>[\r\n;]+)|\s|[bruf]{0,2}(?<quote>'''|"""|['"])(?<string>(?:\\.|[^\\])*?)(?<close>\k<quote>|$)|(?<number>\d\w*)|(?<name>[\p{L}_][\p{L}\p{N}_.]*)|(?<symbol>.)/dgisu;

export function checkLength(text: string): void {
  if (text.length <= MAX_SNIPPET_CHARACTERS) return;
  const limit = MAX_SNIPPET_CHARACTERS.toLocaleString("en");
  throw new Fault({ from: 0, to: 0 }, `This is longer than the limit of ${limit} characters`);
}

/** Line ends count only outside brackets. Curly quotes, as word processors make them, count as straight ones. */
export function pythonTokens(text: string): PythonToken[] {
  const tokens: PythonToken[] = [];
  let depth = 0;
  for (const match of text.replace(/[‘’]/g, "'").replace(/[“”]/g, '"').matchAll(PIECE)) {
    const kind = (["newline", "string", "number", "name", "symbol"] as const).find(
      (name) => match.groups?.[name] !== undefined,
    );
    if (!kind || (kind === "newline" && depth > 0)) continue;
    const [from = 0, to = 0] = match.indices?.groups?.[kind] ?? [];
    const token = { kind, text: match.groups?.[kind] ?? "", span: { from, to } };
    if (kind === "string" && !match.groups?.close)
      throw new Fault({ from: from - 1, to: from }, "This quote is never closed");
    if (kind === "symbol") depth += "([{".includes(token.text) ? 1 : ")]}".includes(token.text) ? -1 : 0;
    tokens.push(token);
  }
  return tokens;
}

export const isSymbol = (token: PythonToken | undefined, symbols: string): boolean =>
  token?.kind === "symbol" && symbols.includes(token.text);

/** `float32` for `np.float32`. */
export const lastName = (dotted: string): string => dotted.slice(dotted.lastIndexOf(".") + 1);
