import { isParent, knownChildren, type ParentNode } from "./family";
import type { Note } from "./note";

interface Gap {
  readonly start: number;
  readonly end: number;
}

/** The end of a region that its content does not use. */
export function tailOf(parent: ParentNode): Note | undefined {
  if (!parent.region) return undefined;
  const [start, end] = [parent.contentEnd(), parent.content.end];
  return end - start >= 8 ? { kind: "tail", parent, before: parent.count(), start, end } : undefined;
}

/** The row of a stretch of the file that no field claims: in the innermost field around it, before what follows it. */
export function placeGap(parent: ParentNode, gap: Gap): Note {
  const { start, end } = gap;
  const count = parent.count();
  const tail = tailOf(parent);
  if (tail && start >= tail.start) return tail;
  const next =
    parent.kind === "array"
      ? parent.child(parent.indexAt(start))
      : [...knownChildren(parent)]
          .filter((child) => child.kind !== "computed" && child.stream.space.id === "" && child.end() > start)
          .sort((a, b) => a.start - b.start)[0];
  if (next && next.start <= start && isParent(next) && next.content.space.id === "") return placeGap(next, gap);
  return { kind: "gap", parent, before: next?.index ?? count, start, end };
}
