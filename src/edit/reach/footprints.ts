/**
 * Where the elements of an array lie, with their positioned fields. One pass finds that, and each step of an edit
 * carries it on to the next tree by arithmetic, so that only the elements that a step concerns are read again.
 */
import { Fault } from "../../decode/fault";
import type { ArrayNode, FieldNode, ScalarNode, Scope, Space, StoredNode } from "../../decode/node";
import { isPositioned } from "../../decode/problems/survey";
import { holds, sizeFrom } from "../../decode/program/expressions";
import { IntegerFormat } from "../../decode/program/loads";
import type { Tree } from "../../decode/tree/tree";
import { checkWalkLimit, type Chosen, type Visitor, Walk } from "../../decode/walk";
import { constantInteger } from "../../layout/constant";
import { type Expr, operandsOf, subexpressions } from "../../layout/expression";
import type { ArrayType, Field, IntType, Layout, StructDef, Type } from "../../layout/model";
import { containing, declaredIn, partsWithin, playing, structUses, typeUses } from "../../layout/walk";
import { indexBefore, type Replacement, type Shifts, type Stretch } from "../change/shifts";
import { hasSameOrder } from "../verify/values";
import { findSight, Influence, type Sight, sightOf } from "./influence";
import { READING_ROLES, triedSize } from "./mentions";
import { childrenUpTo, holdsPositioned, lineage, type Pace, seek } from "./seek";

/** A field of an element that does nothing but add to one offset, and be compared with constants. */
interface PointerField {
  readonly name: string;
  readonly type: IntType;
  readonly format: IntegerFormat;
  /** The least value that it cannot hold. */
  readonly limit: number;
  readonly target: Field;
  readonly constants: readonly number[];
  /** The first node of it that was met. */
  like?: ScalarNode;
}

interface Pointer extends Stretch {
  readonly field: PointerField;
  /** The same field in the first element, which gives its byte order and how it is shown. */
  readonly like: ScalarNode;
  readonly value: number;
}

interface Target extends Stretch {
  readonly pointer: Pointer | undefined;
}

export interface Footprint extends Stretch {
  /** Its positioned fields. Undefined where one is damaged or is a link. */
  readonly targets: readonly Target[] | undefined;
  /** The last step of the edit that may have changed how it reads; 0 for none. */
  readonly step: number;
  /** Its index in the tree after that step. */
  readonly index: number;
}

/** What one step of an edit did. */
export interface Carrying {
  readonly step: number;
  readonly shifts: Shifts;
  readonly influence: Influence;
  readonly replacementsIn: (array: ArrayNode) => readonly Replacement[];
}

const COMPARISONS = ["==", "!=", "<", "<=", ">", ">="];
const NOWHERE: Stretch = { start: Infinity, end: 0 };
const ELEMENTS_BETWEEN_MARKS = 32;

const structsWithin = (type: Type) => [
  ...new Set([...partsWithin(type)].flatMap((part) => (part.kind === "struct" ? [part.def] : []))),
];
const partsIn = (exprs: readonly Expr[]): Expr[] =>
  exprs
    .flatMap((expr) => [...subexpressions(expr)])
    .flatMap((part) => {
      const tried = part.kind === "peek" ? triedSize(part) : undefined;
      return [part, ...partsIn(tried ? [tried] : [])];
    });
const ownParts = (def: StructDef) => partsIn(playing(structUses(def), [...READING_ROLES, "guard"]));
const isThrough = (part: Expr) => part.kind === "call" && part.name === "through";

/** Whether the bytes that the elements are read from are all in their footprints, or within sight of them. */
function hasFootprints({ type, field }: ArrayNode): boolean {
  const spansOwnBytes = (def: StructDef) => {
    const members = declaredIn(def.members);
    const isInline = (end: Expr) => {
      const named = members.filter(({ name }) => end.kind === "name" && name === end.name);
      return named.length > 0 && named.every((member) => member.kind === "field" && !member.at);
    };
    const ends = ownParts(def).filter(isThrough).flatMap(operandsOf);
    return ends.every(isInline) && !members.some((member) => member.kind === "field" && member.at?.stream);
  };
  if (field?.valid || partsIn(playing(typeUses(type), READING_ROLES)).some(isThrough)) return false;
  return type.repeat.kind !== "resync" && holdsPositioned(type) && structsWithin(type).every(spansOwnBytes);
}

const holdsFootprints = containing((part) => part.kind === "array" && holdsPositioned(part));

