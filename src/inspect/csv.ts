/** An array as CSV, a row an element, in pieces. Use it outside a time slice, like `jsonOf`. */
import { formatFloat } from "../bytes/float";
import { toHex } from "../bytes/hex";
import { cellNode, columnsOf, RowReader, type Cell, type Column } from "./columns";
import { labelOf } from "../decode/display";
import { Fault } from "../decode/fault";
import { jsonOf } from "./json";
import type { ArrayNode, FieldNode } from "../decode/node";

const ROWS_A_PIECE = 2048;

/** A spreadsheet would run text that starts like a formula, so that gets an apostrophe before it. */
export function textCell(text: string): string {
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

export function nodeCell(node: FieldNode | undefined): string {
  const json = node ? [...jsonOf(node)].join("") : "null";
  if (json.startsWith('"')) return textCell(String(JSON.parse(json)));
  return json === "null" ? "" : /^[[{]/.test(json) ? textCell(json) : json;
}

/** Consecutive elements of an array. `to` may lie past its end. */
export interface Run {
  readonly array: ArrayNode;
  readonly from: number;
  readonly to: number;
}

/** The columns at or under a path inside one element. */
function columnsUnder(array: ArrayNode, within: string): Column[] {
  const columns = columnsOf(array).filter(({ path }) => !within || path === within || path.startsWith(`${within}.`));
  return columns.length > 0 || !within ? columns : [{ path: within, field: undefined, type: undefined }];
}

/** Makes a function that gives some rows as text, and the index after the last of them. */
function rowWriter(array: ArrayNode, columns: readonly Column[]) {
  const plain = columns.filter(({ type }) => type);
  const reader = new RowReader(array, plain);
  return (from: number, to: number): { text: string; next: number } => {
    let text = "";
    const next = reader.read(from, to, (cells, index) => {
      const element = plain.length < columns.length ? array.child(index) : undefined;
      let place = 0;
      const cellText = (column: Column) =>
        column.type ? plainCell(cells[place++] ?? null, column) : nodeCell(element && cellNode(element, column));
      text += `${columns.map(cellText).join(",") || '""'}\r\n`;
    });
    return { text, next };
  };
}

/**
 * The rows of any number of arrays under one header, which the first run gives even if it is empty. `within` keeps
 * only that part of each element. Throws a `Fault` where a later row has other columns.
 */
export function* csvOfRuns(runs: Iterable<Run>, within = ""): Generator<string> {
  let header: string | undefined;
  let current: { array: ArrayNode; write: ReturnType<typeof rowWriter> } | undefined;
  for (const { array, from, to } of runs) {
    if (header !== undefined && from >= to) yield "";
    else if (current?.array !== array) {
      const columns = columnsUnder(array, within);
      const names = columns.map(({ path }) => textCell(path || (array.field?.name ?? "value"))).join(",");
      if (header === undefined) yield `${names}\r\n`;
      if (names !== (header ??= names)) throw new Fault(`${array.path} has other columns than the rows before it`);
      current = { array, write: rowWriter(array, columns) };
    }
    for (let at = from; current && at < to; at += ROWS_A_PIECE) {
      const { text, next } = current.write(at, Math.min(to, at + ROWS_A_PIECE));
      yield text;
      if (next < at + ROWS_A_PIECE) break;
    }
  }
}

/** With `indexes`, only those elements, in that order. */
export function* csvOf(array: ArrayNode, indexes?: readonly number[]): Generator<string> {
  function* runs(): Generator<Run> {
    yield { array, from: 0, to: indexes ? 0 : Infinity };
    for (const from of indexes ?? []) yield { array, from, to: from + 1 };
  }
  yield* csvOfRuns(runs());
}
