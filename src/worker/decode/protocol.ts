/** The plain data that the decode worker and the page exchange. Positions are in bits unless their name says bytes. */
import type { BitOrder, Order } from "../../bytes/order";
import type { Span } from "../../layout/model";
import type { Diagnostic, LayoutSource } from "../../layout/source";

export interface Compiled {
  readonly source: LayoutSource;
  readonly diagnostics: readonly Diagnostic[];
  readonly typeNames: readonly string[];
  readonly missingImports: readonly string[];
  /** The order at the start of the file. Absent where the text has an error. */
  readonly order?: Order;
}

export interface FieldSpan {
  readonly start: number;
  readonly end: number;
  readonly path: string;
  readonly name: string;
  /** From 0 to 5. A field has the same colour in every element of an array. */
  readonly colour: number;
  /** Lies in an odd element of the nearest array. */
  readonly isAlternate: boolean;
  readonly isPadding: boolean;
  readonly hasProblem: boolean;
  readonly bitOrder: BitOrder;
}

export interface FieldInfo {
  readonly path: string;
  readonly name: string;
  readonly kind: "scalar" | "struct" | "array" | "computed" | "padding";
  readonly typeName: string;
  readonly value: string;
  /** Empty for the file; otherwise the path of the field whose `via` made the bytes. */
  readonly space: string;
  readonly start: number;
  readonly end: number;
  readonly order: Order;
  /** Its name in the layout text. */
  readonly layoutSpan?: Span;
}
