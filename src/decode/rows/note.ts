import type { Problem } from "../node";
import type { ParentNode } from "./family";

/**
 * A row that is no field: bytes that none claims, the unused end of a region, a field that could not be read, or
 * children that are still being read.
 */
export interface Note {
  readonly kind: "gap" | "tail" | "missing" | "reading";
  readonly parent: ParentNode;
  /** The index of the child that it precedes. */
  readonly before: number;
  readonly start: number;
  readonly end: number;
  readonly fault?: Problem;
}

/** No path holds this. */
const MARK = "[]";

export function noteId({ parent, kind, start, fault }: Note): string {
  return `${parent.path}${MARK}${kind} ${kind === "reading" ? "" : (fault?.path ?? start)}`;
}

/** The path of the field that a row is, or that it lies in if it is a note. */
export function pathOfId(id: string): string {
  return id.split(MARK)[0] ?? id;
}
