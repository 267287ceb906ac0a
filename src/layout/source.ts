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
  /** The struct to repeat, where the layout has no top-level field. */
  readonly type?: string;
  /** The text of imported files, by the name that they are imported under. */
  readonly imports?: Readonly<Record<string, string>>;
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
}

/** `layout` is absent exactly when a diagnostic is an error. */
export interface Compilation {
  readonly layout?: Layout;
  readonly diagnostics: readonly Diagnostic[];
  /** The structs that `type` may name. */
  readonly typeNames: readonly string[];
  /** Imports that the text names and `imports` lacks. */
  readonly missingImports: readonly string[];
}
