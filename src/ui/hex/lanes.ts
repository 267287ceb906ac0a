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
import { formatOffset } from "../grid/bytes/offsets";
import type { Glyph } from "./glyphs";

export type HexColumn = "hex" | "text";

const DIGITS = Array.from({ length: 256 }, (_, byte) => formatOffset(byte, { radix: 16, digits: 2 }));

export interface HexContent {
  readonly window: ByteWindow;
  readonly glyphAt: (byteOffset: number) => Glyph | undefined;
  readonly marks: Marks;
  readonly groupBytes: number;
  readonly typingIn: HexColumn;
  readonly halfTypedAt?: number;
}

function groupClass(index: number, groupBytes: number): string {
  return groupBytes > 1 && index > 0 && index % groupBytes === 0 ? " is-group-start" : "";
}

export function hexHeadings(rowBytes: number, groupBytes: number, radix: 10 | 16): [Lane, Lane] {
  const indexes = Array.from({ length: rowBytes }, (_, index) => index);
  const last = (index: number, digits: number) => formatOffset(index, { radix, digits }).slice(-digits);
  return [
    {
      column: "hex",
      cells: indexes.map((index) => ({ text: last(index, 2), className: groupClass(index, groupBytes) })),
    },
    { column: "text", cells: indexes.map((index) => ({ text: last(index, 1), className: "" })) },
  ];
}

function hexCell({ window, marks, groupBytes, halfTypedAt }: HexContent, byteOffset: number, index: number): Cell {
  const [from, to] = [byteOffset * 8, byteOffset * 8 + 8];
  let className = groupClass(index, groupBytes);
  if (from >= marks.sizeBits) return markedCell(marks, from, to, "", `${className} is-end`);
  const byte = byteIn(window, byteOffset);
  className += fieldClasses(marks, from, to) + (byte === undefined ? " is-loading" : byte === 0 ? " is-faint" : "");
  if (byteOffset === halfTypedAt) className += " is-half-typed";
  return markedCell(marks, from, to, (byte !== undefined && DIGITS[byte]) || "··", className);
}

export function hexLanes(content: HexContent, byteOffsets: readonly number[]): Lane[] {
  const { marks, glyphAt, typingIn } = content;
  const cells = {
    hex: byteOffsets.map((byteOffset, index) => hexCell(content, byteOffset, index)),
    text: byteOffsets.map((byteOffset) => {
      const { text = "", className = "" } = glyphAt(byteOffset) ?? {};
      return markedCell(marks, byteOffset * 8, byteOffset * 8 + 8, text, className);
    }),
  };

  const position = activeCell(marks.selection, 8);
  const index = byteOffsets.indexOf(position / 8);
  const cell = cells[typingIn][index];
  if (cell) {
    const digits = byteIn(content.window, position / 8) === undefined ? "loading" : cell.text;
    const value = typingIn === "hex" ? digits : (glyphAt(position / 8)?.spoken ?? "");
    const active = {
      id: activeCellId("hex", typingIn, position),
      label: spokenCell(marks, position, position + 8, value),
    };
    cells[typingIn][index] = { ...cell, active };
  }
  return [
    { column: "hex", cells: cells.hex },
    { column: "text", cells: cells.text },
  ];
}
