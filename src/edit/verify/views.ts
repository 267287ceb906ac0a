/** Tells two readings of the same bytes, which change together, from two things that happen to share bytes. */
import type { ArrayNode, FieldNode } from "../../decode/node";
import { containing } from "../../layout/walk";
import type { Tree } from "../../decode/tree/tree";
import type { Journal } from "../change/journal";
import type { Replacement, Stretch } from "../change/shifts";
import { anchorOf, lineage } from "../reach/seek";
import { fieldsIn, termOf } from "../repair/term";

const mayOverlap = containing(
  (part) => (part.kind === "field" && part.at !== undefined) || (part.kind === "struct" && part.def.isUnion),
);

/** What was written: a field, or the bits of some of an array's elements. */
interface Spot extends Stretch {
  readonly node: FieldNode;
}

function spotOf(node: FieldNode): Spot {
  return { node, start: node.start, end: node.end() };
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

function isRaw(node: FieldNode): boolean {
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
function isViewOf(written: Spot, other: FieldNode): boolean {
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

export type Side = "before" | "after";

/** The other readings of all that an edit wrote and repaired. */
export class Views {
  private readonly spots = new Map<string, Spot | undefined>();

  constructor(
    private readonly journal: Journal,
    private readonly after: Tree,
  ) {}

  has(node: FieldNode, side: Side): boolean {
    const { journal } = this;
    const isOf = (path: string) => {
      const spot = this.spotAt(path, side);
      return spot !== undefined && isViewOf(spot, node);
    };
    if (!mayOverlap(this.after.root.type)) return false;
    const isOfEdit = journal.written.some(isOf) || journal.repairs.some(({ path }) => isOf(path));
    return isOfEdit || (isRaw(node) && journal.neighbours.some(isOf));
  }

  /** The elements of an array that lie under something that was written through another field, where they are not one. */
  elementsIn(old: ArrayNode, now: ArrayNode): Replacement[] {
    if (!mayOverlap(this.after.root.type)) return [];
    return this.journal.written.flatMap((path) => {
      const [was, is] = [this.spotAt(path, "before"), this.spotAt(path, "after")];
      const isInSpace = was?.node.stream.space.id === old.content.space.id;
      if (!was || !is || !isInSpace || was.end < old.start || was.start > old.content.end) return [];
      if (lineage(is.node).some((node) => node.path === now.path) || !isViewOf(was, old)) return [];
      const from = old.indexAt(was.start);
      if (was.end >= old.content.end && is.end >= now.content.end) return { from, to: Infinity, count: 0 };
      const past = (array: ArrayNode, { start, end }: Spot) =>
        end > start ? Math.min(array.count(), array.indexAt(end - 1) + 1) : array.indexAt(end);
      const [to, count] = [past(old, was), past(now, is) - from];
      return count < 0 || (to - from === 1 && count === 1) ? [] : { from, to, count };
    });
  }

  private spotAt(path: string, side: Side): Spot | undefined {
    const key = `${side} ${path}`;
    if (!this.spots.has(key)) this.spots.set(key, this.findSpot(path, side));
    return this.spots.get(key);
  }

  private findSpot(path: string, side: Side): Spot | undefined {
    const own = side === "after" ? path : this.journal.pathBefore(path);
    const node = own === undefined ? undefined : (side === "after" ? this.after : this.journal.first).nodeAt(own);
    const [only, second] = this.journal.replacementsIn(path);
    if (node?.kind !== "array" || !only || second) return node && spotOf(node);
    const [start = 0, end = 0] = [only.from, side === "after" ? only.from + only.count : only.to].map(
      (index) => node.child(index)?.start ?? node.contentEnd(),
    );
    return { node, start, end };
  }
}
