/** Adds, copies and removes an array's elements. */
import type { ArrayNode, FieldNode } from "../decode/node";
import { buildElements } from "./build";
import type { Given } from "./given";
import { placeIslands } from "./islands";
import { patchedBits, zeroBits } from "./patch";
import { EditRefused } from "./request";
import type { Session } from "./session";
import { elementStart, writeElements } from "./write";

export async function replaceElements(
  session: Session,
  array: ArrayNode,
  from: number,
  to: number,
  givens: readonly (Given | undefined)[],
): Promise<void> {
  const { bits, islands } = await session.pace.run(() => buildElements(array, from, elementStart(array, from), givens));
  const count = givens.length;
  await session.apply({
    write: (revision) => writeElements(revision, array, from, to, bits, count),
    renumbering: { array, from, to, count },
  });
  await placeIslands(session, islands, false);
}

/** The end; but before the last element where that one is what ends the array. */
export function appendIndex(array: ArrayNode): number {
  return array.type.repeat.kind === "until" ? Math.max(0, array.count() - 1) : array.count();
}

function arrayOf(element: FieldNode, action: string): ArrayNode {
  if (element.parent?.kind === "array") return element.parent;
  throw new EditRefused(element.path, `only an element of an array can be ${action}`);
}

export async function removeElement(session: Session, element: FieldNode): Promise<void> {
  const array = arrayOf(element, "removed");
  const [from, to] = [element.index, element.index + 1];
  await session.apply({
    write: (revision) => writeElements(revision, array, from, to, zeroBits(0, array.order.bitOrder), 0),
    renumbering: { array, from, to, count: 0 },
  });
}

/** The copy goes right after the element, and takes on the repairs that the element's own offsets get. */
export async function duplicateElement(session: Session, element: FieldNode): Promise<void> {
  const array = arrayOf(element, "duplicated");
  const { space } = array.content;
  const at = element.index + 1;
  await session.apply({
    write(revision) {
      const [start, end] = [element.start, element.end()];
      const inside = revision.inOrder(space).filter((change) => revision.liesIn(change, element, space, start, end));
      writeElements(revision, array, at, at, patchedBits(space.reader, start, end, inside, array.order.bitOrder), 1);
    },
    renumbering: { array, from: at, to: at, count: 1 },
  });
}
