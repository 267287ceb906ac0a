/** A row of the field view, as plain data that can leave the worker. */
import type { Integer } from "../bytes/integer";
import type { Endian, Order } from "../bytes/order";
import type { Span } from "../layout/model";
import type { Base } from "../decode/display";

/** "auto" leaves each field as its layout presents it. */
export type Notation = Base | "auto";

export interface Choice {
  readonly label: string;
  readonly value: Integer;
  /** Shown in place of the value. */
  readonly preview?: string;
  readonly doc?: string;
}

export interface Control {
  readonly kind: "number" | "text" | "bytes" | "choice" | "flags";
  /** The value as it is typed. Absent where it is too long to travel with every row. */
  readonly text?: string;
  readonly choices?: readonly Choice[];
}

export interface Row {
  /** The path, for a field. */
  readonly id: string;
  readonly kind: "scalar" | "struct" | "array" | "computed" | "padding" | "gap" | "tail" | "missing" | "reading";
  /** Absent on padding, gaps and the like. */
  readonly path?: string;
  /** The paths of the fields around it, outermost first, without the root. */
  readonly ancestors: readonly string[];
  readonly name: string;
  readonly value: string;
  /** Another reading of the value: the number behind a label or a date. */
  readonly hint?: string;
  readonly typeName: string;
  readonly doc?: string;
  readonly colour: number;

  /** Empty for the file; otherwise the path of the field whose `via` made the bytes. */
  readonly space: string;
  /** In bits. */
  readonly start: number;
  /** Equal to `start` while `isMeasuring`. */
  readonly end: number;
  readonly isMeasuring?: boolean;
  readonly order: Order;
  /** Set where the byte order decides the value. */
  readonly endian?: Endian;

  /** The layout's conditions on the value that hold, as they were written. A `formula` says where the value comes from. */
  readonly passed?: readonly { readonly text: string; readonly isFormula: boolean }[];
  readonly problem?: string;
  readonly isFixable?: boolean;
  /** The field that this one points at. */
  readonly link?: string;
  /** Its name in the layout text. */
  readonly layoutSpan?: Span;
  /** Set on the elements of an array. */
  readonly element?: { readonly array: string; readonly index: number };
  readonly hasChildren?: boolean;
  /** Its content comes out of a transform. */
  readonly hasVia?: boolean;
  /** Set where the value can be edited. */
  readonly control?: Control;
}

export interface ListedRow extends Row {
  readonly isOpen?: boolean;
  /** Counted from 1 among its siblings, of which there are `siblingCount`: -1 while that is unknown. */
  readonly position?: number;
  readonly siblingCount?: number;
}

/** Which rows the user wants to see. */
export interface View {
  /** Paths that the user opened (true) or closed, which overrule the rest. */
  readonly toggled: readonly (readonly [string, boolean])[];
  /** Paths that are open only to show the selection. */
  readonly revealed: readonly string[];
  readonly filter: string;
  /** Fields that were edited under the filter: they stay, though they may match it no longer. */
  readonly edited?: readonly string[];
}
