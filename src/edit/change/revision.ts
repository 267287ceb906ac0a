/**
 * The patches of one step and its repairs, all placed in the tree from before the step, and how the first is written.
 */
import { sameBytes } from "../../bytes/source";
import { showNode, showValue } from "../../decode/display";
import { MAX_VALUE_BYTES } from "../../decode/fault";
import type { ArrayNode, FieldNode, ScalarNode, Scope, Space, StoredNode, Stream, Value } from "../../decode/node";
import { byteLength, rangeOf, sliceOf } from "../../decode/stream";
import { isPositioned } from "../../decode/problems/survey";
import { textIn } from "../../decode/text";
import { is, lengthOf, storedRange, toRange } from "../../decode/program/values";
import type { Splice } from "../../document/change";
import { encodingOf } from "../../text/encodings";
import { lineage } from "../reach/seek";
import { fieldsIn, looksAround, type Supposition, termOf } from "../repair/term";
import { EditRefused, type Repair } from "../request";
import { encodeContent, encodeNumber, padded, refuseTerminator } from "./encode";
import { type Bits, growthOf, type Patch, splicesOf, wholeBytes } from "./patch";
import { Shifts } from "./shifts";

export interface Change extends Patch {
  readonly space: Space;
  readonly owner: FieldNode;
  /** The owner's children that it replaces, by index; an empty run is where it inserts. */
  readonly children?: { readonly from: number; readonly to: number };
  /** Orders insertions that are made between the same two children. */
  readonly rank?: number;
  /** Made at an offset, not through its owner: it lies in whatever fields hold that offset. */
  readonly isLoose?: boolean;
  readonly isFill?: boolean;
}

/**
 * A change at an offset. It belongs to the end of the innermost region around `near` that holds it, so that this region
 * grows even where the change is at its very end.
 */
export function looseChange(
  near: FieldNode,
  start: number,
  end: number,
  content: Bits,
  space = near.stream.space,
): Change {
  const holds = (node: FieldNode) => {
    const inner = node.kind === "struct" || node.kind === "array" ? node.region?.inner : undefined;
    const isPositionedHere = node.start === end && isPositioned(node);
    return (
      !node.parent || (inner?.space.id === space.id && inner.start <= start && end <= inner.end && !isPositionedHere)
    );
  };
  let owner = near;
  while (owner.parent && !holds(owner)) owner = owner.parent;
  const children = start === end ? { children: { from: Infinity, to: Infinity } } : {};
  return { space, start, end, content, owner, isLoose: true, ...children };
}

/** A place in reading order: the positioned field or root that it is under, and the indexes down from there. */
interface Order {
  readonly anchor: string;
  readonly indexes: readonly number[];
}

function orderOf(node: FieldNode, ...below: number[]): Order {
  const indexes = below;
  let at = node;
  for (; at.parent && !isPositioned(at); at = at.parent) indexes.unshift(at.index);
  return { anchor: at.path, indexes };
}

function orderOfChange({ owner, children, rank = 0 }: Change): Order {
  return children ? orderOf(owner, children.from - 0.5, rank) : orderOf(owner);
}

/** Negative if the first is read earlier; zero if it is, or lies inside, the second. */
function compareOrder(a: Order, b: Order): number {
  if (a.anchor !== b.anchor) return -1;
  const differing = b.indexes.findIndex((index, depth) => a.indexes[depth] !== index);
  return differing < 0 ? 0 : (a.indexes[differing] ?? Infinity) - (b.indexes[differing] ?? 0);
}

function isReadWithin(stream: Stream, space: Space, start: number, end: number): boolean {
  return stream.space.id === space.id && stream.start >= start && stream.end <= end;
}

export interface Assignment {
  readonly node: ScalarNode;
  readonly value: Value;
  /** The rule that decided it, which alone may decide it again; absent for what the user typed. */
  readonly rule?: string;
}

