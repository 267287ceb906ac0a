import type { BitOrder } from "../../bytes/order";
import { byteIn, type ByteWindow } from "../../document/pages";
import {
  activeCellId,
  fieldClasses,
  markedCell,
  spokenCell,
  type Cell,
  type Lane,
  type Marks,
} from "../grid/bytes/cells";
import { activeCell } from "../grid/bytes/cursor";
import { bitNumber, mirrored } from "./order";

export interface BitsContent {
  readonly window: ByteWindow;
  readonly marks: Marks;
  readonly order: BitOrder;
}

export function bitsHeadings(rowBytes: number, order: BitOrder): [Lane] {
  const heading = (index: number) => ({
    text: String(bitNumber(index, order)),
    className: index % 8 === 7 ? "is-byte-end" : "",
  });
  return [{ column: "bits", cells: Array.from({ length: rowBytes * 8 }, (_, index) => heading(index)) }];
}

function bitCell({ window, marks, order }: BitsContent, drawnAt: number): Cell {
  const position = mirrored(marks.spans, drawnAt, order);
  const byte = byteIn(window, Math.floor(drawnAt / 8));
  const number = bitNumber(drawnAt, order);
  const digit = byte === undefined ? undefined : (byte >> number) & 1;
  const tone = digit === undefined ? " is-loading" : digit ? "" : " is-faint";
  const text = position >= marks.sizeBits ? "" : String(digit ?? "·");
  const cell = markedCell(marks, position, position + 1, text, fieldClasses(marks, position, position + 1) + tone);
  if (position !== activeCell(marks.selection, 1)) return cell;
  const label = spokenCell(marks, position, position + 1, `${digit ?? "loading"}, bit ${number}`);
  return { ...cell, active: { id: activeCellId("bits", "bits", position), label } };
}

export function bitsLanes(content: BitsContent, byteOffsets: readonly number[]): Lane[] {
  const cells: Cell[] = [];
  for (const byteOffset of byteOffsets) {
    const count = byteOffset * 8 < content.marks.sizeBits ? 8 : 1;
    for (let bit = 0; bit < count; bit++) cells.push(bitCell(content, byteOffset * 8 + bit));
  }
  return [{ column: "bits", cells }];
}
