/** An array as CSV, a row an element, in pieces. Use it outside a time slice, like `jsonOf`. */
import { formatFloat } from "../bytes/float";
import { toHex } from "../bytes/hex";
import { cellNode, columnsOf, RowReader, type Cell, type Column } from "./columns";
import { labelOf } from "../decode/display";
import { jsonOf } from "./json";
import type { ArrayNode, FieldNode } from "../decode/node";

const ROWS_A_PIECE = 2048;

/** A spreadsheet would run text that starts like a formula, so that gets an apostrophe before it. */
function textCell(text: string): string {
  const inert = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function plainCell(cell: Cell, { type }: Column): string {
  if (typeof cell === "string") return textCell(cell);
  if (typeof cell === "object") return cell ? toHex(cell) : "";
  if (typeof cell === "boolean") return String(cell);
  if (type?.kind === "float") return formatFloat(Number(cell), type.format);
  const label = type && "enum" in type && type.enum ? labelOf(type.enum, cell) : undefined;
  return label === undefined ? String(cell) : textCell(label);
}

function nodeCell(node: FieldNode | undefined): string {
  const json = node ? [...jsonOf(node)].join("") : "null";
  if (json.startsWith('"')) return textCell(String(JSON.parse(json)));
  return json === "null" ? "" : /^[[{]/.test(json) ? textCell(json) : json;
}

/** With `indexes`, only those elements, in that order. */
export function* csvOf(array: ArrayNode, indexes?: readonly number[]): Generator<string> {
  const columns = columnsOf(array);
  const plain = columns.filter(({ type }) => type);
  const reader = new RowReader(array, plain);
  yield `${columns.map(({ path }) => textCell(path || (array.field?.name ?? "value"))).join(",")}\r\n`;
  let text = "";
  const addRow = (cells: readonly Cell[], index: number) => {
    const element = plain.length < columns.length ? array.child(index) : undefined;
    let place = 0;
    const cellText = (column: Column) =>
      column.type ? plainCell(cells[place++] ?? null, column) : nodeCell(element && cellNode(element, column));
    text += `${columns.map(cellText).join(",") || '""'}\r\n`;
  };
  for (let from = 0, isOpen = true; isOpen; from += ROWS_A_PIECE) {
    const to = from + ROWS_A_PIECE;
    for (const index of indexes?.slice(from, to) ?? []) reader.read(index, index + 1, addRow);
    isOpen = indexes ? to < indexes.length : reader.read(from, to, addRow) === to;
    yield text;
    text = "";
  }
}
