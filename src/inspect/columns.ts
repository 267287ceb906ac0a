/** An array as rows of values, for tables, plots and CSV. */
import type { Integer } from "../bytes/integer";
import type { ArrayType, Computed, Field, Member, ScalarType, Type } from "../layout/model";
import { armsOf, innerTypes } from "../layout/walk";
import { Fault } from "../decode/fault";
import type { ArrayNode, FieldNode, Value } from "../decode/node";
import { childAt, joinPath, parsePath } from "../decode/path";
import { ALL, Name } from "../decode/program/names";
import { codeOf, type Meaning, type Slot } from "../decode/program/types";
import { bytesOf, isWhole } from "../decode/stream";
import { is } from "../decode/program/values";

/** A stored value without its wrapping: an enum's or a float's number, text, or bytes. */
export type Cell = Integer | boolean | string | Uint8Array | null;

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

function cellFrom(value: Value | undefined): Cell {
  if (typeof value !== "object" || value === null) return value ?? null;
  return value.kind === "float" || value.kind === "enum" ? value.value : value.kind === "range" ? bytesOf(value) : null;
}

function nullForFault(error: unknown): null {
  if (error instanceof Fault) return null;
  throw error;
}

/** Null for what is absent, and for a struct or an array. */
export function cellOf(node: FieldNode | undefined): Cell {
  try {
    return node?.kind === "scalar" || node?.kind === "computed" ? cellFrom(node.value()) : null;
  } catch (error) {
    return nullForFault(error);
  }
}

function cellAt(element: FieldNode, steps: readonly (Name | number)[]): Cell {
  if (element.kind !== "struct" && element.kind !== "array") return steps.length === 0 ? cellOf(element) : null;
  try {
    let value: Value = element;
    for (const step of steps) {
      if (typeof step === "number") value = (is(value, "array") ? value.valueAt(step) : null) ?? null;
      else if (typeof value !== "object" || value?.kind !== "struct") return null;
      else {
        const meaning: Meaning | undefined = step.in(value.program);
        value = (meaning && value.valueMeant(meaning, ALL)) ?? null;
      }
    }
    return cellFrom(value);
  } catch (error) {
    return nullForFault(error);
  }
}

/** The way to a column. One that is a single member of the element itself has a slot, and needs no search. */
class Way {
  readonly steps: readonly (Name | number)[];
  readonly slot: Slot | undefined;
  /** Whether a view can read it, in the order that the element began with. */
  readonly isInView: boolean;

  constructor({ element }: ArrayType, path: string) {
    this.steps = (parsePath(path) ?? []).map((step) => (typeof step === "number" ? step : new Name(step)));
    const program = element.kind === "struct" && codeOf(element).program.isFlat ? codeOf(element).program : undefined;
    const [slot, other] = program?.names.get(path)?.slots ?? [];
    const type = slot?.code?.type;
    const isF32 = type?.kind === "float" && type.format === "f32" && !type.endian;
    this.slot = other ? undefined : slot;
    this.isInView = (slot?.integer?.isWord ?? isF32) && !program?.blocks.some(({ reorder }) => reorder);
  }
}

/** Reads some columns of an array, row after row, in one node. */
export class RowReader {
  private readonly row: Cell[];
  private readonly ways: readonly Way[];

  constructor(
    private readonly array: ArrayNode,
    columns: readonly Column[],
  ) {
    this.row = columns.map(() => null);
    this.ways = columns.map(({ path }) => new Way(array.type, path));
  }

  private fillRow(element: FieldNode): void {
    const { row, ways } = this;
    const struct = element.kind === "struct" && element.program.isFlat ? element : undefined;
    const page = struct?.wholePage();
    const { order } = element;
    for (let place = 0; place < ways.length; place++) {
      const way = ways[place];
      if (way === undefined) return;
      const { slot } = way;
      if (struct === undefined || page === undefined || slot === undefined) {
        row[place] = cellAt(element, way.steps);
        continue;
      }
      const position = struct.positionOf(slot);
      if (position < 0) {
        row[place] = null;
      } else if (way.isInView && isWhole(position)) {
        const at = (position - page.start * 8) >> 3;
        const { integer } = slot;
        row[place] = integer
          ? integer.inView(page.view, at, order)
          : page.view.getFloat32(at, order.endian === "little");
      } else {
        const value = struct.plainValueIn(slot);
        row[place] = value === undefined ? cellAt(element, way.steps) : cellFrom(value);
      }
    }
  }

  /**
   * Hands over the rows from one index up to another, and gives the index after the last: less than `to` at the end
   * of the array. `cells` is used again for the next row. It may pause only before the first row.
   */
  read(from: number, to: number, onRow: (cells: readonly Cell[], index: number) => void): number {
    const { array, row, ways } = this;
    const { kind } = array.type.element;
    const areNumbers = (kind === "int" || kind === "float") && ways.length === 1 && ways[0]?.steps.length === 0;
    // The search for frames in noise has no bound, so it is done while it may still pause.
    if (array.type.repeat.kind === "resync") array.child(to - 1);
    if (!array.child(from)) return from;
    return array.content.space.clock.unhurried(() => {
      let element: FieldNode | undefined;
      let index = from;
      for (; index < to; index++) {
        const value = areNumbers ? array.valueAt(index) : undefined;
        if (value !== undefined) row[0] = cellFrom(value);
        else if ((element = array.lend(index, element)) === undefined) break;
        else this.fillRow(element);
        onRow(row, index);
      }
      return index;
    });
  }
}
