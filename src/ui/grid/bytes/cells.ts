/** What is drawn in a cell, and which marks it carries. Positions are in bits. */
import { hexOffset } from "../../../bytes/hex";
import type { Extent } from "../../../document/piece";
import type { Bookmark } from "../../../store/bookmarks";
import { visibleText } from "../../../text/visible";
import type { FieldSpan } from "../../../worker/decode/protocol";
import type { Range } from "./cursor";

export type Column = "hex" | "text" | "bits";

export interface Cell {
  readonly text: string;
  readonly className: string;
  readonly isSelected?: boolean;
  /** Set on the one cell that a screen reader is to read, with what it is to say. */
  readonly active?: { readonly id: string; readonly label: string };
}

/** One column's cells in one row. */
export interface Lane {
  readonly column: Column;
  readonly cells: readonly Cell[];
}

export interface Marks {
  readonly sizeBits: number;
  readonly spans: readonly FieldSpan[];
  readonly changed: readonly Extent[];
  readonly bookmarks: readonly Bookmark[];
  /** What Find has found. */
  readonly hits: readonly Range[];
  readonly selection: Range;
  /** The field that the selection lies in. */
  readonly field?: { readonly start: number; readonly end: number };
  readonly hovered?: number;
  /** The field that the pointer is over in another view. */
  readonly pointed?: { readonly start: number; readonly end: number };
}

/** The first span that has a bit in the range. */
export function spanIn(spans: readonly FieldSpan[], from: number, to: number): FieldSpan | undefined {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((spans[middle]?.end ?? Infinity) <= from) low = middle + 1;
    else high = middle;
  }
  const span = spans[low];
  return span && span.start < to ? span : undefined;
}

function extentAt<T extends Extent>(extents: readonly T[], position: number): T | undefined {
  return extents.find(({ from, to }) => position >= from * 8 && position < to * 8);
}

function isHit({ hits }: Marks, from: number, to: number): boolean {
  return hits.some(({ bitFrom, bitTo }) => bitFrom < to && bitTo > from);
}

/** The classes that tint a cell by its field, rounded off where the field begins and ends. */
export function fieldClasses({ spans, field, hovered }: Marks, from: number, to: number): string {
  const span = spanIn(spans, from, to);
  if (!span) return "";
  let classes = span.isPadding ? " is-padding" : ` is-field-${span.colour}`;
  if (span.end - span.start === 8 && span.path.includes("[")) classes += " is-small-element";
  if (span.isAlternate) classes += " is-alternate";
  if (span.start >= from) classes += " is-first";
  if (span.end <= to) classes += " is-last";
  if (span.hasProblem) classes += " is-problem";
  if (field && field.start < to && field.end > from) classes += " is-in-field";
  if (hovered !== undefined && hovered < span.end && hovered + (to - from) > span.start) classes += " is-hovered-field";
  return classes;
}

/** The cell for the bits `from` to `to`, with the marks that every column shows. */
export function markedCell(marks: Marks, from: number, to: number, text: string, className: string): Cell {
  const { bitFrom, bitTo } = marks.selection;
  const isSelected = bitFrom < bitTo && bitFrom < to && bitTo > from;
  if (isSelected) className += ` is-selected${bitFrom >= from ? " is-from" : ""}${bitTo <= to ? " is-to" : ""}`;
  if (bitFrom === bitTo && bitFrom >= from && bitFrom < to) className += " is-cursor";
  if (isHit(marks, from, to)) className += " is-hit";
  if (marks.pointed && marks.pointed.start < to && marks.pointed.end > from) className += " is-pointed";
  if (marks.hovered === from) className += " is-hovered";
  if (extentAt(marks.changed, from)) className += " is-changed";
  const bookmark = extentAt(marks.bookmarks, from);
  if (bookmark) className += bookmark.from * 8 === from ? " is-bookmarked is-flagged" : " is-bookmarked";
  return { text, className, isSelected };
}

/** All that the marks say about a cell, in words. */
export function notesOn(marks: Marks, from: number, to: number): string[] {
  const notes: string[] = [];
  for (
    let span = spanIn(marks.spans, from, to);
    span;
    span = span.end < to ? spanIn(marks.spans, span.end, to) : undefined
  )
    notes.push((span.isPadding ? "padding" : visibleText(span.path)) + (span.hasProblem ? " (has a problem)" : ""));
  const bookmark = extentAt(marks.bookmarks, from);
  if (extentAt(marks.changed, from)) notes.push("changed");
  if (isHit(marks, from, to)) notes.push("search hit");
  if (bookmark) notes.push(`bookmark ${visibleText(bookmark.name)}`);
  return notes;
}

export function activeCellId(view: string, column: Column, position: number): string {
  return `${view}-${column}-${position}`;
}

/** What a screen reader says of a cell: its value, its place and its field. */
export function spokenCell(marks: Marks, from: number, to: number, value: string): string {
  const place = `offset ${hexOffset(Math.floor(from / 8))}`;
  return [from >= marks.sizeBits ? "End of the bytes" : value, place, ...notesOn(marks, from, to)].join(", ");
}
