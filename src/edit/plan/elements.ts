/** Adds, copies and removes an array's elements, with the positioned fields that they own. */
import type { ArrayNode, FieldNode, StoredNode } from "../../decode/node";
import { joinPath } from "../../decode/path";
import { containing } from "../../layout/walk";
import { isPositioned } from "../../decode/problems/survey";
import { Walk } from "../../decode/walk";
import { subexpressions } from "../../layout/expression";
import { buildElements } from "../build/builder";
import type { Given } from "../build/given";
import { patchedBits, zeroBits } from "../change/patch";
import { elementStart, looseChange, writeElements } from "../change/revision";
import { holdsPositioned, lineage } from "../reach/seek";
import { isFixed } from "../repair/offsets";
import { fieldsIn, termOf } from "../repair/term";
import { EditRefused } from "../request";
import { givePlace, placeIslands } from "./placing";
import type { Session } from "./session";

const holdsOwned = containing((part) => part.kind === "field" && part.owned === true);

/** The positioned fields that some elements own, outermost first. */
async function ownedBy(session: Session, array: ArrayNode, from: number, to: number): Promise<StoredNode[]> {
  const owned: StoredNode[] = [];
  const enter = (node: FieldNode) => {
    if (node.kind === "computed" || node.kind === "padding") return undefined;
    if (isPositioned(node) && !node.field?.owned) return undefined;
    if (isPositioned(node)) owned.push(node);
    return node.kind !== "scalar" && holdsOwned(node.type) ? 0 : undefined;
  };
  for (let index = from; index < to && holdsOwned(array.type); index++) {
    const element = await session.pace.run(() => array.child(index));
    const walk = element && new Walk(element, { enter });
    await session.pace.run(() => walk?.run());
  }
  return owned;
}

/** Those with bytes that lie neither in the elements themselves nor in another of them. */
function withOwnBytes(owned: readonly StoredNode[], array: ArrayNode, from: number, to: number): StoredNode[] {
  const [start, end] = [elementStart(array, from), array.child(to - 1)?.end() ?? 0];
  const reach = new Map<string, number>();
  return owned
    .toSorted((a, b) => a.start - b.start || b.end() - a.end())
    .filter((node) => {
      const { id } = node.stream.space;
      const isInElements = id === array.content.space.id && node.start >= start && node.end() <= end;
      const isApart = !isInElements && node.end() > Math.max(node.start, reach.get(id) ?? 0);
      if (isApart) reach.set(id, node.end());
      return isApart;
    });
}

export async function replaceElements(
  session: Session,
  array: ArrayNode,
  from: number,
  to: number,
  givens: readonly (Given | undefined)[],
): Promise<void> {
  const { run } = session.pace;
  const { bits, islands } = await run(() => buildElements(array, from, elementStart(array, from), givens));
  const owned = session.repairs ? await ownedBy(session, array, from, to) : [];
  const leaving = owned.length > 0 ? await run(() => withOwnBytes(owned, array, from, to)) : [];
  const count = givens.length;
  await session.apply({
    write(revision) {
      writeElements(revision, array, from, to, bits, count);
      for (const node of leaving) {
        const nothing = zeroBits(0, node.order.bitOrder);
        revision.put(`owned ${node.path}`, looseChange(array, node.start, node.end(), nothing, node.stream.space));
      }
    },
    renumbering: { array, from, to, count },
  });
  await placeIslands(session, islands, false);
  for (const { parentPath, field } of from > 0 ? islands : []) {
    const inElement = joinPath(parentPath, field.name)
      .slice(array.path.length)
      .replace(/^\[\d+]/, "");
    session.journal.neighbours.push(joinPath(array.path, from - 1) + inElement);
  }
}

/** The end; but before the last element where its value is what ends the array. */
export function appendIndex(array: ArrayNode): number {
  const { repeat } = array.type;
  const parts = repeat.kind === "until" ? [...subexpressions(repeat.test)] : [];
  return parts.some((part) => part.kind === "context" && part.name === "it")
    ? Math.max(0, array.count() - 1)
    : array.count();
}

function arrayOf(element: FieldNode, action: string): ArrayNode {
  if (element.parent?.kind === "array") return element.parent;
  throw new EditRefused(element.path, `only an element of an array can be ${action}`);
}

export async function removeElement(session: Session, element: FieldNode): Promise<void> {
  await replaceElements(session, arrayOf(element, "removed"), element.index, element.index + 1, []);
}

/** Whether the field lies outside an element, at an offset that the element stores. */
function isPointedOutOf(element: FieldNode, node: StoredNode): boolean {
  const offset = node.field?.at?.offset;
  const isOutside = node.start < element.start || node.start > element.end();
  if (!offset || !node.scope || node.stream.space !== element.stream.space || !isOutside) return false;
  return fieldsIn(termOf(offset, node.scope)).some((field) => lineage(field).some(({ path }) => path === element.path));
}

/** A copy shares what its original points to. An offset that counts from its own place would lead elsewhere. */
async function verifySharing({ tree, pace }: Session, array: ArrayNode, index: number): Promise<void> {
  const [original, copy] = await pace.run(() => [array.child(index), array.child(index + 1)]);
  if (!original || !copy || !holdsPositioned(array.type)) return;
  const enter = (node: FieldNode) => {
    if (node.kind === "computed" || node.kind === "padding") return undefined;
    if (!isPositioned(node)) return node.kind !== "scalar" && holdsPositioned(node.type) ? 0 : undefined;
    if (node.field?.owned || !isPointedOutOf(original, node)) return undefined;
    if (tree.nodeAt(copy.path + node.path.slice(original.path.length))?.start === node.start) return undefined;
    throw new EditRefused(original.path, `cannot be duplicated: the copy's offset would not lead to ${node.path}`);
  };
  const walk = new Walk(original, { enter });
  await pace.run(() => walk.run());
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
  const grown = await session.pace.run(() => session.tree.nodeAt(array.path));
  if (grown?.kind !== "array" || !session.repairs) return;
  await verifySharing(session, grown, element.index);
  for (const node of await ownedBy(session, grown, at, at + 1)) {
    const { parent, field } = node;
    if (await session.pace.run(() => isFixed(node)))
      throw new EditRefused(node.path, "is fixed where it is, so it cannot be copied");
    const hasBytes = await session.pace.run(() => node.end() > node.start);
    if (parent && field && hasBytes) await givePlace(session, { parentPath: parent.path, field });
  }
}
