/** Finds a file's arrays, and shows their cells and figures for the table. */
import { formatFloat } from "../bytes/float";
import { toHex } from "../bytes/hex";
import { characterCode, isHidden, labelOf, showNode, typedValue, typeNameOf } from "../decode/display";
import type { ArrayNode, FieldNode } from "../decode/node";
import { containing } from "../decode/reach";
import type { Tree } from "../decode/tree";
import { Walk } from "../decode/walk";
import type { Cell, Column } from "./columns";
import { meantBy } from "./reading";
import type { BitRange } from "./spans";
import type { Key, Tally } from "./table";

const MAX_ARRAYS = 100;
const MAX_FIELDS_SEARCHED = 5000;
/** Text and bytes are sorted and counted by so many of their first characters or bytes. */
const KEY_LENGTH = 64;
const EDITED_BYTES = 4096;

const holdsArray = containing(({ kind }) => kind === "array");

/** Adds the first array of each kind, looking into so many elements of those that hold others. */
export function arraySearch(tree: Tree, found: Map<string, ArrayNode>, elements: readonly number[]): () => void {
  let visits = 0;
  const walk = new Walk(tree.root, {
    enter(node) {
      visits++;
      if (node.kind !== "array") return node.kind === "struct" && holdsArray(node.type) ? 0 : undefined;
      const kind = node.path.replaceAll(/\[\d+\]/g, "[]");
      if (!isHidden(node) && !found.has(kind)) found.set(kind, node);
      return holdsArray(node.type.element) ? elements : undefined;
    },
  });
  return () => {
    while (found.size < MAX_ARRAYS && visits < MAX_FIELDS_SEARCHED && walk.step());
  };
}

export function keyOf(cell: Cell | undefined): Key | null {
  if (typeof cell === "string") return cell.length > KEY_LENGTH ? `${cell.slice(0, KEY_LENGTH)}…` : cell;
  if (cell instanceof Uint8Array) return toHex(cell.subarray(0, KEY_LENGTH)) + (cell.length > KEY_LENGTH ? "…" : "");
  return typeof cell === "boolean" ? Number(cell) : (cell ?? null);
}

export interface TableCell {
  readonly path: string;
  readonly shown: string;
  /** The value as it is typed; absent where it cannot be edited in a cell. */
  readonly typed?: string;
  /** Absent for a computed value, a struct and an array. */
  readonly bits?: BitRange;
}

export function tableCell(node: FieldNode | undefined): TableCell | null {
  if (!node) return null;
  const typed = typedValue(node, undefined, EDITED_BYTES);
  const code = characterCode(node);
  return {
    path: node.path,
    bits: node.kind === "scalar" ? { space: node.stream.space.id, start: node.start, end: node.end() } : undefined,
    shown: meantBy(node) ?? (code ? `${showNode(node)} ${code}` : showNode(node) || typeNameOf(node)),
    typed: typed && /[\r\n]/.test(typed) ? undefined : typed,
  };
}

function shownKey(key: Key | undefined, { type }: Column): string {
  if (key === undefined || typeof key === "string")
    return key === undefined ? "" : type?.kind === "bytes" ? key : JSON.stringify(key);
  if (type?.kind === "float") return formatFloat(Number(key), type.format);
  if (type?.kind === "bool") return String(key === 1);
  return (type && "enum" in type && type.enum ? labelOf(type.enum, key) : undefined) ?? String(key);
}

export function figuresOf({ column, tally }: { column: Column; tally: Tally }) {
  const isConstantFloat = column.type?.kind === "float" && tally.least === tally.greatest;
  return {
    path: column.path,
    count: tally.count,
    least: shownKey(tally.least, column),
    greatest: shownKey(tally.greatest, column),
    mean: isConstantFloat ? shownKey(tally.least, column) : tally.mean,
    commonest: tally.commonest.map(([key, count]) => ({ value: shownKey(key, column), count })),
    rareCount: tally.rareCount,
  };
}
