/** The hits of the present search, for every view that shows them. */
import { useMemo } from "react";
import { firstIndex } from "../bytes/first-index";
import { mapPosition } from "../document/position";
import type { Hit } from "../scan/find/query";
import { createScan, passRunner } from "./scan";

export const hitScan = createScan(passRunner("findAll"), (hit, changes) => ({
  ...hit,
  bitFrom: mapPosition(hit.bitFrom, changes, "after", 8),
  bitTo: mapPosition(hit.bitTo, changes, "before", 8),
}));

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
