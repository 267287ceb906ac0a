import { useEffect, useRef, useState } from "react";
import { placeIn } from "../../store/arrays";
import { askDecoder } from "../../store/decoder";
import { useSelectedField } from "../../store/field";
import { reportFailure } from "../../store/notices";
import type { TableQuery } from "../../worker/decode/jobs/table";

/** Calls `moveTo` with the row, the element's index and the column's path of each field that is selected in another view. */
export function useFollowing(
  tableId: string,
  query: TableQuery,
  moveTo: (row: number, index: number, column: string) => void,
): void {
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
      if (isCurrent && typeof row === "number") latest.current.moveTo(row, place.index, place.column);
    });
    return () => void (isCurrent = false);
  }, [tableId, selected]);
}

/** Calls `moveTo` with an element's row each time that rows arrive. Returns the index if no row shows that element. */
export function useRowOf(
  page: { readonly query: TableQuery } | null | undefined,
  index: number | undefined,
  moveTo: (row: number) => void,
): number | undefined {
  const [absent, setAbsent] = useState<number>();
  const latest = useRef({ index, moveTo });
  useEffect(() => void (latest.current = { index, moveTo }));
  useEffect(() => {
    const { index } = latest.current;
    if (!page || index === undefined) return;
    let isCurrent = true;
    void reportFailure(async () => {
      const row = await askDecoder("tableRowOf", { query: page.query, index });
      if (!isCurrent) return;
      setAbsent(row === null ? index : undefined);
      if (typeof row === "number" && latest.current.index === index) latest.current.moveTo(row);
    });
    return () => void (isCurrent = false);
  }, [page]);
  return absent;
}