const isUnder = (path: string, outer: string) => path.startsWith(outer) && /^[.[]?$/.test(path.charAt(outer.length));
const placeOf = (node: FieldNode) => `${node.stream.space.id} ${node.start} ${node.end()}`;

export class Revision implements Supposition {
  /** Counts every change of mind, so that a round in which it stands still is the last. */
  version = 0;
  readonly repairs = new Map<string, Repair>();
  readonly assignments = new Map<string, Assignment>();
  /** Offsets that were repaired from footprints, with no node: the patches, the fields' names, and their arrays. */
  readonly pointerPatches: Patch[] = [];
  readonly pointerNames = new Set<string>();
  readonly pointerArrays = new Set<FieldNode>();
  private readonly changes = new Map<string, Change>();
  /** The few changes that alter a size or replace children. */
  private readonly shaping = new Map<string, Change>();
  private readonly added = new Map<string, number>();
  private readonly versions = new Map<string, number>();
  private readonly ignored = new Set<string>();

  get resizing(): Change[] {
    return [...this.shaping.values()].filter((change) => growthOf(change) !== 0);
  }

  /** Whether anything may get another position or index. */
  get isShaping(): boolean {
    return this.shaping.size > 0;
  }

  get all(): Change[] {
    return [...this.changes.values()];
  }

  has(key: string): boolean {
    return this.changes.has(key);
  }

  get(key: string): Change | undefined {
    return this.changes.get(key);
  }

  /** Takes a positioned field for gone: what its offset leads to is not its own. */
  ignore(path: string): void {
    this.ignored.add(path);
  }

  ignores(path: string): boolean {
    return this.ignored.size > 0 && [...this.ignored].some((outer) => isUnder(path, outer));
  }

  versionOf(space: Space): number {
    return this.versions.get(space.id) ?? 0;
  }

  /** Replaces an earlier change with the same key. */
  put(key: string, change: Change): void {
    const old = this.changes.get(key);
    const isSame =
      old?.start === change.start && old.end === change.end && old.content.length === change.content.length;
    if (isSame && sameBytes(old.content.bytes, change.content.bytes)) return;
    this.changes.set(key, change);
    if (growthOf(change) !== 0 || change.children) this.shaping.set(key, change);
    else this.shaping.delete(key);
    this.versions.set(change.space.id, ++this.version);
  }

  /** Notes a value without writing it. */
  suppose(assignment: Assignment): void {
    this.assignments.set(placeOf(assignment.node), assignment);
  }

  assignmentOf(node: ScalarNode): Assignment | undefined {
    return this.assignments.get(placeOf(node));
  }

  /** Writes a number into its field. */
  assign(assignment: Assignment, reason?: Repair["reason"]): void {
    const { node, value } = assignment;
    const { type, path, content } = node;
    if (type.kind === "bytes" || type.kind === "text") throw new EditRefused(path, "is not a number");
    const [start, end] = [node.region?.inner.start ?? node.start, node.contentEnd()];
    const old = sliceOf({ ...storedRange(node), space: content.space, start, end }, 0, Infinity);
    this.put(placeOf(node), {
      space: content.space,
      start,
      end,
      owner: node,
      content: encodeNumber(type, value, node.order, path, old),
    });
    this.suppose(assignment);
    if (reason) this.repairs.set(path, { path, reason, before: showNode(node), after: showValue(value, node) });
  }

  /** Notes how many elements or characters a field gains. */
  count(node: FieldNode, added: number): void {
    this.added.set(node.path, added);
  }

  valueOf(node: ScalarNode): Value {
    const assignment = this.assignmentOf(node);
    return assignment ? assignment.value : node.value();
  }

  addedTo(node: FieldNode): number {
    return this.added.get(node.path) ?? 0;
  }

  /** An insertion at the very start or end of the range counts only if it was made inside `node`, or through a view of a region in it. */
  liesIn(change: Change, node: FieldNode, space: Space, start: number, end: number): boolean {
    if (change.space.id !== space.id || change.start < start || change.end > end) return false;
    const isAtBorder = change.start === change.end && (change.start === start || change.end === end);
    if (!isAtBorder || compareOrder(orderOfChange(change), orderOf(node)) === 0) return true;
    const around = change.isLoose ? [] : lineage(change.owner);
    const isViewed = around.some(
      (each) =>
        isPositioned(each) &&
        isReadWithin(each.stream, space, start, end) &&
        each.stream.end - each.stream.start < space.reader.size * 8,
    );
    const anchor = around.find(isPositioned);
    const isInTail =
      anchor && anchor.start > start && anchor.start < end && around.some(({ path }) => path === node.path);
    return (isViewed || isInTail === true) && node.kind !== "scalar";
  }

  growthIn(node: FieldNode, space: Space, start: number, end: number, except?: string): number {
    let growth = 0;
    for (const [key, change] of this.shaping) {
      if (key !== except && this.liesIn(change, node, space, start, end)) growth += growthOf(change);
    }
    return growth;
  }

  growthOf(node: FieldNode): number {
    return this.growthIn(node, node.stream.space, node.start, node.end());
  }

  private shift(space: Space, position: number, order: () => Order): number {
    let shift = 0;
    for (const change of this.shaping.values()) {
      if (change.space.id !== space.id || change.end > position) continue;
      if (change.start < position || compareOrder(orderOfChange(change), order()) < 0) shift += growthOf(change);
    }
    return shift;
  }

  shiftOf(node: FieldNode): number {
    return this.shift(node.stream.space, node.start, () => orderOf(node));
  }

  shiftAt({ struct, visible }: Scope, position: number): number {
    return this.shift(struct.content.space, position, () => orderOf(struct, visible));
  }

  /** How far the start of a region's content moves; what is inserted right there goes inside it. */
  shiftOfStart({ space, start, end }: Stream): number {
    const isInside = ({ owner }: Change) =>
      isReadWithin("content" in owner ? owner.content : owner.stream, space, start, end);
    return this.resizing
      .filter(
        (change) => change.space.id === space.id && change.end <= start && (change.start < start || !isInside(change)),
      )
      .reduce((shift, change) => shift + growthOf(change), 0);
  }

  /** Whether the node is, or hangs from, one that is removed or replaced. */
  isGone(node: FieldNode): boolean {
    if (this.ignored.size > 0 && this.ignores(node.path)) return true;
    for (const { owner, children } of this.shaping.values()) {
      if (!children || children.from === children.to) continue;
      let at = node;
      while (at.parent && at.depth > owner.depth + 1) at = at.parent;
      if (at.parent?.path === owner.path && at.index >= children.from && at.index < children.to) return true;
    }
    return false;
  }

  shiftsIn(space: Space): Shifts {
    const changes = this.all.filter((change) => change.space.id === space.id && !this.isGone(change.owner));
    const growing = changes.map((change) => ({ start: change.start, end: change.end, growth: growthOf(change) }));
    return new Shifts(growing.sort((a, b) => a.start - b.start || a.end - b.end));
  }

  /** All that changes in the file, from the last splice to the first. */
  splices(file: Space): Splice[] {
    const patches = [...this.inOrder(file), ...this.pointerPatches].sort((a, b) => a.start - b.start || a.end - b.end);
    if (patches.some(({ start }, index) => start < (patches[index - 1]?.end ?? 0)))
      throw new EditRefused("", "an offset shares its bytes with another field, and both would have to change");
    return splicesOf(file.reader, patches);
  }

  /** The changes in a space in the order of their bytes, without those inside what is removed. */
  inOrder(space: Space): Change[] {
    const changes = this.all.filter((change) => change.space.id === space.id && !this.isGone(change.owner));
    const tie = (a: Change, b: Change) => compareOrder(orderOfChange(a), orderOfChange(b)) || -1;
    changes.sort((a, b) => a.start - b.start || a.end - b.end || tie(a, b));
    changes.reduce<Change | undefined>((before, change) => {
      if (before && change.start < before.end) {
        throw new EditRefused(
          change.owner.path,
          `shares bytes with ${before.owner.path}, and both would have to change`,
        );
      }
      return change;
    }, undefined);
    return changes;
  }
}

/** Whether what follows the content is more than a terminator, and all filler: then the field has room to spare. */
function hasSpareRoom(node: ScalarNode, unit: number): boolean {
  const { frame, content } = node;
  if (!frame || frame.end - frame.contentEnd <= unit * 8) return false;
  const suffix = sliceOf(rangeOf(content.space, frame.contentEnd, frame.end), unit, 65536);
  return suffix.every((byte, at) => byte === suffix[at % unit]);
}

/** The size in bytes to fill out, or undefined where the field is to follow its content. */
function paddedSize(node: ScalarNode, contentBytes: number, unit: number, keepSize: boolean): number | undefined {
  const { frame, scope } = node;
  if (frame?.framing.length.kind !== "size" || frame.via || !scope) return undefined;
  const size = (frame.end - frame.contentStart) / 8;
  const term = termOf(frame.framing.length.bytes, scope);
  if (keepSize || (fieldsIn(term).length === 0 && !looksAround(term))) return size;
  return hasSpareRoom(node, unit) ? Math.max(size, contentBytes + unit) : undefined;
}

/** With `keepSize`, text is padded to the size that it has even where that size could be repaired. */
export function writeValue(revision: Revision, node: ScalarNode, value: Value, keepSize = false): void {
  const { frame, path, order } = node;
  if (!frame) return revision.assign({ node, value });
  const { framing } = frame;
  const { length } = framing;
  const writtenAs = node.type.kind === "text" ? node.type.writtenAs : undefined;
  const text = writtenAs ? { encoding: encodingOf(writtenAs), markBytes: 0 } : textIn(node);
  const encoding = text?.encoding;
  const content = encodeContent(value, framing, text, path);
  const size = paddedSize(node, content.length, encoding?.unitBytes ?? 1, keepSize);
  // Text that fills its field exactly is taken as all that the field stores, as a magic number with a NUL is.
  if (length.kind !== "highBit" && content.length !== size) refuseTerminator(content, framing, encoding, path);
  const bytes = size === undefined ? content : padded(content, size, framing, encoding, path);
  const { space, start } = frame.inner;
  const end = size !== undefined || length.kind === "highBit" ? frame.end : frame.inner.end;
  revision.put(`value ${path}`, { space, start, end, owner: node, content: wholeBytes(bytes, order.bitOrder) });
  revision.suppose({ node, value });
  const isShort = byteLength(frame.inner) <= MAX_VALUE_BYTES;
  if (isShort && (typeof value === "string" || is(value, "range")))
    revision.count(node, lengthOf(value) - lengthOf(node.value()));
}

/** Where element `index` starts; past the last, where the last ends. */
export function elementStart(array: ArrayNode, index: number): number {
  const element = array.child(index);
  if (element) return element.start;
  if (index !== array.count())
    throw new EditRefused(array.path, `has ${array.count()} elements, so there is no place ${index}`);
  if (array.faults.length > 0 || array.isBroken())
    throw new EditRefused(array.path, "is cut short or damaged at its end, so nothing can be added there");
  return array.child(index - 1)?.end() ?? array.region?.inner.start ?? array.start;
}

/** Replaces the elements from one index up to another with `count` others. */
export function writeElements(
  revision: Revision,
  array: ArrayNode,
  from: number,
  to: number,
  content: Bits,
  count: number,
): void {
  const start = elementStart(array, from);
  const end = to > from ? (array.child(to - 1)?.end() ?? start) : start;
  revision.put(`elements ${array.path}`, {
    space: array.content.space,
    start,
    end,
    content,
    owner: array,
    children: { from, to },
  });
  revision.count(array, count - (to - from));
}

/** Writes what a check expects, which for an array or a struct is its bytes. */
export function writeExpected(revision: Revision, node: StoredNode, expected: Value): void {
  const isBytesForNumber = node.kind === "scalar" && !node.frame && is(expected, "range");
  if (node.kind === "scalar" && !isBytesForNumber) return writeValue(revision, node, expected);
  const { space, start, end } = storedRange(node);
  const length = { kind: "rest" } as const;
  const isRepeated = node.kind === "array" && node.stride === 8 && typeof expected === "number";
  const bytes = isRepeated ? new Uint8Array((end - start) / 8).fill(expected) : sliceOf(toRange(expected), 0, Infinity);
  const content = wholeBytes(padded(bytes, (end - start) / 8, { length }, undefined, node.path), node.order.bitOrder);
  revision.put(`value ${node.path}`, { space, start, end, owner: node, content });
}
