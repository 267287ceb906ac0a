/** Layout text: its limits, the choices that refine it, edits of it, and what compiling it gives. */
import type { BitOrder, Endian } from "../bytes/order";
import type { Layout, Span } from "./model";

/** Characters in one layout file. */
export const MAX_LAYOUT_LENGTH = 1_000_000;
/** Levels of blocks, brackets, operators and types within one another. */
export const MAX_NESTING = 400;
/** Brackets after one name. */
export const MAX_DIMENSIONS = 32;
export const MAX_IMPORTS = 64;
export const MAX_INTEGER_BITS = 1024;
/** Characters in a number or a character literal. */
export const MAX_NUMBER_LENGTH = 1100;
/** Values, types and names that the compiler handles, counting a typedef anew at each use. */
export const MAX_STEPS = 2_000_000;
/** The compiler stops after so many errors. */
export const MAX_ERRORS = 50;

export type Language = "loupe" | "c" | "ksy";

/** Layout text and the choices that refine it: all that a link or a saved layout holds. */
export interface LayoutSource {
  readonly language: Language;
  readonly text: string;
  readonly endian?: Endian;
  readonly bitOrder?: BitOrder;
  readonly abi?: string;
  /** Macros from the build, each `NAME` or `NAME=VALUE`. With `__cplusplus` among them, a header is read as C++. */
  readonly defines?: readonly string[];
  /** Enums take the fewest bytes that hold their values, as with `-fshort-enums`. */
  readonly shortEnums?: boolean;
  /** The struct to repeat, where the layout has no top-level field. */
  readonly type?: string;
  /** The text of imported files, by the name that they are imported under. */
  readonly imports?: Readonly<Record<string, string>>;
}

/** The macros that a compiler defines for a file of this name. */
export function definesForFile(name: string): string[] | undefined {
  return /\.(hpp|hh|hxx|h\+\+|cpp|cc|cxx|ino)$/i.test(name) ? ["__cplusplus"] : undefined;
}

export interface TextEdit {
  readonly from: number;
  readonly to: number;
  readonly insert: string;
}

export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly span: Span;
  readonly message: string;
  readonly fix?: { readonly label: string; readonly edits: readonly TextEdit[] };
  /** The import whose absence this warns of. */
  readonly missingImport?: string;
}

/** `layout` is absent exactly when a diagnostic is an error. */
export interface Compilation {
  readonly layout?: Layout;
  readonly diagnostics: readonly Diagnostic[];
  /** The structs that `type` may name. */
  readonly typeNames: readonly string[];
  /** Imports that the text names and `imports` lacks. */
  readonly missingImports: readonly string[];
  /** Where given, every import that is worth looking for in folders. Only the missing ones are asked of the user. */
  readonly optionalImports?: readonly string[];
}

/** The edits must not overlap. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  return edits
    .toSorted((a, b) => b.from - a.from)
    .reduce((result, { from, to, insert }) => result.slice(0, from) + insert + result.slice(to), text);
}

/** The one replacement that turns a text into another. */
export function difference(before: string, after: string): TextEdit {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === after[head]) head++;
  while (tail < shorter - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { from: head, to: before.length - tail, insert: after.slice(head, after.length - tail) };
}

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
