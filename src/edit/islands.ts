/** Gives the positioned fields of something newly built their place. */
import { exact } from "../bytes/integer";
import { evaluate } from "../decode/evaluate";
import { joinPath } from "../decode/path";
import type { Tree } from "../decode/tree";
import type { Island } from "./builder";
import { givePlace } from "./move";
import { joinBits, zeroBits, type Bits } from "./patch";
import { EditRefused } from "./request";
import { Revision, type Assignment } from "./revision";
import type { Session } from "./session";
import { solve } from "./solve";
import { AS_IT_IS, integerIn, termOf, type Term } from "./term";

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
  const end = BigInt(tree.source.size);
  if (!term || (isNewFile && integerIn(AS_IT_IS, term) >= end)) return undefined;
  const solution = solve(term, end, AS_IT_IS, true);
  const isOwn = solution && (isNewFile || solution.node.path.startsWith(island.parentPath));
  return isOwn ? { node: solution.node, value: exact(solution.value) } : undefined;
}

/** An offset of variable length may grow as it is written, which moves the end of the file that it points to. */
async function makeRoomForPointer(session: Session, island: Island, isNewFile: boolean): Promise<void> {
  for (;;) {
    const pointer = await session.pace.run(() => pointerToEnd(session.tree, island, isNewFile));
    if (!pointer) return;
    const write = (revision: Revision) => revision.assign(pointer, "offset");
    const trial = new Revision();
    await session.pace.run(() => write(trial));
    if (trial.growthOf(pointer.node) <= 0) return;
    await session.apply({ write, repair: true, followsValues: false });
  }
}

/**
 * One whose offset is stored goes where `new_at` says, or to the end of the file. One whose offset is fixed is written there only in a new
 * file: in any other it is a view of what is there already.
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
