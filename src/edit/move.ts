/** Gives a positioned field bytes of its own at another place: one that is new, a copy, or has outgrown the old. */
import { exact } from "../bytes/integer";
import { checkScope } from "../decode/checks";
import { sizeFrom } from "../decode/evaluate";
import type { Scope, StoredNode, StructNode } from "../decode/node";
import { joinPath } from "../decode/path";
import type { Tree } from "../decode/tree";
import type { Field } from "../layout/model";
import { alignmentOf } from "./fill";
import { bitsOf, growthOf, zeroBits, type Bits } from "./patch";
import { EditRefused } from "./request";
import { looseChange, Revision, type Assignment } from "./revision";
import { lineage } from "./seek";
import type { Session } from "./session";
import { solve } from "./solve";
import { AS_IT_IS, termOf } from "./term";

export interface Placing {
  readonly parentPath: string;
  readonly field: Field;
  /** A new field's bytes. Without them, it takes those that it points at. */
  readonly bits?: Bits;
  /** Whether the bytes that it points at are cleared, and it goes to the end of its region, not of the file. */
  readonly isMove?: boolean;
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
    const solution = term && solve(term, BigInt((position - origin) / 8), AS_IT_IS, true);
    if (!solution) throw new EditRefused(this.path, "needs a place of its own, but no field can say where that is");
    return { node: solution.node, value: exact(solution.value) };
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
  // An offset of variable length may grow as it is written, and so move what it points at.
  const pointer = await run(() => {
    const trial = new Revision();
    const first = slot.pointerTo(start);
    trial.assign(first);
    return first.node.start < start ? slot.pointerTo(start + trial.growthOf(first.node)) : first;
  });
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
