/** Finds the stored values that follow from others, and that an edit has left behind. */
import { checkScope, checksOf } from "../decode/checks";
import type { ByteRange, FieldNode, Space, StoredNode, Value } from "../decode/node";
import { containing, remembered } from "../decode/reach";
import type { Tree } from "../decode/tree";
import { equal, storedRange } from "../decode/values";
import { insertedLength, pieceLength, type Splice } from "../document/change";
import { PieceTree } from "../document/tree";
import type { Expr } from "../layout/expression";
import type { Type } from "../layout/model";
import { BYTES, Mentions, mentionsAny, PLACE } from "./mentions";
import { seek, type Pace } from "./seek";
import { partsOf, termOf, type Term } from "./term";

export interface Stale {
  readonly node: StoredNode;
  readonly expected: Value;
}

/** What has been written since stale values were last looked for. */
export interface Recent {
  readonly sizeBefore: number;
  readonly changes: Splice[];
  /** The names of the fields that were written, and of all those around them. */
  readonly names: Set<string>;
}

/** The edit so far, seen from the tree after it. */
export interface Edited {
  readonly before: Tree;
  readonly after: Tree;
  readonly recent: Recent;
  /** The path that a node had before; undefined for one that is new. */
  pathBefore(path: string): string | undefined;
}

interface Stretch {
  readonly start: number;
  readonly end: number;
}

const holdsDerived = containing((part) => part.kind === "field" && part.derived !== undefined);
const holdsPositioned = containing((part) => part.kind === "field" && part.at !== undefined);

/** The bits that are new, in order; where bytes were only removed, an empty run. */
function touchedRuns({ sizeBefore, changes }: Recent): Stretch[] {
  const runs: Stretch[] = [];
  let [at, expected] = [0, 0];
  for (const piece of PieceTree.ofFile(sizeBefore).apply(changes).pieces()) {
    const end = at + pieceLength(piece);
    if (piece.kind !== "file") runs.push({ start: at * 8, end: end * 8 });
    else if (piece.offset !== expected) runs.push({ start: at * 8, end: at * 8 });
    if (piece.kind === "file") expected = piece.offset + piece.length;
    at = end;
  }
  return expected === sizeBefore ? runs : [...runs, { start: at * 8, end: at * 8 }];
}

function runsMeeting(runs: readonly Stretch[], space: Space, start: number, end: number): Stretch[] {
  if (space.origin) return runsMeeting(runs, space.origin.space, space.origin.start, space.origin.end);
  let low = 0;
  for (let high = runs.length; low < high;) {
    const middle = (low + high) >>> 1;
    if ((runs[middle]?.end ?? 0) < start) low = middle + 1;
    else high = middle;
  }
  let high = low;
  while ((runs[high]?.start ?? Infinity) <= end && high < runs.length) high++;
  return runs.slice(low, high);
}

function expectedOf(node: FieldNode | undefined): { holds: boolean; expected?: Value } | undefined {
  return node && checksOf(node).find(({ kind }) => kind === "derived");
}

/** Whether a value takes a checksum or a transform to work out, and nothing that it is made from was touched. */
function isCostlyAndUntouched(node: StoredNode, term: Term, runs: readonly Stretch[]): boolean {
  const parts = [...partsOf(term)];
  const isTouched = ({ space, start, end }: ByteRange) => runsMeeting(runs, space, start, end).length > 0;
  const mayHaveChanged = (part: Term) => {
    if (part.kind === "digest") return part.ranges.some(isTouched);
    return part.kind === "field" ? isTouched(storedRange(part.node)) : "nodes" in part || part.kind === "cursor";
  };
  return parts.some(({ kind }) => kind === "digest") && !isTouched(storedRange(node)) && !parts.some(mayHaveChanged);
}

function staleValue(node: StoredNode, derived: Expr, edited: Edited, runs: readonly Stretch[]): Value | undefined {
  const scope = checkScope(node);
  const now = scope && !isCostlyAndUntouched(node, termOf(derived, scope), runs) ? expectedOf(node) : undefined;
  if (!now || now.holds || now.expected === undefined) return undefined;
  const path = edited.pathBefore(node.path);
  const was = expectedOf(path === undefined ? undefined : edited.before.nodeAt(path));
  const wasWrongAlike = was && !was.holds && was.expected !== undefined && equal(was.expected, now.expected);
  return wasWrongAlike ? undefined : now.expected;
}

export async function findStale(edited: Edited, pace: Pace): Promise<Stale[]> {
  const { after, recent } = edited;
  if (!holdsDerived(after.root.type) || recent.changes.length === 0) return [];
  const runs = touchedRuns(recent);
  const mentions = Mentions.of(after.layout, "derived");
  const isResized = recent.changes.some((splice) => insertedLength(splice) !== splice.to - splice.from);
  const names = mentions.withAliases([...recent.names, BYTES, ...(isResized ? [PLACE] : [])]);
  const reaches = remembered((type: Type) => holdsPositioned(type) || mentions.reaches(type, names));
  const isNamed = remembered((expr: Expr) => mentionsAny([expr], names));
  // In a union, or under a positioned field, bytes change without being named.
  const liesNearChange = ({ parent }: StoredNode) =>
    !parent?.parent || runsMeeting(runs, parent.stream.space, parent.start, parent.end()).length > 0;
  const stale = new Map<string, Stale>();
  await seek(after, pace, (node) => {
    if (node.kind === "padding" || node.kind === "computed") return undefined;
    const derived = node.parent?.kind === "struct" ? node.field?.derived?.expr : undefined;
    const isSuspect = derived && (isNamed(derived) || liesNearChange(node));
    const expected = isSuspect ? staleValue(node, derived, edited, runs) : undefined;
    if (expected !== undefined) stale.set(node.path, { node, expected });
    if (node.kind === "scalar" || !holdsDerived(node.type)) return undefined;
    if (!node.parent || reaches(node.type)) return 0;
    const meeting = runsMeeting(runs, node.stream.space, node.start, node.region?.end ?? node.stream.end);
    if (meeting.length === 0) return undefined;
    if (node.kind === "struct" || node.content.space.origin) return 0;
    const indexes = new Set<number>();
    for (const { start, end } of meeting) {
      const last = node.indexAt(end);
      for (let index = node.indexAt(start - 1); index <= last; index++) indexes.add(index);
    }
    return [...indexes];
  });
  return [...stale.values()];
}
