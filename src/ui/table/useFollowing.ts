import { useEffect, useRef } from "react";
import { placeIn } from "../../store/arrays";
import { askDecoder } from "../../store/decoder";
import { useSelectedField } from "../../store/field";
import { reportFailure } from "../../store/notices";
import type { TableQuery } from "../../worker/decode/jobs/table";

/** Calls `moveTo` with the row and the column's path of each field that is selected in another view. */
export function useFollowing(tableId: string, query: TableQuery, moveTo: (row: number, column: string) => void): void {
  const selected = useSelectedField()?.path;
  const latest = useRef({ query, moveTo });
  useEffect(() => void (latest.current = { query, moveTo }));
  useEffect(() => {
    const { query } = latest.current;
    const place = placeIn(query.path, selected ?? "");
    if (!place || document.getElementById(tableId)?.contains(document.activeElement)) return;
    let isCurrent = true;
    void reportFailure(async () => {
      const row = await askDecoder("tableRowOf", { query, index: place.index });
      if (isCurrent && typeof row === "number") latest.current.moveTo(row, place.column);
    });
    return () => void (isCurrent = false);
  }, [tableId, selected]);
}
