import { ArrowDown, ArrowUp } from "lucide-react";
import { useEffect, useId, useState, type KeyboardEvent } from "react";
import { selectField } from "../../store/field";
import { useJob } from "../../store/job";
import { visibleText } from "../../text/visible";
import type { JobResult } from "../../worker/decode/jobs";
import type { ColumnInfo } from "../../worker/decode/jobs/arrays";
import { useVirtualRows } from "../grid/useVirtualRows";
import { VirtualRows } from "../grid/VirtualRows";
import { CellEditor } from "./CellEditor";
import { movedCursor, type Cursor } from "./cursor";
import { useFollowing } from "./useFollowing";

const ROW_HEIGHT = 24;
/** Rows are fetched in whole blocks, with one to spare on each side. */
const BLOCK_ROWS = 32;
const CHARACTER_WIDTH = 8;

interface Props {
  readonly order: JobResult<"tableOrder">;
  /** False while the rows are being sorted or filtered anew. */
  readonly isSettled: boolean;
  readonly columns: readonly (ColumnInfo & { readonly title: string })[];
  /** Without a column, back to the file's order. */
  readonly onSort: (column: string | undefined) => void;
  readonly onSelect: (path: string) => void;
}

export function TableGrid({ order: { query, count, total }, isSettled, columns, onSort, onSelect }: Props) {
  const id = useId();
  const scroll = useVirtualRows({ count, rowHeight: ROW_HEIGHT });
  const from = Math.max(0, (Math.floor(scroll.first / BLOCK_ROWS) - 1) * BLOCK_ROWS);
  const to = (Math.ceil(scroll.end / BLOCK_ROWS) + 1) * BLOCK_ROWS;
  const { value } = useJob(
    "tableRows",
    { query, from, to, columns: columns.map(({ path }) => path) },
    Number(isSettled),
  );
  const [page, setPage] = useState(value);
  if (value && value !== page) setPage(value);
  const [cursor, setCursor] = useState<Cursor>({ row: 0, column: 0 });
  const [isEditing, setEditing] = useState(false);
  const [widths, setWidths] = useState<ReadonlyMap<string, number>>(new Map());

  const rowAt = (row: number) => page?.rows[row - page.from];
  const cellAt = ({ row, column }: Cursor) => {
    const path = columns[column]?.path;
    return path === undefined ? undefined : rowAt(row)?.cells.get(path);
  };
  const needed = columns.map(({ path, title }) =>
    Math.min(
      40,
      Math.max(
        widths.get(path) ?? 6,
        title.length + 1,
        ...(page?.rows ?? []).map(({ cells }) => cells.get(path)?.shown.length ?? 0),
      ),
    ),
  );
  if (columns.some(({ path }, at) => needed[at] !== widths.get(path)))
    setWidths(new Map(columns.map(({ path }, at) => [path, needed[at] ?? 0])));
  const pixels = [Math.max(String(total).length, "Index".length), ...needed].map(
    (characters) => characters * CHARACTER_WIDTH + 20,
  );
  const template = { gridTemplateColumns: pixels.map((width) => `${width}px`).join(" "), height: ROW_HEIGHT };

  const cellId = ({ row, column }: Cursor) => `${id}-${row}-${column}`;
  const cursorId = cellId(cursor);
  const cell = cellAt(cursor);
  useEffect(() => {
    const [list, element] = [document.getElementById(id), document.getElementById(cursorId)];
    if (!list || !element) return;
    const [box, view] = [element.getBoundingClientRect(), list.getBoundingClientRect()];
    list.scrollLeft += Math.min(0, box.left - view.left) || Math.max(0, box.right - view.right);
  }, [id, cursorId]);

  useFollowing(id, query, (row, path) => {
    setCursor({ row, column: columns.findIndex((column) => column.path === path) });
    scroll.reveal(row);
  });

  function go(next: Cursor) {
    setCursor(next);
    if (next.row >= 0) scroll.reveal(next.row);
    const row = rowAt(next.row);
    const path = row && (cellAt(next)?.path ?? `${query.path}[${row.index}]`);
    if (path === undefined) return;
    onSelect(path);
    void selectField(path);
  }

  function onKeyDown(event: KeyboardEvent) {
    const next = movedCursor(cursor, event.key, event.ctrlKey || event.metaKey, {
      rows: count,
      columns: columns.length,
      pageRows: scroll.pageRows,
    });
    if (next) go(next);
    else if (event.key !== "Enter" && event.key !== "F2") return;
    else if (cursor.row < 0) onSort(columns[cursor.column]?.path);
    else setEditing(cell?.typed !== undefined);
    event.preventDefault();
  }

  function closeEditor() {
    if (document.getElementById(cursorId)?.contains(document.activeElement)) document.getElementById(id)?.focus();
    setEditing(false);
  }

  const cellProps = (place: Cursor) => ({
    id: cellId(place),
    "data-cursor": cellId(place) === cursorId || undefined,
    "data-numeric": place.column < 0 || columns[place.column]?.isNumeric || undefined,
  });
  const header = (
    <div role="row" aria-rowindex={1} className="table-row table-header" style={template}>
      {[undefined, ...columns].map((column, at) => {
        const direction =
          column && query.sort?.column === column.path
            ? query.sort.isDescending
              ? "descending"
              : "ascending"
            : undefined;
        const Arrow = direction === "descending" ? ArrowDown : ArrowUp;
        const place = { row: -1, column: at - 1 };
        const title = column && [column.typeName, column.doc].filter(Boolean).join(": ");
        return (
          <div
            key={at}
            role="columnheader"
            aria-sort={direction}
            title={title}
            {...cellProps(place)}
            onClick={() => (setCursor(place), onSort(column?.path))}
          >
            {direction && <Arrow aria-hidden />}
            <span className="truncate">{column?.title ?? "Index"}</span>
          </div>
        );
      })}
    </div>
  );
  const isCursorShown = cursor.row < 0 || (cursor.row >= scroll.first && cursor.row < scroll.end);
  const minWidth = { "--virtual-min-width": `${pixels.reduce((sum, width) => sum + width)}px`, outline: "none" };
  return (
    <VirtualRows
      id={id}
      scroll={scroll}
      label="Table"
      role="grid"
      className="table"
      style={minWidth}
      header={header}
      tabIndex={0}
      aria-rowcount={count + 1}
      aria-activedescendant={isCursorShown ? cursorId : undefined}
      onKeyDown={onKeyDown}
    >
      {scroll.rows.map((row) => (
        <div
          key={row}
          role="row"
          aria-rowindex={row + 2}
          aria-selected={row === cursor.row}
          className="table-row mono"
          style={template}
        >
          <div
            role="rowheader"
            className="muted"
            {...cellProps({ row, column: -1 })}
            onClick={() => go({ row, column: -1 })}
          >
            {rowAt(row)?.index ?? "…"}
          </div>
          {columns.map((_, column) => {
            const shown = cellAt({ row, column });
            const isEdited = isEditing && row === cursor.row && column === cursor.column;
            return (
              <div
                key={column}
                role="gridcell"
                {...cellProps({ row, column })}
                onClick={() => isEdited || go({ row, column })}
                onDoubleClick={() => setEditing(shown?.typed !== undefined)}
              >
                {isEdited && shown ? (
                  <CellEditor path={shown.path} initial={shown.typed ?? ""} onClose={closeEditor} />
                ) : (
                  <span className="truncate">{visibleText(shown?.shown ?? "")}</span>
                )}
              </div>
            );
          })}
        </div>
      ))}
    </VirtualRows>
  );
}
