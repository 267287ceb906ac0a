import { useState } from "react";
import type { VirtualScroll } from "../useVirtualRows";

/**
 * What to subtract from a row's index to get its key. After a step, rows keep their elements. After a jump, the new
 * rows take over the elements of the old, since changing cells costs less than making them.
 */
export function useKeyShift({ first, rows }: VirtualScroll): number {
  const [last, setLast] = useState({ first, shift: 0 });
  const moved = first - last.first;
  const shift = Math.abs(moved) * 2 > rows.length ? last.shift + moved : last.shift;
  if (moved !== 0) setLast({ first, shift });
  return shift;
}
