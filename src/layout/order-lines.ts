import type { LayoutSource } from "./source";

const COMMENTS_AND_STRINGS = /\/\*[^]*?(?:\*\/|$)|\/\/.*|"(?:[^"\\\n]|\\.)*"?/g;

function topLevelOf(text: string): string {
  let depth = 0;
  return text.replace(COMMENTS_AND_STRINGS, " ").replace(/[{}]|[^{}]+/g, (piece) => {
    depth += piece === "{" ? 1 : piece === "}" ? -1 : 0;
    return depth === 0 ? piece : "";
  });
}

const KSY_LINES = { endian: /^ {1,4}endian: *\w+/gm, bitOrder: /^ {1,4}bit-endian: *\w+/gm };
const LOUPE_LINES = { endian: /\bendian\s+(?:little|big)\b/g, bitOrder: /\bbitorder\s+[lm]sb\b/g };

/** The statements that a toggle replaces, as text to compare. The layout need not compile, as while it is being typed. */
export function orderLines({ language, text }: LayoutSource, which: "endian" | "bitOrder"): string {
  const lines = language === "ksy" ? text.match(KSY_LINES[which]) : topLevelOf(text).match(LOUPE_LINES[which]);
  return (lines ?? []).join().replace(/\s/g, "");
}