/** Whether anything in an element but an expression that names a field may see the bytes of that field. */
function looksAtOwnBytes(type: ArrayType, def: StructDef): boolean {
  const { ahead, behind } = findSight(type, true);
  if (def.isUnion || type.repeat.kind === "until" || ahead + behind > 0 || ownParts(def).some(isThrough)) return true;
  const parts = structsWithin(type).flatMap(ownParts);
  const bases = new Set(parts.flatMap((part) => (part.kind === "member" ? [part.of] : [])));
  const isUsedWhole = (name?: string) =>
    parts.some((part) => part.kind === "name" && part.name === name && !bases.has(part));
  for (const part of partsWithin(type))
    if (part.kind === "struct")
      for (const [at, argument] of part.args.entries()) if (!isUsedWhole(part.def.parameters[at])) bases.add(argument);
  const isStruct = (part: Expr) =>
    part.kind === "context"
      ? part.name === "self" || part.name === "parent"
      : part.kind === "member" && part.name === "$parent";
  return parts.some((part) => isStruct(part) && !bases.has(part));
}

/** The names that an offset may follow, one for each arm: in a sum, the last. */
function summandsIn(offset: Expr, scope?: Scope): Expr[] {
  if (offset.kind === "conditional") {
    if (scope) return summandsIn(holds(offset.test, scope) ? offset.then : offset.otherwise, scope);
    return [...summandsIn(offset.then), ...summandsIn(offset.otherwise)];
  }
  if (offset.kind !== "binary" || offset.operator !== "+") return offset.kind === "name" ? [offset] : [];
  return summandsIn(offset.right.kind === "integer" ? offset.left : offset.right, scope);
}

/** By the name in the offset that stands for it. */
function pointerFields(array: ArrayNode, layout: Layout): Map<Expr, PointerField> {
  const { type } = array;
  const pointers = new Map<Expr, PointerField>();
  const def = type.element.kind === "struct" ? type.element.def : undefined;
  const mayBeLocked = lineage(array).some((node) => "region" in node && node.field?.locked);
  if (!def || mayBeLocked || looksAtOwnBytes(type, def)) return pointers;
  const members = declaredIn(def.members);
  const everywhere = structsWithin({ kind: "struct", def: layout.root, args: [] }).flatMap(ownParts);
  const inside = [...structsWithin(type).flatMap(ownParts), ...partsIn(playing(typeUses(type), READING_ROLES))];
  for (const target of members.filter((member) => member.kind === "field")) {
    for (const summand of target.at ? summandsIn(target.at.offset) : []) {
      const [own, twin] = members.filter(({ name }) => summand.kind === "name" && name === summand.name);
      if (own?.kind !== "field" || twin || own.type.kind !== "int" || own.type.bits % 8 !== 0) continue;
      if (own.at ?? own.equals ?? own.derived ?? own.valid ?? own.update ?? own.locked) continue;
      const names = (kind: Expr["kind"]) => (part: Expr) =>
        part.kind === kind && "name" in part && part.name === own.name;
      const uses = new Set([...inside.filter(names("name")), ...everywhere.filter(names("member"))]);
      const constants = inside.flatMap((part) => {
        const isTest = part.kind === "binary" && COMPARISONS.includes(part.operator) && uses.has(part.left);
        const constant = isTest ? Number(constantInteger(part.right)) : NaN;
        return isTest && !Number.isNaN(constant) && uses.delete(part.left) ? [constant] : [];
      });
      if (uses.size !== 1 || !uses.has(summand)) continue;
      const limit = 2 ** Math.min(53, own.type.bits - Number(own.type.signed));
      pointers.set(summand, {
        name: own.name,
        type: own.type,
        format: new IntegerFormat(own.type),
        limit,
        target,
        constants,
      });
    }
  }
  return pointers;
}

/** The value that leads so many bits further on. Undefined where the layout could then read anything else differently. */
export function valueAfter({ field, value }: Pointer, shift: number): number | undefined {
  if (shift === 0) return value;
  const moved = value + shift / 8;
  if (shift % 8 !== 0 || Math.min(value, moved) < 0 || moved >= field.limit) return undefined;
  for (const constant of field.constants) if ((constant - value) * (constant - moved) <= 0) return undefined;
  return moved;
}

