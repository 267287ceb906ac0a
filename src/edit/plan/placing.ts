/** Gives a positioned field bytes of its own: one that is new, a copy, or has outgrown its place. */
import { exact } from "../../bytes/integer";
import { checkScope } from "../../decode/problems/checks";
import { evaluate, sizeFrom } from "../../decode/program/expressions";
import type { Scope, StoredNode, StructNode } from "../../decode/node";
import { joinPath } from "../../decode/path";
import type { Tree } from "../../decode/tree/tree";
import type { Field } from "../../layout/model";
import type { Island } from "../build/builder";
import { type Bits, bitsOf, growthOf, joinBits, zeroBits } from "../change/patch";
import { type Assignment, looseChange, Revision } from "../change/revision";
import { lineage } from "../reach/seek";
import { alignmentOf } from "../repair/offsets";
import { solve } from "../repair/solve";
import { AS_IT_IS, integerIn, type Term, termOf } from "../repair/term";
import { EditRefused } from "../request";
import type { Session } from "./session";

interface Placing {
  readonly parentPath: string;
  readonly field: Field;
  /** A new field's bytes. Without them, it takes those that it points at. */
  readonly bits?: Bits;
  /** Whether the bytes that it points at are cleared, and it goes to the end of its region, not of the file. */
  readonly isMove?: boolean;
}

/** What gives an offset a value, if any stored field does. */
function pointerFor(offset: Term, bytes: number): Assignment | undefined {
  const solution = solve(offset, BigInt(bytes), AS_IT_IS, true);
  return solution && { node: solution.node, value: exact(solution.value) };
}

/** An offset of variable length may grow as it is written, and so move what it points at. In bits. */
function growthBy(pointer: Assignment): number {
  const trial = new Revision();
  trial.assign(pointer);
  return trial.growthOf(pointer.node);
}

/** A positioned field in one state of the file. It has no node while its offset leads nowhere. */
class Slot {
  readonly struct: StructNode;
  readonly path: string;
  readonly node: StoredNode | undefined;
  private readonly scope: Scope;

  constructor(
    tree: Tree,
    private readonly placing: Placing,
  ) {
    const struct = tree.nodeAt(placing.parentPath);
    this.path = joinPath(placing.parentPath, placing.field.name);
    if (struct?.kind !== "struct") throw new EditRefused(this.path, "is no longer read once its neighbours are placed");
    const node = struct.member(placing.field.name);
    this.struct = struct;
    this.node = node?.kind === "computed" || node?.kind === "padding" ? undefined : node;
    this.scope = (this.node && checkScope(this.node)) ?? { struct, visible: Infinity };
  }

  get bits(): Bits {
    const { node, placing } = this;
    const own = node && bitsOf(node.stream.space.reader, node.start, node.end(), node.order.bitOrder);
    const bits = placing.bits ?? own ?? zeroBits(0, this.struct.order.bitOrder);
    return { ...bits, length: bits.bytes.length * 8 };
  }

  /** In bits. */
  get destination(): number {
    const { node, placing, struct } = this;
    const { space } = struct.content;
    const { newAt } = placing.field;
    if (newAt) {
      const offset = sizeFrom(newAt, this.scope, "offset");
      if (offset > space.reader.size) throw new EditRefused(this.path, `new_at gives ${offset}, which is past the end`);
      return offset * 8;
    }
    const holder = lineage(struct).find((each) => {
      const inner = "region" in each ? each.region?.inner : undefined;
      return node && inner?.space.id === space.id && inner.start <= node.start && node.end() <= inner.end;
    });
    return placing.isMove && holder && "content" in holder ? holder.content.end : space.reader.size * 8;
  }

  /** What makes it point at a position. */
  pointerTo(position: number): Assignment {
    const { at } = this.placing.field;
    const term = at && termOf(at.offset, this.node?.scope ?? this.scope);
    const origin = this.node?.stream.start ?? 0;
    const pointer = term && pointerFor(term, (position - origin) / 8);
    if (!pointer) throw new EditRefused(this.path, "needs a place of its own, but no field can say where that is");
    return pointer;
  }

  /** The bits of padding that it needs before it, at a position. */
  paddingAt(position: number): number {
    const unit = alignmentOf(this.placing.field, this.scope);
    return ((unit - (Number(this.pointerTo(position).value) % unit)) % unit) * 8;
  }
}

/** Inserts zeros where the field is to go, with the repairs that this needs. Gives where they then lie. */
async function makeRoom(session: Session, placing: Placing): Promise<number> {
  const { run } = session.pace;
  const slot = await run(() => new Slot(session.tree, placing));
  const position = await run(() => slot.destination);
  const padding = await run(() => slot.paddingAt(position));
  const room = await run(() => {
    const zeros = zeroBits(padding + slot.bits.length, slot.struct.order.bitOrder);
    return looseChange(slot.struct, position, position, zeros, slot.struct.content.space);
  });
  const revision = await session.apply({
    repair: true,
    write(each) {
      if (placing.bits) each.ignore(slot.path);
      each.put("room", room);
    },
  });
  const changes = revision.inOrder(room.space);
  const earlier = changes.slice(0, changes.indexOf(room));
  return earlier.reduce((at, change) => at + growthOf(change), position + padding);
}

