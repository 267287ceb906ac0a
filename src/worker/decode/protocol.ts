/** The plain data that the decode worker and the page exchange. Positions are in bits unless their name says bytes. */
import type { BitOrder, Order } from "../../bytes/order";
import type { Problem } from "../../decode/node";
import type { ListedRow, Row } from "../../inspect/row";
import type { Diagnostic, LayoutSource } from "../../layout/source";

export interface Compiled {
  readonly source: LayoutSource;
  readonly diagnostics: readonly Diagnostic[];
  readonly typeNames: readonly string[];
  /** The one of those types that is repeated over the file. */
  readonly recordName?: string;
  readonly missingImports: readonly string[];
  /** The order at the start of the file. Absent where the text has an error. */
  readonly order?: Order;
  /** What that would be without the orders that the source gives in place of the text's. */
  readonly ownOrder?: Order;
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

/** A row that is a field. */
export type FieldInfo = Row & { readonly path: string };

export interface RowPage {
  readonly from: number;
  readonly rows: readonly ListedRow[];
  /** It grows while arrays of variable-size elements are still being read. */
  readonly total: number;
  readonly filter?: { readonly matchCount: number; readonly isDone: boolean; readonly isPartial: boolean };
}

export interface SurveyReport {
  /** False for a layout that declares nothing, and so checks nothing. */
  readonly hasFields: boolean;
  readonly isDone: boolean;
  readonly fraction: number;
  /** The first of them, where there are very many. */
  readonly problems: readonly Problem[];
  readonly problemCount: number;
  readonly unclaimedBytes: number;
  readonly firstGap?: { readonly start: number; readonly end: number };
  /** Changes whenever there is something new for the views to draw. */
  readonly findingCount: number;
}
