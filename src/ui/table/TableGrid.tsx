import { ArrowDown, ArrowUp } from "lucide-react";
import { useEffect, useId, useState, type KeyboardEvent } from "react";
import { editField } from "../../store/edit";
import { hoverField, selectField } from "../../store/field";
import { useJob } from "../../store/job";
import { visibleText } from "../../text/visible";
import type { JobResult } from "../../worker/decode/jobs";
import type { ColumnInfo } from "../../worker/decode/jobs/arrays";
import { useVirtualRows } from "../grid/useVirtualRows";
import { VirtualRows } from "../grid/VirtualRows";
import { onSecondTap } from "../kit/second-tap";
import { ValueBox } from "../kit/ValueBox";
import { movedCursor, type Cursor } from "./cursor";
import { useFollowing, useRowOf } from "./useFollowing";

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
  const [lastCursor, setCursor] = useState<Cursor>({ row: 0, column: 0 });
  const [edited, setEdited] = useState<{ readonly index: number; readonly column: string }>();
  const rowOf = (index: number | undefined, within = page) => {
    const at = within?.rows.findIndex((row) => row.index === index) ?? -1;
    return within && at >= 0 ? within.from + at : undefined;
  };
  // Rows do not move under a box that is open.
  const editedRow = rowOf(edited?.index);
  const isHeld =
    editedRow !== undefined && scroll.rows.includes(editedRow) && editedRow !== rowOf(edited?.index, value);
  if (value && value !== page && !isHeld) setPage(value);
  const cursor = { ...lastCursor, row: rowOf(lastCursor.index) ?? lastCursor.row };
  const editedCell =
    edited && editedRow !== undefined ? page?.rows[editedRow - page.from]?.cells.get(edited.column) : undefined;
  if (editedRow !== undefined && editedCell?.typed === undefined) setEdited(undefined);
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
  // Its element may have been filtered out, or be on its way to another row.
  const isCursorPlaced = cursor.index === undefined || rowAt(cursor.row)?.index === cursor.index;
  useEffect(() => {
    const [list, element] = [document.getElementById(id), document.getElementById(cursorId)];
    if (!list || !element) return;
    const [box, view] = [element.getBoundingClientRect(), list.getBoundingClientRect()];
    list.scrollLeft += Math.min(0, box.left - view.left) || Math.max(0, box.right - view.right);
  }, [id, cursorId]);

  useFollowing(id, query, (row, index, path) => {
    setCursor({ row, index, column: columns.findIndex((column) => column.path === path) });
    scroll.reveal(row);
  });
  const absent = useRowOf(page, cursor.index, (row) => {
    if (row === lastCursor.row || isHeld) return;
    setCursor({ ...cursor, row });
    scroll.reveal(row);
  });

  function go(next: Cursor) {
    const row = rowAt(next.row);
    setCursor({ ...next, index: row?.index });
    if (next.row >= 0) scroll.reveal(next.row);
    const path = row && (cellAt(next)?.path ?? `${query.path}[${row.index}]`);
    if (path === undefined) return;
    onSelect(path);
    void selectField(path);
  }

  function edit({ row, column, index = rowAt(row)?.index }: Cursor) {
    const path = columns[column]?.path;
    if (index === undefined || path === undefined || index === absent) return;
    setCursor({ row, column, index });
    setEdited({ index, column: path });
    if (rowOf(index) === undefined) scroll.reveal(row);
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.target !== event.currentTarget) return;
    const next = movedCursor(cursor, event.key, event.ctrlKey || event.metaKey, {
      rows: count,
      columns: columns.length,
      pageRows: scroll.pageRows,
    });
    // A box that was still waiting for its row is not wanted any more.
    if (next && editedRow === undefined) setEdited(undefined);
    if (next) go(next);
    else if (event.key !== "Enter" && event.key !== "F2") return;
    else if (cursor.row < 0) onSort(columns[cursor.column]?.path);
    else edit(cursor);
    event.preventDefault();
  }

  function closeEditor(hasFocus: boolean) {
    if (hasFocus) document.getElementById(id)?.focus();
    setEdited((latest) => (latest === edited ? undefined : latest));
  }

  const cellProps = (place: Cursor) => ({
    id: cellId(place),
    "data-cursor": (isCursorPlaced && cellId(place) === cursorId) || undefined,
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
  const isCursorShown = cursor.row < 0 || (isCursorPlaced && scroll.rows.includes(cursor.row));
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
          aria-selected={isCursorPlaced && row === cursor.row}
          className="table-row mono"
          style={template}
        >
          <div
            role="rowheader"
            className="muted"
            {...cellProps({ row, column: -1 })}
            onMouseDown={() => go({ row, column: -1 })}
          >
            {rowAt(row)?.index ?? "…"}
          </div>
          {columns.map(({ path }, column) => {
            const shown = cellAt({ row, column });
            const isEdited = row === editedRow && path === edited?.column && shown?.typed !== undefined;
            return (
              <div
                key={column}
                role="gridcell"
                {...cellProps({ row, column })}
                // Leaving a box may sort the rows anew before the button is up again.
                onMouseDown={() => isEdited || go({ row, column })}
                onDoubleClick={() => isEdited || edit({ row, column })}
                {...onSecondTap(cursor.index !== undefined && cellId({ row, column }) === cursorId && !isEdited, () =>
                  edit({ row, column }),
                )}
                onPointerEnter={({ pointerType }) => pointerType !== "touch" && hoverField(shown?.bits)}
                onPointerLeave={() => hoverField(undefined)}
              >
                {isEdited ? (
                  <ValueBox
                    key={shown.path}
                    label={`Value of ${shown.path}`}
                    className="table-editor mono"
                    initial={shown.typed}
                    write={(value) => editField({ kind: "set", path: shown.path, value })}
                    onReturn={() => go({ row, column })}
                    onClose={closeEditor}
                  />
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
