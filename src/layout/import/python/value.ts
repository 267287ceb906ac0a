/** What is known of a script's values without the data, and the reads that it makes. */
import type { Span } from "../../model";
import { Amount, FILE_SIZE } from "./amount";
import type { Format } from "./format";
import type { Element } from "./record";
import type { Syntax } from "./syntax";

/** A file or a buffer that the script reads. Only its identity matters. */
export interface Source {
  readonly id: number;
  /** The call that made these bytes out of others, in a way that is not followed. */
  readonly madeBy?: Span;
}

interface Placed {
  readonly id: number;
  readonly source: Source;
  readonly start: Amount;
  readonly span: Span;
  name?: string;
}

export interface Read extends Placed {
  readonly kind: "read";
  /** A `raw` read takes bytes or a line as they are. */
  readonly family: "struct" | "dtype" | "ctypes" | "raw";
  readonly element: Element;
  /** An absent first count reaches the end of the file. */
  readonly shape: readonly (Amount | undefined)[];
  /** The script says where it is or how far it reaches, so it is not repeated even when it is the only read. */
  readonly isPlaced?: boolean;
  /** After `byteswap`. */
  readonly isSwapped?: boolean;
  /** With names for its values. It gives the columns of `element`. */
  readonly format?: Format;
  /** The array or the bytes that this one is a view or a slice of. */
  readonly base?: Read;
  /** Another read says more about the same bytes. */
  isReplaced?: boolean;
}

export interface Loop extends Placed {
  readonly kind: "loop";
  /** The first pass, which reaches to `next`. */
  readonly body: readonly Step[];
  readonly next: Amount;
  /** Absent if it goes on to the end of the file. */
  readonly count?: Amount;
}

export type Step = Read | Loop;

export type Value = { readonly span: Span } &
  /** Also whatever is imported: `name` is `float32` for `np.float32`. */
  (
    | { readonly kind: "unknown"; readonly name: string; readonly source: Source; readonly amount: Amount }
    | { readonly kind: "none" }
    | { readonly kind: "number"; readonly amount: Amount }
    /** `COUNT` in the text stands for `count`. */
    | { readonly kind: "string"; readonly text: string; readonly count?: Amount; readonly isBytes?: boolean }
    | { readonly kind: "tuple" | "list" | "slice"; readonly items: readonly Value[] }
    | { readonly kind: "dict"; readonly entries: ReadonlyMap<string, Value> }
    | { readonly kind: "range"; readonly start: Amount; readonly step: Amount; readonly count?: Amount }
    /** Each item is the result of a call, as from `iter(function, sentinel)`. */
    | { readonly kind: "calls"; readonly callee: Value }
    /** Pairs of an index and an item. */
    | { readonly kind: "enumerated"; readonly of: Value; readonly start: Amount }
    | { readonly kind: "dtype" | "instance"; readonly element: Element }
    /** `target` is what a pointer points to, and `owner` the class that defines a structure. */
    | { readonly kind: "ctype"; readonly element: Element; readonly target?: Element; readonly owner?: Class }
    | { readonly kind: "struct"; readonly format: Value }
    | { readonly kind: "packed"; readonly format: Format }
    /** `cursor` is a key of the script's state. Its offsets count from `origin` in the source. */
    | { readonly kind: "file"; readonly source: Source; readonly cursor: string; readonly origin?: Amount }
    | ({ readonly kind: "bytes" } & Bytes)
    | { readonly kind: "read"; readonly read: Read }
    /** Values `from` up to `to` of a format. */
    | { readonly kind: "values"; readonly read: Read; readonly from: number; readonly to: number }
    /** Something inside a read. `term` names it as in an `Amount`; `index` counts a format's values. */
    | {
        readonly kind: "part";
        readonly read: Read;
        readonly term: string;
        readonly element?: Element;
        readonly index?: number;
      }
    | { readonly kind: "loop"; readonly loop: Loop }
    | { readonly kind: "method"; readonly of: Value; readonly name: string }
    | { readonly kind: "partial"; readonly callee: Value; readonly args: readonly Value[] }
    | {
        readonly kind: "function";
        readonly syntax: Syntax & { kind: "function" };
        readonly scope: Scope;
        readonly self?: Value;
      }
    | ({ readonly kind: "class" } & Class)
  );

export type ValueOf<Kind extends Value["kind"]> = Value & { readonly kind: Kind };

export interface Bytes {
  readonly source: Source;
  readonly start: Amount;
  readonly end: Amount;
  readonly isSliced?: boolean;
  /** The read that these bytes are from. */
  readonly raw?: Read;
}

/** A class and all its instances. */
export interface Class {
  readonly name: string;
  readonly scope: Scope;
  /** Those of a named tuple or a dataclass. */
  readonly fields: readonly string[];
  readonly bases: readonly Value[];
}

export interface Scope {
  readonly id: number;
  readonly outer?: Scope;
}

export const COUNT = "\uE000";

export const numberValue = (value: Amount | number, span: Span): Value => ({
  kind: "number",
  amount: typeof value === "number" ? Amount.of(value) : value,
  span,
});

export const isInteger = (element: Element | undefined): boolean =>
  element !== undefined && "spelling" in element && /^[iu]\d/.test(element.spelling) && element.dimensions.length === 0;

export function amountOf(value: Value): Amount {
  if (value.kind === "number" || value.kind === "unknown") return value.amount;
  if (value.kind === "part" && isInteger(value.element)) return Amount.term(value.term);
  const isOne = value.kind === "read" && value.read.shape.every((count) => count?.constant === 1);
  if (isOne && isInteger(value.read.element))
    return Amount.term(`#${value.read.id}${"[0]".repeat(value.read.shape.length)}`);
  return Amount.unknown(value.span);
}

export const constantOf = (value: Value | undefined): number | undefined =>
  value?.kind === "number" ? value.amount.constant : undefined;

export const itemsIn = (value: Value | undefined): readonly Value[] | undefined =>
  value?.kind === "tuple" || value?.kind === "list" ? value.items : undefined;

/** Absent if it reaches the end of the file. */
export function countOf(shape: Read["shape"]): Amount | undefined {
  return shape.reduce((product, count) => count && product?.times(count), Amount.of(1));
}

export function endOf(step: Step): Amount {
  const measured = step.start.plus(Amount.term(`sizeof(#${step.id})`));
  if (step.kind === "loop") {
    const stride = step.next.minus(step.start).constant;
    if (!step.count) return FILE_SIZE;
    return stride === undefined ? measured : step.start.plus(step.count.times(stride));
  }
  if (step.family === "raw" && step.element.bytes === 0) return measured;
  return countOf(step.shape)?.times(step.element.bytes).plus(step.start) ?? FILE_SIZE;
}

export const isTyped = (step: Step): boolean => step.kind === "loop" || step.family !== "raw";

/** Bytes that were only read past are no field. */
export const isShown = (step: Step): boolean =>
  step.kind === "loop" || (!step.isReplaced && (step.family !== "raw" || step.name !== undefined));
