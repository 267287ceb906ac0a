import { memo } from "react";
import type { RowSlot } from "../useRecycledRows";
import type { Cell, Lane } from "./cells";
import { PlainCells } from "./PlainCells";

export interface RowContent {
  readonly row: number;
  readonly byteOffset: number;
  /** How many of its bytes exist. A cell after them is the place to append. */
  readonly byteCount: number;
  readonly heading: string;
  readonly lanes: readonly Lane[];
}

function drawCell({ text, className, isSelected, active }: Cell, key: number, byteOffset?: number) {
  return (
    <span
      key={key}
      role="gridcell"
      className={className}
      data-offset={byteOffset}
      id={active?.id}
      aria-label={active?.label}
      aria-selected={isSelected || undefined}
    >
      {text}
    </span>
  );
}

function drawLane({ column, cells }: Lane, { byteOffset, byteCount }: RowContent) {
  const offsetOf = (index: number) => (index < byteCount ? byteOffset + index : undefined);
  switch (column) {
    case "hex":
      return cells.map((cell, index) => drawCell(cell, index, offsetOf(index)));
    case "text":
      return cells.map((cell, index) => drawCell(cell, index));
    case "bits":
      return Array.from({ length: Math.ceil(cells.length / 8) }, (_, index) => (
        <div key={index} className="byte-of-bits" data-offset={offsetOf(index)}>
          {cells.slice(index * 8, index * 8 + 8).map((cell, bit) => drawCell(cell, bit))}
        </div>
      ));
  }
}

function sameCells(a: readonly Cell[], b: readonly Cell[] = []): boolean {
  const same = (cell: Cell, other?: Cell) =>
    cell.text === other?.text && cell.className === other.className && cell.active?.label === other.active?.label;
  return a.length === b.length && a.every((cell, index) => same(cell, b[index]));
}

type Props = RowContent & Pick<RowSlot, "order"> & { readonly isRacing: boolean };

function sameContent(a: Props, b: Props): boolean {
  const samePlace = a.row === b.row && a.order === b.order && a.heading === b.heading && a.byteCount === b.byteCount;
  return (
    samePlace &&
    a.isRacing === b.isRacing &&
    a.lanes.every((lane, index) => sameCells(lane.cells, b.lanes[index]?.cells))
  );
}

/** Draws again only when a cell differs, so scrolling by a row costs one row. */
export const ByteRow = memo(function ByteRow(content: Props) {
  const isPlain =
    content.isRacing && !content.lanes.some(({ cells }) => cells.some((cell) => cell.isSelected || cell.active));
  return (
    <div role="row" className="byte-row" aria-rowindex={content.row + 2} style={{ order: content.order }}>
      <span role="rowheader" className="byte-offset">
        {content.heading}
      </span>
      {content.lanes.map((lane) => (
        <div key={lane.column} className={`lane lane-${lane.column}`}>
          {isPlain ? <PlainCells lane={lane} /> : drawLane(lane, content)}
        </div>
      ))}
    </div>
  );
}, sameContent);
