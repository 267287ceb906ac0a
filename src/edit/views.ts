/** Tells two readings of the same bytes, which change together, from two things that happen to share bytes. */
import type { FieldNode } from "../decode/node";
import { isPositioned } from "../decode/survey";
import { lineage } from "./seek";
import { fieldsIn, termOf } from "./term";
import type { Stretch } from "./touched";

/** What was written: a field, or the bits of some of an array's elements. */
export interface Spot extends Stretch {
  readonly node: FieldNode;
}

export function spotOf(node: FieldNode): Spot {
  return { node, start: node.start, end: node.end() };
}

/** The positioned field or the root that a node is read in sequence from. */
export function anchorOf(node: FieldNode): FieldNode {
  let at = node;
  while (at.parent && !isPositioned(at)) at = at.parent;
  return at;
}

const holds = (outer: Stretch, inner: Stretch) => outer.start <= inner.start && inner.end <= outer.end;
const isSameRange = (a: Stretch, b: Stretch) => a.start === b.start && a.end === b.end;
const declarationOf = (node: FieldNode) => (node.kind === "padding" ? undefined : node.field);

/** What is empty meets whatever it borders on. */
function meets(a: Stretch, b: Stretch): boolean {
  const isEmpty = a.start === a.end || b.start === b.end;
  return isEmpty ? a.start <= b.end && b.start <= a.end : a.start < b.end && b.start < a.end;
}

/** The layout, and not a number in the file, puts it where it is. */
function isOverlay(anchor: FieldNode): boolean {
  const { scope } = anchor;
  const offset = anchor.kind === "padding" || anchor.kind === "computed" ? undefined : anchor.field?.at?.offset;
  return offset !== undefined && scope !== undefined && fieldsIn(termOf(offset, scope)).length === 0;
}

export function isRaw(node: FieldNode): boolean {
  if (node.kind === "scalar") return node.type.kind === "bytes";
  const element = node.kind === "array" ? node.type.element : undefined;
  return element?.kind === "int" && element.bits === 8 && !element.enum;
}

function areUnionMembers(a: FieldNode, b: FieldNode): boolean {
  const inUnions = (node: FieldNode) =>
    lineage(node).filter(({ parent }) => parent?.kind === "struct" && parent.type.def.isUnion);
  const others = inUnions(b);
  return inUnions(a).some((one) =>
    others.some((other) => one.parent?.path === other.parent?.path && one.path !== other.path),
  );
}

/** Both as they lie in the innermost space that they have in common. */
function inOneSpace(written: Spot, other: FieldNode): [Spot, Spot] | undefined {
  const around = lineage(written.node);
  for (const each of lineage(other)) {
    const peer = around.find(({ stream }) => stream.space.id === each.stream.space.id);
    if (peer) return [peer === written.node ? written : spotOf(peer), spotOf(each)];
  }
  return undefined;
}

/**
 * Whether `other` is meant to change with what was written. It is in a union; where the layout lays one over the other;
 * where it is raw bytes around it; and where one is an entry of a table, and the other points at just that entry.
 */
export function isViewOf(written: Spot, other: FieldNode): boolean {
  if (areUnionMembers(written.node, other)) return true;
  const [own, seen] = inOneSpace(written, other) ?? [];
  if (!own || !seen) return false;
  const [ownAnchor, seenAnchor] = [anchorOf(own.node), anchorOf(seen.node)];
  if (ownAnchor.path === seenAnchor.path || !meets(own, seen)) return false;
  if (isOverlay(ownAnchor) || isOverlay(seenAnchor)) return true;
  const { parent } = seen.node;
  const raw = parent && isRaw(parent) ? spotOf(parent) : seen;
  if (isRaw(raw.node) && holds(raw, own) && !(isRaw(own.node) && isSameRange(raw, own) && seenAnchor.parent))
    return true;
  if (!isSameRange(spotOf(own.node), seen) || declarationOf(ownAnchor) === declarationOf(seenAnchor)) return false;
  const isTableOf = (table: FieldNode, entry: FieldNode) =>
    table.kind !== "scalar" &&
    holds(spotOf(table), spotOf(entry)) &&
    (table.kind === "array" || !table.parent || !isSameRange(spotOf(table), spotOf(entry)));
  return isTableOf(ownAnchor, seenAnchor) || isTableOf(seenAnchor, ownAnchor);
}
