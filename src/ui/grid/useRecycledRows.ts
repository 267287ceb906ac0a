import { useEffect, useState } from "react";
import type { VirtualScroll } from "./useVirtualRows";

const REST_MILLISECONDS = 150;

export interface RowSlot {
  readonly row: number;
  readonly key: number;
  /** The value of the CSS property, which puts the row in its place. */
  readonly order: number;
}

/**
 * The rows in view, in the order of their elements. A row that comes into view takes over the elements of one that has
 * left, since changing cells costs far less than making or moving them. Once scrolling rests, the elements are in
 * reading order again.
 */
export function useRecycledRows({ first, rows, viewHeight, rowHeight }: VirtualScroll): RowSlot[] {
  const slots = Math.max(Math.ceil(viewHeight / rowHeight) + 1, rows.length);
  const [last, setLast] = useState({ first, base: first });
  const base = Math.abs(first - last.first) < slots ? last.base : first;
  if (first !== last.first) setLast({ first, base });
  useEffect(() => {
    if (first === base) return;
    const timer = setTimeout(() => setLast({ first, base: first }), REST_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [first, base]);
  return rows
    .map((row) => ({ row, key: (((row - base) % slots) + slots) % slots, order: row - base }))
    .sort((a, b) => a.key - b.key);
}
