/** The hits of the present search, for every view that shows them. */
import { useMemo } from "react";
import { mapPosition } from "../document/position";
import type { Hit } from "../scan/find/query";
import { createScan, passRunner } from "./scan";

export const hitScan = createScan(passRunner("findAll"), (hit, changes) => ({
  ...hit,
  bitFrom: mapPosition(hit.bitFrom, changes, "after", 8),
  bitTo: mapPosition(hit.bitTo, changes, "before", 8),
}));

/** The index of the first item that passes a test which all later items pass too; the length if none does. */
export function firstIndex<Item>(items: readonly Item[], passes: (item: Item) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const item = items[middle];
    if (item !== undefined && passes(item)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The listed hits that touch a range of the file, in order. */
export function useHitsIn(fromByte: number, toByte: number): readonly Hit[] {
  const hits = hitScan.use(({ items }) => items);
  return useMemo(
    () =>
      hits.slice(
        firstIndex(hits, ({ bitTo }) => bitTo > fromByte * 8),
        firstIndex(hits, ({ bitFrom }) => bitFrom >= toByte * 8),
      ),
    [hits, fromByte, toByte],
  );
}
