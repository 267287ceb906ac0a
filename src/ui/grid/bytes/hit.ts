import type { VirtualScroll } from "../useVirtualRows";
import type { Column } from "./cells";
import type { Geometry } from "./cursor";

export interface Point {
  readonly clientX: number;
  readonly clientY: number;
}

export interface Hit {
  readonly column: Column;
  readonly position: number;
  /** False where the cell is merely the nearest. */
  readonly isInside: boolean;
}

/** The cell nearest to a point. Its row comes from the scroll position, and its place in the row from the headings. */
export function nearestCell(
  { clientX, clientY }: Point,
  columns: readonly Column[],
  { viewport, model, rowHeight }: VirtualScroll,
  { cellBits, rowBits, sizeBits }: Geometry,
): Hit | undefined {
  if (!viewport) return undefined;
  let nearest: { column: Column; index: number; distance: number } | undefined;
  for (const column of columns) {
    const headings = viewport.parentElement?.querySelectorAll(`.byte-head .lane-${column} span`) ?? [];
    for (const [index, heading] of [...headings].entries()) {
      const { left, right } = heading.getBoundingClientRect();
      const distance = Math.max(left - clientX, clientX - right, 0);
      if (!nearest || distance < nearest.distance) nearest = { column, index, distance };
    }
  }
  if (!nearest) return undefined;
  const { top, height } = viewport.getBoundingClientRect();
  const y = Math.max(Math.min(clientY - top, height - 1), 0);
  const position = Math.floor(model.top + y / rowHeight) * rowBits + nearest.index * cellBits;
  const isInside = nearest.distance === 0 && clientY >= top && clientY < top + height && position < sizeBits;
  return { column: nearest.column, position: Math.min(position, sizeBits), isInside };
}
