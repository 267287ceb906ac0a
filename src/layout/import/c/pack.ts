import { visibleText } from "../../../text/visible";
import { type LastingDoubt, warning } from "./doubts";
import { isMacroLike, type Token } from "./lexer";
import { TokenStream } from "./stream";

export interface Packed {
  readonly tokens: readonly Token[];
  /** The `#pragma pack` in force at each brace that has one. */
  readonly packAt: ReadonlyMap<number, number>;
  readonly doubts: readonly LastingDoubt[];
}

/** Pragmas that have no bearing on layout. */
const HARMLESS = new Set(
  (
    "once GCC clang STDC warning message region endregion comment mark weak intrinsic function deprecated optimize " +
    "omp unroll section data_seg code_seg const_seg bss_seg location vector inline language anon_unions no_anon_unions " +
    "diag_suppress diag_default diag_warning diag_error diag_remark system_include ident warn prefast detect_mismatch " +
    "push_macro pop_macro redefine_extname DATA_SECTION CODE_SECTION"
  ).split(" "),
);

/** Runs and removes the pragmas, which by now are all `__pragma(...)` or `_Pragma("...")`. */
export function applyPragmas(input: readonly Token[]): Packed {
  const stream = new TokenStream(input);
  const tokens: Token[] = [];
  const packAt = new Map<number, number>();
  const doubts: LastingDoubt[] = [];
  const saved: { label?: string; pack?: number }[] = [];
  let pack: number | undefined;

  function doubt({ span, line = 0 }: Token, message: string): void {
    doubts.push({ line, diagnostic: warning(span, visibleText(message)) });
  }

  function runPack(words: readonly string[], token: Token): void {
    const [verb] = words;
    const size = words.find((word) => /^\d/.test(word));
    const label = words.find((word) => word !== size && word !== "push" && word !== "pop");
    const mayBeSize =
      label && !size && verb !== "pop" && (verb !== "push" || isMacroLike({ ...token, kind: "word", text: label }));
    if (mayBeSize) doubt(token, `${label.slice(0, 80)} is not defined, so this #pragma pack sets no packing`);
    if (verb === "push") saved.push({ label, pack });
    else if (verb === "pop") {
      const index = saved.findLastIndex((entry) => label === undefined || entry.label === label);
      if (index >= 0) pack = saved.splice(index)[0]?.pack;
    }
    if (words.length === 0) pack = undefined;
    if (size === undefined) return;
    const bytes = Number(size.replace(/[uUlL]{1,3}$/, ""));
    if ([0, 1, 2, 4, 8, 16].includes(bytes)) pack = bytes || undefined;
    else doubt(token, `#pragma pack takes 1, 2, 4, 8 or 16, so ${size.slice(0, 80)} is passed over`);
  }

  while (!stream.atEnd) {
    const pragma = stream.take("__pragma", "_Pragma");
    if (!pragma) {
      if (pack && stream.at("{", "}")) packAt.set(tokens.length, pack);
      tokens.push(stream.next());
      continue;
    }
    const from = stream.position;
    stream.skip();
    const [subject, ...words] = input.slice(from, stream.position).flatMap((token) => token.text.match(/\w+/g) ?? []);
    if (subject === "pack") {
      if (words[0] !== "show") runPack(words, pragma);
    } else if (subject !== undefined && !HARMLESS.has(subject))
      doubt(pragma, `#pragma ${subject.slice(0, 80)} is not understood, and is passed over. It may change the layout`);
  }
  return { tokens, packAt, doubts };
}