/** One that has moved by `shift` and its target by `by`, if it has followed. Its bytes are read from `changed`, if any are. */
function pointerAfter(pointer: Pointer, shift: number, by: number, changed: Space | undefined): Pointer | undefined {
  const { field, like } = pointer;
  const start = pointer.start + shift;
  const end = pointer.end + shift;
  const value = valueAfter(pointer, by);
  const stored = changed ? field.format.at(changed.reader, start, like.order) : pointer.value;
  return value !== undefined && stored === value ? { field, like, start, end, value } : undefined;
}

export function statedCount({ type: { repeat }, scope }: ArrayNode): number | undefined {
  return repeat.kind === "count" && scope ? sizeFrom(repeat.count, scope, "count") : undefined;
}

function nextHoldingPositioned(from: number, struct: FieldNode): number {
  for (let index = from; ; index++) {
    const slot = struct.kind === "struct" ? struct.slotAt(index) : undefined;
    if (!slot || (slot.field && holdsPositioned(slot.field))) return index;
  }
}

export class Footprints {
  readonly list: Footprint[] = [];
  private visited = 0;
  /** The element that was measured last, and what is found in it. There is a `walk` until that is all, so this can pause. */
  private element: StoredNode | undefined;
  private targets: Target[] | undefined;
  private walk: Walk | undefined;
  private readonly visitor: Visitor = { enter: (node) => this.enter(node), leave: (node) => this.leave(node) };

  private constructor(
    readonly array: ArrayNode,
    private readonly sight: Sight,
    private readonly pointers: ReadonlyMap<Expr, PointerField>,
  ) {}

  /** Of each array with positioned fields that lies in no other array, and whose elements look only so far. */
  static async allIn(tree: Tree, pace: Pace): Promise<Footprints[]> {
    const all: Footprints[] = [];
    const membersOf = childrenUpTo((member) => member.kind === "field" && holdsFootprints(member));
    const anyEdit = new Influence(tree.layout, [], new Set(), false);
    let current: Footprints | undefined;
    const enter = (node: FieldNode) => {
      if (node.kind !== "struct" && node.kind !== "array") return undefined;
      if (!holdsFootprints(node.type) || node.content.space.origin) return undefined;
      if (node.kind === "struct") return node.chain ? undefined : membersOf(node);
      if (current?.array !== node) {
        if (!hasFootprints(node) || anyEdit.reachesAnywhere(node)) return undefined;
        current = new Footprints(node, sightOf(node.type), pointerFields(node, tree.layout));
      }
      pace.onProgress?.((current.list.at(-1)?.end ?? 0) / (tree.source.size * 8 || 1));
      while (current.measureNext(0));
      all.push(current);
      return undefined;
    };
    try {
      if (holdsFootprints(tree.root.type)) await seek(tree, { run: pace.run }, enter);
    } catch (error) {
      // The check runs into the same fault, and reports it.
      if (!(error instanceof Fault)) throw error;
    }
    return all;
  }

  /** In the tree after a step, whose array is told where its elements lie. Undefined where any of them may have changed. */
  async after(tree: Tree, { step, shifts, influence, replacementsIn }: Carrying, { run }: Pace) {
    const { array: old, list } = this;
    const array = influence.reachesAnywhere(old) ? undefined : await run(() => tree.nodeAt(old.path));
    if (array?.kind !== "array" || array.type !== old.type || array.content.space.origin) return undefined;
    if (!hasSameOrder(array, old)) return undefined;
    const next = new Footprints(array, this.sight, this.pointers);
    const replaced = replacementsIn(old);
    const mayMove = !influence.reachesPlaces(old.type);
    const count = (await run(() => statedCount(array))) ?? Infinity;
    // The last element may be what ends the array, so it is read.
    const carriedTo = (index: number) => {
      const from = replaced.length > 0 ? (indexBefore(index, replaced) ?? Infinity) : index;
      const footprint = from + 1 < list.length && index + 1 < count && (mayMove || from === index) && list[from];
      return footprint ? this.carried(footprint, array, shifts, mayMove) : undefined;
    };
    await run(() => {
      let wasCarried = false;
      for (let index = next.list.length; ; index++) {
        tree.clock.tick();
        const position = next.list.at(-1)?.end;
        const footprint = next.walk ? undefined : carriedTo(index);
        const isCarried: boolean =
          footprint !== undefined && footprint.start === (wasCarried ? position : array.child(index)?.start);
        if (footprint && isCarried) next.list.push(footprint);
        const isMarked = !isCarried || index % ELEMENTS_BETWEEN_MARKS === 0;
        if (wasCarried && isMarked && position !== undefined) array.skipTo(index, position);
        if (!isCarried && !next.measureNext(step)) return;
        wasCarried = isCarried;
      }
    });
    return next;
  }

