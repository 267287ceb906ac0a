import type { BitOrder, Endian } from "../bytes/order";
import type { Layout, Span } from "./model";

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
