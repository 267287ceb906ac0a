/** The arrays that the table and the plot can show, and a pass over one's rows. */
import { cellNode, columnsOf, type Cell, type Column, type RowReader } from "../../../inspect/columns";
import type { ArrayNode, FieldNode } from "../../../decode/node";
import type { Tree } from "../../../decode/tree/tree";
import { arraySearch } from "../../../inspect/table";
import type { JobContext } from "../job";

const FEW_ELEMENTS = 8;
const ELEMENTS_SAMPLED = 256;
const BATCH_ROWS = 8192;

export interface ColumnInfo {
  /** Inside one element; empty where the elements are single values. */
  readonly path: string;
  readonly typeName: string;
  readonly isNumeric: boolean;
  readonly doc?: string;
}

export interface ArrayInfo {
  readonly path: string;
  readonly isShort: boolean;
  readonly columns: readonly ColumnInfo[];
}

function columnInfo({ path, field, type }: Column): ColumnInfo {
  const isNumeric = type ? type.kind !== "text" && type.kind !== "bytes" : field?.kind === "computed";
  return { path, typeName: field?.kind === "field" ? (field.typeName ?? "") : "", isNumeric, doc: field?.doc };
}

/** The file's first arrays, then those around the given paths. */
export async function arrays(
  { tree, slice }: JobContext,
  { around }: { around: readonly string[] },
): Promise<ArrayInfo[]> {
  const kinds = new Map<string, ArrayNode>();
  // The shallow search comes first, so that deep nesting cannot hide the arrays after it.
  await slice(arraySearch(tree, kinds, [0]));
  await slice(arraySearch(tree, kinds, [...Array(FEW_ELEMENTS).keys()]));
  const found = new Map([...kinds.values()].map((array) => [array.path, array]));
  return slice(() => {
    for (const path of around) {
      for (let node: FieldNode | undefined = tree.nodeAt(path); node; node = node.parent) {
        if (node.kind === "array") found.set(node.path, node);
      }
    }
    return [...found].map(([path, array]) => ({
      path,
      isShort: array.child(FEW_ELEMENTS - 1) === undefined,
      columns: columnsOf(array).map(columnInfo),
    }));
  });
}

/** The columns that the first elements have, and then the others, if there are more elements that may have them. */
export async function usedColumns({ tree, slice }: JobContext, { path }: { path: string }) {
  const array = await slice(() => arrayAt(tree, path));
  const all = columnsOf(array);
  let unseen = all;
  let isAllSeen = false;
  for (let index = 0; index < ELEMENTS_SAMPLED && unseen.length > 0 && !isAllSeen; index++) {
    const element = await slice(() => array.child(index));
    if (element) unseen = await slice(() => unseen.filter((column) => !cellNode(element, column)));
    else isAllSeen = true;
  }
  const absent = new Set(unseen);
  const seen = all.filter((column) => !absent.has(column));
  return { path, columns: (isAllSeen && seen.length > 0 ? seen : [...seen, ...unseen]).map(columnInfo) };
}

/** In the order of the paths. */
export function columnsAt(array: ArrayNode, paths: readonly string[]): Column[] {
  const all = new Map(columnsOf(array).map((column) => [column.path, column]));
  return paths.flatMap((path) => all.get(path) ?? []);
}

export function arrayAt(tree: Tree, path: string): ArrayNode {
  const node = tree.nodeAt(path);
  if (node?.kind !== "array") throw new Error(`There is no array ${path}.`);
  return node;
}

/** Reads the array to its end, reporting how far through the file that has got. */
export function countOf(
  array: ArrayNode,
  slice: JobContext["slice"],
  onProgress: (fraction: number) => void,
): Promise<number> {
  return slice(
    () => array.count(),
    () => onProgress(array.indexedTo / (array.content.end || 1)),
  );
}

export interface RowPass {
  readonly from: number;
  readonly to: number;
  readonly onRow: (cells: readonly Cell[], index: number) => void;
  /** Gets the index of the next row. */
  readonly onProgress: (readTo: number) => void;
}

export async function passRows(
  reader: RowReader,
  slice: JobContext["slice"],
  { from, to, onRow, onProgress }: RowPass,
): Promise<void> {
  for (let at = from; at < to; at += BATCH_ROWS) {
    const end = Math.min(at + BATCH_ROWS, to);
    await slice(() => reader.read(at, end, onRow));
    onProgress(end);
  }
}
