import type { Problem } from "../../decode/node";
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

/** The fields that could not be read. A fault of the parent itself is on its own row, unless it is the root. */
export function missingFrom(parent: ParentNode): Note[] {
  return parent.faults
    .filter(({ path }) => path !== parent.path || !parent.parent)
    .map((fault) => {
      const [start, end] = [fault.offset * 8, (fault.offset + fault.length) * 8];
      return { kind: "missing", parent, before: parent.knownCount, start, end, fault };
    });
}
