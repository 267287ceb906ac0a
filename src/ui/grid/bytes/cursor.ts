/** How keys and the pointer change the selection in a grid of bytes or bits. Positions are in bits. */
import type { Selection } from "../../../store/selection";

export type Range = Omit<Selection, "space">;

export interface Geometry {
  readonly cellBits: 1 | 8;
  readonly rowBits: number;
  readonly sizeBits: number;
}

export interface Stroke {
  readonly key: string;
  readonly isExtending: boolean;
  /** Ctrl, or ⌘. */
  readonly isLong: boolean;
}

const roundDown = (position: number, step: number) => position - (position % step);

export function cursorAt(position: number): Range {
  return { bitFrom: position, bitTo: position };
}

/** The cell that the cursor is on, or the one at the moving end of a selection. */
export function activeCell({ bitFrom, bitTo, backward }: Range, cellBits: number): number {
  return roundDown(backward || bitFrom === bitTo ? bitFrom : bitTo - 1, cellBits);
}

/** The cell at the end of a selection that stays put. */
export function anchorCell(range: Range, cellBits: number): number {
  return activeCell({ ...range, backward: !range.backward }, cellBits);
}

/** Both cells, and all between them. */
export function cellsBetween(anchor: number, cell: number, { cellBits, sizeBits }: Geometry): Range {
  const bitTo = Math.min(Math.max(anchor, cell) + cellBits, sizeBits);
  return { bitFrom: Math.min(anchor, cell), bitTo, backward: cell < anchor };
}

function target(from: number, stroke: Stroke, geometry: Geometry, pageRows: number): number | undefined {
  const { cellBits, rowBits, sizeBits } = geometry;
  const { key, isLong, isExtending } = stroke;
  const step = isLong ? cellBits * 8 : cellBits;
  const rowStart = roundDown(from, rowBits);
  const up = (rows: number) => Math.max(from - rows * rowBits, isExtending ? 0 : from % rowBits);
  switch (key) {
    case "ArrowLeft":
      return from - step;
    case "ArrowRight":
      return from + step;
    case "ArrowUp":
      return isLong ? 0 : up(1);
    case "ArrowDown":
      return isLong ? target(from, { ...stroke, key: "End" }, geometry, pageRows) : from + rowBits;
    case "PageUp":
      return isLong ? undefined : up(pageRows);
    case "PageDown":
      return isLong ? undefined : from + pageRows * rowBits;
    case "Home":
      return isLong ? 0 : rowStart;
    case "End":
      return Math.min(isLong ? sizeBits : rowStart + rowBits, sizeBits) - (isExtending ? 0 : cellBits);
  }
  return undefined;
}

/** Undefined if the key is not one that moves. The cursor may rest just past the last byte, where typing appends. */
export function rangeAfterKey(range: Range, stroke: Stroke, geometry: Geometry, pageRows: number): Range | undefined {
  const { cellBits, sizeBits } = geometry;
  const start = roundDown(range.bitFrom, cellBits);
  const end = range.bitFrom === range.bitTo ? start : Math.ceil(range.bitTo / cellBits) * cellBits;
  const [anchor, head] = range.backward ? [end, start] : [start, end];
  if (!stroke.isExtending && start !== end && stroke.key === "ArrowLeft") return cursorAt(start);
  const aim = target(stroke.isExtending ? head : activeCell(range, cellBits), stroke, geometry, pageRows);
  if (aim === undefined) return undefined;
  const to = Math.max(Math.min(aim, sizeBits), 0);
  if (!stroke.isExtending) return cursorAt(to);
  return { bitFrom: Math.min(anchor, to), bitTo: Math.max(anchor, to), backward: to < anchor };
}
