/** An array as rows of values, for tables, plots and CSV. */
import type { Computed, Field, Member, ScalarType, Type } from "../layout/model";
import { armsOf, innerTypes } from "../layout/walk";
import { Fault } from "../decode/fault";
import type { ArrayNode, FieldNode } from "../decode/node";
import { childAt, joinPath, parsePath } from "../decode/path";
import type { Cell } from "../decode/skim/compile";
import { tappedSkimmer } from "../decode/skim/shape";
import { bytesOf } from "../decode/stream";
import { is } from "../decode/values";

export type { Cell };

export interface Column {
  /** Inside one element; empty where the elements are single values. */
  readonly path: string;
  readonly field: Field | Computed | undefined;
  /** Absent for a computed value, for an array, and where the type differs from row to row. */
  readonly type: ScalarType | undefined;
}

const MAX_COLUMNS = 4096;
const MAX_NESTING = 8;

/** Every value that an element may have, with nested structs spread out. An array inside it is one column. */
export function columnsOf(array: ArrayNode): Column[] {
  const columns = new Map<string, Column>();
  let visits = 0;
  const add = (column: Column) => {
    const isSame = !columns.has(column.path) || sameReading(columns.get(column.path)?.type, column.type);
    columns.set(column.path, isSame ? column : { ...column, type: undefined });
  };
  const addType = (type: Type, path: string, field: Field | undefined, depth: number): void => {
    if (++visits > MAX_COLUMNS * 4 || columns.size >= MAX_COLUMNS) return;
    if (type.kind === "region" || type.kind === "choice")
      return innerTypes(type).forEach((each) => addType(each, path, field, depth));
    if (type.kind !== "struct" || depth >= MAX_NESTING) {
      return add({ path, field, type: type.kind === "struct" || type.kind === "array" ? undefined : type });
    }
    addMembers(type.def.members, path, depth + 1);
  };
  const addMembers = (members: readonly Member[], path: string, depth: number): void => {
    for (const member of members) {
      if ("attributes" in member && member.attributes?.some(({ name }) => name === "hidden")) continue;
      if (member.kind === "computed") add({ path: joinPath(path, member.name), field: member, type: undefined });
      if (member.kind === "field")
        addType(member.type, member.anonymous ? path : joinPath(path, member.name), member, depth);
      addMembers(armsOf(member).flat(), path, depth);
    }
  };
  addType(array.type.element, "", array.field, 0);
  return [...columns.values()];
}

function sameReading(a: ScalarType | undefined, b: ScalarType | undefined): boolean {
  const reading = (type?: ScalarType) =>
    type?.kind === "float" ? type.format : type && "enum" in type ? type.enum : type?.kind;
  return a?.kind === b?.kind && reading(a) === reading(b);
}

/** The node of one cell; undefined where the element lacks it. */
export function cellNode(element: FieldNode, column: Column): FieldNode | undefined {
  return parsePath(column.path)?.reduce<FieldNode | undefined>((node, step) => node && childAt(node, step), element);
}

/** Null for what is absent, and for a struct or an array. */
export function cellOf(node: FieldNode | undefined): Cell {
  if (node?.kind !== "scalar" && node?.kind !== "computed") return null;
  try {
    const value = node.value();
    if (typeof value !== "object" || value === null) return value;
    return is(value, "range") ? bytesOf(value) : is(value, "enum") || is(value, "float") ? value.value : null;
  } catch (error) {
    if (error instanceof Fault) return null;
    throw error;
  }
}

/** Reads some columns of an array, row after row, making no nodes where the layout allows that. */
export class RowReader {
  private readonly row: Cell[];
  private readonly skimmer;

  constructor(
    private readonly array: ArrayNode,
    private readonly columns: readonly Column[],
  ) {
    this.row = columns.map(() => null);
    const taps = { places: new Map(columns.map(({ path }, place) => [path, place])), row: this.row };
    const { repeat, element } = array.type;
    const isPlain = (repeat.kind === "count" || repeat.kind === "rest") && taps.places.size === columns.length;
    this.skimmer = isPlain && array.scope ? tappedSkimmer(element, array, array.scope, taps) : undefined;
  }

  /**
   * Hands over the rows from one index up to another, and gives the index after the last: less than `to` at the end
   * of the array. `cells` is used again for the next row. It may pause only before the first row.
   */
  read(from: number, to: number, onRow: (cells: readonly Cell[], index: number) => void): number {
    const { array, row, skimmer } = this;
    const end = array.child(to - 1) ? to : Math.min(to, array.count());
    const deliver = (index: number) => {
      onRow(row, index);
      for (let place = 0; place < row.length; place++) row[place] = null;
    };
    array.content.space.clock.unhurried(() => {
      for (let index = from; index < end; index++) {
        const position = array.child(index)?.start ?? NaN;
        if (skimmer && position % 8 === 0) {
          index = skimmer.skip(array.content, { index, position }, end, array.content.end, deliver).index;
        }
        const element = index < end ? array.child(index) : undefined;
        this.columns.forEach((column, place) => (row[place] = element ? cellOf(cellNode(element, column)) : null));
        if (element) deliver(index);
      }
    });
    return Math.max(from, end);
  }
}
