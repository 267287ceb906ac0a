/** The arrays that the table and the plot can show, and a pass over one's rows. */
import { columnsOf, type Cell, type Column, type RowReader } from "../../../decode/columns";
import { isHidden } from "../../../decode/display";
import type { ArrayNode, FieldNode } from "../../../decode/node";
import { containing } from "../../../decode/reach";
import type { Tree } from "../../../decode/tree";
import { Walk } from "../../../decode/walk";
import type { JobContext } from "../job";

const MAX_ARRAYS = 100;
const MAX_FIELDS_SEARCHED = 5000;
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
  readonly columns: readonly ColumnInfo[];
}

const holdsArray = containing(({ kind }) => kind === "array");

function columnInfo({ path, field, type }: Column): ColumnInfo {
  const isNumeric = type ? type.kind !== "text" && type.kind !== "bytes" : field?.kind === "computed";
  return { path, typeName: field?.kind === "field" ? (field.typeName ?? "") : "", isNumeric, doc: field?.doc };
}

/** The file's first arrays, looking into only the first element of each; then those around the given paths. */
export async function arrays(
  { tree, slice }: JobContext,
  { around }: { around: readonly string[] },
): Promise<ArrayInfo[]> {
  const found = new Map<string, ArrayNode>();
  let visits = 0;
  const walk = new Walk(tree.root, {
    enter(node) {
      visits++;
      if (node.kind === "array" && !isHidden(node)) found.set(node.path, node);
      if (node.kind === "array") return holdsArray(node.type.element) ? [0] : undefined;
      return node.kind === "struct" && holdsArray(node.type) ? 0 : undefined;
    },
  });
  await slice(() => {
    while (found.size < MAX_ARRAYS && visits < MAX_FIELDS_SEARCHED && walk.step());
    for (const path of around) {
      for (let node: FieldNode | undefined = tree.nodeAt(path); node; node = node.parent) {
        if (node.kind === "array") found.set(node.path, node);
      }
    }
  });
  return [...found].map(([path, array]) => ({ path, columns: columnsOf(array).map(columnInfo) }));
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
  readonly onProgress: (fraction: number) => void;
}

export async function passRows(
  reader: RowReader,
  slice: JobContext["slice"],
  { from, to, onRow, onProgress }: RowPass,
): Promise<void> {
  for (let at = from; at < to; at += BATCH_ROWS) {
    await slice(() => reader.read(at, Math.min(at + BATCH_ROWS, to), onRow));
    onProgress((at - from) / (to - from));
  }
}
