/** Fixed records, as `struct` formats, dtypes and `ctypes` classes describe them. */
import type { BitOrder, Endian } from "../../../bytes/order";
import type { Span } from "../../model";
import { Failure } from "../../failure";

const MAX_RECORD_BYTES = 2 ** 48;
export const MAX_FIELDS = 100_000;
export const MAX_DEPTH = 100;
const MAX_DIMENSIONS = 30;

interface Sized {
  readonly bytes: number;
  readonly align: number;
  /** Outermost first. For text and bytes, the last is the size in bytes. */
  readonly dimensions: readonly number[];
}

export interface Scalar extends Sized {
  /** As `.loupe` spells it, with `{}` where `le` or `be` would pin it. */
  readonly spelling: string;
  readonly endian?: Endian;
  /** What follows the name and its brackets. */
  readonly clause?: string;
  readonly note?: string;
}

export interface Compound extends Sized {
  /** In the order of their offsets. */
  readonly columns: readonly Column[];
  /** The size of one element, padding included. */
  readonly recordBytes: number;
  /** A name for the struct, where it should not take that of its field. */
  readonly title?: string;
  readonly isUnion?: boolean;
  /** The order of its bit fields, if it has any. */
  readonly bitOrder?: BitOrder;
}

export type Element = Scalar | Compound;

export interface Column {
  readonly name: string;
  /** In bytes, with eighths for a bit field, as is its element's size. */
  readonly offset: number;
  readonly element: Element;
  readonly doc?: string;
}

/** A part of a text that is written at `span`. Where the text was put together, that is all of the span. */
export function spanWithin(text: string, span: Span, from: number, length: number): Span {
  return span.to - span.from === text.length ? { from: span.from + from, to: span.from + from + length } : span;
}

export const roundUp = (offset: number, align: number): number => Math.ceil(offset / align) * align;

export function checkedSize(bytes: number, span: Span): number {
  if (bytes < 0) throw new Failure(span, "A size cannot be negative");
  if (bytes <= MAX_RECORD_BYTES) return bytes;
  throw new Failure(span, `This is larger than the limit of 2^${Math.log2(MAX_RECORD_BYTES)} bytes`);
}

export function numeric(letter: "i" | "u" | "f", bytes: number, endian: Endian): Scalar {
  const spelling = `${letter}${bytes * 8}`;
  const sized = { bytes, align: bytes, dimensions: [] };
  return bytes === 1 ? { ...sized, spelling } : { ...sized, spelling: `${spelling}{}`, endian };
}

export const BOOL: Scalar = { spelling: "bool", bytes: 1, align: 1, dimensions: [] };

export const byteString = (spelling: string, bytes: number): Scalar => ({
  spelling,
  bytes,
  align: 1,
  dimensions: [bytes],
});

/** Text that drops the NULs at its end and no others, so that nothing is hidden. */
export const paddedText = (bytes: number): Scalar => byteString("text(latin1, pad: 0)", bytes);

export function complex(part: Scalar): Compound {
  const columns = ["real", "imag"].map((name, index) => ({ name, offset: index * part.bytes, element: part }));
  const bytes = part.bytes * 2;
  return { columns, bytes, recordBytes: bytes, align: part.align, dimensions: [], title: `Complex${bytes * 8}` };
}

export function repeat(element: Element, shape: readonly number[], span: Span): Element {
  if (shape.length + element.dimensions.length > MAX_DIMENSIONS)
    throw new Failure(span, `This has more than the limit of ${MAX_DIMENSIONS} dimensions`);
  const bytes = shape.reduce((product, count) => checkedSize(product * checkedSize(count, span), span), element.bytes);
  return { ...element, bytes, dimensions: [...shape, ...element.dimensions] };
}

/** What an index into an array gives. Absent for anything else, and for text. */
export function innerElement(element: Element): Element | undefined {
  const [count, ...dimensions] = element.dimensions;
  const isText = "spelling" in element && /^(?:text|char|bytes)/.test(element.spelling) && dimensions.length === 0;
  return count && !isText ? { ...element, dimensions, bytes: element.bytes / count } : undefined;
}

/** With each part in that byte order, or in the other than its own. */
export function reordered(element: Element, order: Endian | "swap"): Element {
  if ("columns" in element) {
    const columns = element.columns.map((column) => ({ ...column, element: reordered(column.element, order) }));
    return { ...element, columns };
  }
  const swapped = element.endian === "big" ? "little" : "big";
  return element.endian ? { ...element, endian: order === "swap" ? swapped : order } : element;
}

/** The element and all that is in it, counting each use. Stops with a fault at the limits. */
export function partsOf(element: Element, span: Span, parts: Element[] = [], depth = 0): Element[] {
  if (parts.length > MAX_FIELDS) throw new Failure(span, `This has more than the limit of ${MAX_FIELDS} fields`);
  if (depth > MAX_DEPTH) throw new Failure(span, `Types nest deeper than the limit of ${MAX_DEPTH}`);
  parts.push(element);
  if ("columns" in element) for (const column of element.columns) partsOf(column.element, span, parts, depth + 1);
  return parts;
}