  /** Where an element lies after a step, if it is read from the same bytes but for pointers that have followed them. */
  private carried(footprint: Footprint, array: ArrayNode, shifts: Shifts, mayMove: boolean): Footprint | undefined {
    const { ahead, behind } = this.sight;
    const { start, end, targets, step, index } = footprint;
    const shift = shifts.at(start);
    if (!targets || (shift !== 0 && !mayMove) || shift % 8 !== 0) return undefined;
    if (end + ahead >= Math.min(this.array.content.end, array.content.end - shift)) return undefined;
    const isRepointed = shifts.meets(start - behind, end + ahead);
    const pointers = isRepointed ? targets.map(({ pointer }) => pointer ?? NOWHERE) : undefined;
    if (pointers && shifts.meets(start - behind, end + ahead, pointers)) return undefined;
    let moved: Target[] | undefined;
    for (let at = 0, target; (target = targets[at]); at++) {
      const by = shifts.at(target.start);
      if (shifts.meets(target.start - behind, target.end + ahead)) return undefined;
      if (by === 0 && shift === 0 && !isRepointed) continue;
      if (by !== 0 && (!target.pointer || !mayMove)) return undefined;
      const pointer =
        target.pointer && pointerAfter(target.pointer, shift, by, isRepointed ? array.content.space : undefined);
      if (target.pointer && !pointer) return undefined;
      (moved ??= targets.slice())[at] = { start: target.start + by, end: target.end + by, pointer };
    }
    return shift === 0 && !moved
      ? footprint
      : { start: start + shift, end: end + shift, targets: moved ?? targets, step, index };
  }

  /** Reads one more element. False past the last. */
  private measureNext(step: number): boolean {
    const index = this.list.length;
    if (!this.walk) {
      const element = this.array.lend(index, this.element);
      if (!element || !("region" in element)) return false;
      [this.element, this.targets, this.walk] = [element, [], new Walk(element, this.visitor)];
    }
    this.walk.run();
    const { element, targets } = this;
    if (!element) return false;
    this.list.push({
      start: element.start,
      end: element.end(),
      targets: element.isBroken() ? undefined : targets?.slice(),
      step,
      index,
    });
    this.walk = undefined;
    return true;
  }

  private enter(node: FieldNode): Chosen {
    const { space } = this.array.content;
    if (++this.visited % 4096 === 0) checkWalkLimit(space, this.visited);
    if (node.kind !== "struct" && node.kind !== "array") return undefined;
    if (!holdsPositioned(node.type) || node.content.space !== space) return undefined;
    return node.kind === "struct" ? nextHoldingPositioned : 0;
  }

  private leave(node: FieldNode): void {
    if (node.kind === "padding" || (node.kind === "computed" && node.field.kind === "computed")) return;
    const isTarget = isPositioned(node);
    if (node.kind === "computed" || (isTarget && node.isBroken()) || node.faults.length > 0) this.targets = undefined;
    else if (isTarget) {
      const pointer = node.parent === this.element ? this.pointerTo(node) : undefined;
      this.targets?.push({ start: node.start, end: node.end(), pointer });
    }
  }

  private pointerTo({ field: target, scope, index }: StoredNode): Pointer | undefined {
    const [summand] = target?.at && scope && this.pointers.size > 0 ? summandsIn(target.at.offset, scope) : [];
    const field = summand && this.pointers.get(summand);
    const node = field && scope?.struct.member(field.name, index);
    if (!field || node?.kind !== "scalar" || node.start % 8 !== 0) return undefined;
    const [like, value] = [(field.like ??= node), node.value()];
    return typeof value === "number" && hasSameOrder(like, node)
      ? { field, like, start: node.start, end: node.end(), value }
      : undefined;
  }
}

export function footprintsOf(node: StoredNode, all: readonly Footprints[]): Footprints | undefined {
  return all.find(({ array }) => array.type === node.type && array.path === node.path);
}

export function indexesWhere(list: readonly Footprint[], test: (footprint: Footprint) => boolean): number[] {
  const indexes: number[] = [];
  list.forEach((footprint, index) => {
    if (test(footprint)) indexes.push(index);
  });
  return indexes;
}