export async function givePlace(session: Session, placing: Placing): Promise<void> {
  const { run } = session.pace;
  const start = await makeRoom(session, placing);
  const slot = await run(() => new Slot(session.tree, placing));
  const { struct, node, path } = slot;
  const { space } = struct.content;
  const bits = await run(() => slot.bits);
  const first = await run(() => slot.pointerTo(start));
  const pointer = first.node.start < start ? await run(() => slot.pointerTo(start + growthBy(first))) : first;
  await session.apply({
    repair: true,
    followsValues: false,
    write(revision) {
      revision.ignore(path);
      revision.assign(pointer, "offset");
      revision.put("placed", looseChange(struct, start, start + bits.length, bits, space));
      if (placing.isMove && node)
        revision.put(
          "left",
          looseChange(struct, node.start, node.end(), zeroBits(node.end() - node.start, bits.bitOrder), space),
        );
    },
    verify(after, revision) {
      const shift = revision.resizing.reduce((sum, each) => sum + (each.end <= start ? growthOf(each) : 0), 0);
      const placed = after.nodeAt(path);
      if (placed && placed.start !== start + shift) throw new EditRefused(path, "its offset never comes to rest");
    },
  });
}

/** Moves a positioned field that has outgrown its place to the end of its region. */
export async function moveToEnd(session: Session, path: string): Promise<void> {
  const node = await session.pace.run(() => session.tree.nodeAt(path));
  if (!node?.parent || node.kind === "computed" || node.kind === "padding" || !node.field) return;
  await givePlace(session, { parentPath: node.parent.path, field: node.field, isMove: true });
}

/** Its offset counts back from the end. */
function isFooter({ field }: Island): boolean {
  const offset = field.at?.offset;
  return (
    offset?.kind === "binary" &&
    offset.operator === "-" &&
    offset.left.kind === "call" &&
    offset.left.name === "stream_size"
  );
}

/** The expression of its offset. Undefined where it has no place in the file itself. */
function offsetOf(tree: Tree, { parentPath, field, isGiven }: Island): Term | undefined {
  const struct = tree.nodeAt(parentPath);
  if (struct?.kind !== "struct" || !field.at || struct.content.space.origin) return undefined;
  const whole = { struct, visible: Infinity };
  if (!field.at.stream) return termOf(field.at.offset, struct.member(field.name)?.scope ?? whole);
  if (evaluate(field.at.stream, whole) === tree.root.stream) return termOf(field.at.offset, whole);
  if (!isGiven) return undefined;
  throw new EditRefused(
    joinPath(parentPath, field.name),
    "lies in a substream, where it can be set only once that exists",
  );
}

/** What makes its offset the end of the file, if it is free to go there. */
function pointerToEnd(tree: Tree, island: Island, isNewFile: boolean): Assignment | undefined {
  const term = offsetOf(tree, island);
  const end = tree.source.size;
  const pointer = term && !(isNewFile && integerIn(AS_IT_IS, term) >= end) ? pointerFor(term, end) : undefined;
  return isNewFile || pointer?.node.path.startsWith(island.parentPath) ? pointer : undefined;
}

async function makeRoomForPointer(session: Session, island: Island, isNewFile: boolean): Promise<void> {
  const { run } = session.pace;
  for (;;) {
    const pointer = await run(() => pointerToEnd(session.tree, island, isNewFile));
    if (!pointer || (await run(() => growthBy(pointer))) <= 0) return;
    await session.apply({
      write: (revision) => revision.assign(pointer, "offset"),
      repair: true,
      followsValues: false,
    });
  }
}

/**
 * One whose offset is stored goes where `new_at` says, or to the end of the file. One whose offset is fixed is written
 * there only in a new file: in any other it is a view of what is there already.
 */
export async function placeIslands(session: Session, islands: readonly Island[], isNewFile: boolean): Promise<void> {
  let bodyEnd: number | undefined;

  function place(island: Island, revision: Revision): void {
    const { tree } = session;
    const { space, end: size } = tree.root.stream;
    const { bits } = island;
    const put = (start: number, end: number, ...parts: Bits[]) =>
      revision.put("island", { space, start, end, content: joinBits(parts, bits.bitOrder), owner: tree.root });
    const zeros = (length: number) => zeroBits(Math.max(0, length), bits.bitOrder);
    const term = offsetOf(tree, island);
    if (!term) return;
    const stated = Number(integerIn(AS_IT_IS, term)) * 8;
    if (isNewFile && isFooter(island) && stated < (bodyEnd ??= size)) {
      const added = bodyEnd - stated;
      return put(bodyEnd, Math.min(size, bodyEnd + Math.max(0, bits.length - added)), bits, zeros(added - bits.length));
    }
    const whole = { ...bits, length: bits.bytes.length * 8 };
    const pointer = pointerToEnd(tree, island, isNewFile);
    if (pointer) {
      revision.assign(pointer, "offset");
      return put(size, size, whole);
    }
    const isThere = stated + bits.length <= size && bits.bytes.every((byte) => byte === 0);
    if (isNewFile && stated >= 0 && !isThere)
      put(Math.min(stated, size), Math.min(size, stated + whole.length), zeros(stated - size), whole);
  }

  for (const island of islands.toSorted((a, b) => Number(isFooter(a)) - Number(isFooter(b)))) {
    const { parentPath, field, bits } = island;
    if (!isNewFile && session.repairs && (field.newAt ?? field.aligned)) {
      await givePlace(session, { parentPath, field, bits });
      continue;
    }
    if (!isFooter(island)) await makeRoomForPointer(session, island, isNewFile);
    await session.apply({ repair: false, write: (revision) => place(island, revision) });
  }
}
