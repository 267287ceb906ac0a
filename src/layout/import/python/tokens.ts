/** Python as people paste it, from scripts, prompts, notebooks and posts, to tokens. */
import type { Span } from "../../model";

export interface Token {
  /** A `newline` starts each line that is outside brackets, and its text is the line's indentation. */
  readonly kind: "name" | "number" | "string" | "symbol" | "newline";
  /** For a string, what is between the quotes; its span likewise. */
  readonly text: string;
  readonly span: Span;
  /** A string's letters before the quote, in lower case. */
  readonly prefix?: string;
}

const PIECE =
  /#[^\r\n]*|\\\r?\n|[\r\n]\f*(?<newline>[ \t]*)|\s|(?<prefix>[bruf]{0,2})(?:(?<triple>'''|""")(?<long>(?:\\.|[^\\])*?)(?:\k<triple>|$)|(?<quote>['"])(?<string>(?:\\.|[^\\\r\n])*?)(?<close>\k<quote>|(?=[\r\n])|\\?$))|(?<number>(?:\d+\.\d*|\.\d+|\d+(?=e))(?:e[+-]?\d+)?j?|\d\w*)|(?<name>[\p{L}_][\p{L}\p{N}_]*)|(?<symbol>\.\.\.|->|(?:\*\*|\/\/|<<|>>|[-+*/%&|^<>=!:])=?|.)/dgisu;
const PROMPT = /^[ \t]*(?:>>>|In ?\[[\d *]*\]:|\(Pdb\)|ipdb>)(?: |$)/;
const CONTINUATION = /^[ \t]*\.{3,}:?(?: |$)/;
const FENCE = /^[ \t]*(?:```|~~~)[\w-]*\s*$/;
const NOTEBOOK_COMMAND = /^(?:%%?|!)[a-z]{2,}(?:[ \t]|$)/;

const blank = (text: string) => " ".repeat(text.length);

/** Blanks fences and the prose around them, prompts and what a prompt printed. Every character keeps its offset. */
function codeOf(pasted: string): string {
  const text = pasted
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .replace(/[\u00a0\u2000-\u200b\u202f\u3000\ufeff]/g, " ");
  const lines = text.split(/(?<=\n|\r(?!\n))/);
  const hasPrompts = lines.some((line) => PROMPT.test(line));
  const hasProse = lines.filter((line) => FENCE.test(line)).length > 1;
  let isOutside = hasProse;
  // Prompts in a docstring are examples. A notebook's cell, and a line that is clearly unfinished, go on with no mark.
  const isSession = hasPrompts && !/^\s*(?:def|class|import|from) /.test(lines.find((line) => line.trim()) ?? "");
  let isOutput = isSession;
  return lines
    .map((whole) => {
      const line = whole.replace(/[\r\n]+$/, "");
      const end = whole.slice(line.length);
      const isFence = FENCE.test(line);
      if (isFence) isOutside = hasProse && !isOutside;
      const prompt = isSession ? (PROMPT.exec(line) ?? CONTINUATION.exec(line))?.[0] : undefined;
      if (prompt !== undefined) isOutput = !prompt.includes("In") && !/[,:([{\\]$/.test(line.trimEnd());
      else if (/^\s*(?:Out ?\[|Traceback )/.test(line)) isOutput = true;
      if (isFence || isOutside || NOTEBOOK_COMMAND.test(line)) return blank(line) + end;
      // Form feeds take a prompt's place, since they are no indentation.
      if (prompt !== undefined) return "\f".repeat(prompt.length) + line.slice(prompt.length) + end;
      return (isOutput ? blank(line) : line) + end;
    })
    .join("");
}

/** `base` is the offset of `text` in the pasted text. An unclosed quote becomes a symbol, which no expression takes. */
export function tokensIn(text: string, base = 0): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  for (const { groups = {}, indices, index } of text.matchAll(PIECE)) {
    const group = (["newline", "long", "string", "number", "name", "symbol"] as const).find(
      (name) => groups[name] !== undefined,
    );
    if (!group || (group === "newline" && depth > 0)) continue;
    const [from = index, to = index] = indices?.groups?.[group] ?? [];
    const span = { from: base + from, to: base + to };
    const piece = groups[group] ?? "";
    if (group === "string" && groups.close !== groups.quote) {
      tokens.push({ kind: "symbol", text: groups.quote ?? "", span: { from: span.from - 1, to: span.from } });
      depth = 0;
      continue;
    }
    if (group === "newline" && tokens.at(-1)?.kind === "newline") tokens.pop();
    if (group === "symbol" && "([{".includes(piece)) depth++;
    if (group === "symbol" && ")]}".includes(piece)) depth = Math.max(0, depth - 1);
    const kind = group === "long" ? "string" : group;
    tokens.push({ kind, text: piece, span, prefix: groups.prefix?.toLowerCase() });
  }
  return tokens;
}

export const pythonTokens = (pasted: string): Token[] => tokensIn(`\n${codeOf(pasted)}`, -1);
