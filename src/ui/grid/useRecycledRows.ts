import { useEffect, useState } from "react";
import type { VirtualScroll } from "./useVirtualRows";

const REST_MILLISECONDS = 150;
/** Fewer leaps in a row than this are jumps to a place, which is to be drawn in full at once. */
const RACING_LEAPS = 4;

export interface RowSlot {
  readonly row: number;
  readonly key: number;
  /** The value of the CSS property, which puts the row in its place. */
  readonly order: number;
}

interface RecycledRows {
  /** The rows in view, in the order of their elements. */
  readonly slots: readonly RowSlot[];
  /** Move after move leaves no row in view, as when the thumb is dragged. An element for each cell cannot keep up. */
  readonly isRacing: boolean;
}

/**
 * A row that comes into view takes over the elements of one that has left, since changing cells costs far less than
 * making or moving them. Once scrolling rests, the elements are in reading order again.
 */
export function useRecycledRows({ first, rows, viewHeight, rowHeight }: VirtualScroll): RecycledRows {
  const count = Math.max(Math.ceil(viewHeight / rowHeight) + 1, rows.length);
  const [last, setLast] = useState({ first, base: first, leaps: 0 });
  const isLeap = Math.abs(first - last.first) >= count;
  const base = isLeap ? first : last.base;
  if (first !== last.first) setLast({ first, base, leaps: isLeap ? last.leaps + 1 : 0 });
  const isAtRest = first === base && last.leaps === 0;
  useEffect(() => {
    if (isAtRest) return;
    const timer = setTimeout(() => setLast({ first, base: first, leaps: 0 }), REST_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [first, isAtRest]);
  const slots = rows
    .map((row) => ({ row, key: (((row - base) % count) + count) % count, order: row - base }))
    .sort((a, b) => a.key - b.key);
  return { slots, isRacing: last.leaps >= RACING_LEAPS };
}
