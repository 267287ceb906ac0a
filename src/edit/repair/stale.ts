/** Finds the stored values that follow from others, and that an edit has left behind. */
import { type Check, checkScope, checksOf, runCheck } from "../../decode/problems/checks";
import type { ByteRange, FieldNode, StoredNode, Value } from "../../decode/node";
import { containing, remembered } from "../../layout/walk";
import type { Tree } from "../../decode/tree/tree";
import { equal, storedRange } from "../../decode/program/values";
import { insertedLength, type Splice } from "../../document/change";
import { PieceTree } from "../../document/tree";
import type { Expr } from "../../layout/expression";
import type { Type } from "../../layout/model";
import type { Journal } from "../change/journal";
import { runsMeeting, type Stretch, touchedRuns } from "../change/shifts";
import { footprintsOf, indexesWhere } from "../reach/footprints";
import { BYTES, HERE, Mentions, mentionsAny, PLACE } from "../reach/mentions";
import { childrenUpTo, holdsPositioned, type Pace, seek } from "../reach/seek";
import { fieldsIn, partsOf, type Term, termOf } from "./term";

export interface Stale {
  readonly node: StoredNode;
  readonly expected: Value;
}

/** What has been written since stale values were last looked for. */
export interface Recent {
  readonly sizeBefore: number;
  readonly stepsBefore: number;
  readonly changes: Splice[];
  /** The names of the fields that were written, and of all those around them. */
  readonly names: Set<string>;
}

/** The edit so far, seen from the tree after it. */
interface Edited {
  readonly journal: Journal;
  readonly after: Tree;
  readonly recent: Recent;
}

const holdsDerived = containing((part) => part.kind === "field" && (part.derived ?? part.update) !== undefined);

function expectedOf(node: FieldNode | undefined): Check | undefined {
  if (!node || node.kind === "computed" || node.kind === "padding") return undefined;
  const [update, scope] = [node.field?.update, checkScope(node)];
  if (update && scope) return runCheck(node, "derived", { expr: update, text: "" }, scope);
  return checksOf(node).find(({ kind }) => kind === "derived");
}

/** Whether a value takes a checksum or a transform to work out, and nothing that it is made from was touched. */
export function hasUntouchedDigest(node: StoredNode, formula: Expr, runs: readonly Stretch[]): boolean {
  const scope = checkScope(node);
  const parts = scope ? [...partsOf(termOf(formula, scope))] : [];
  const isTouched = ({ space, start, end }: ByteRange) => runsMeeting(runs, space, start, end).length > 0;
  const mayHaveChanged = (part: Term) => {
    if (part.kind === "digest") return part.ranges.some(isTouched);
    return part.kind === "field" ? isTouched(storedRange(part.node)) : "nodes" in part || part.kind === "cursor";
  };
  return parts.some(({ kind }) => kind === "digest") && !isTouched(storedRange(node)) && !parts.some(mayHaveChanged);
}

/** Whether the user typed into a field that an `update` is made from. */
function hasTypedSource(node: StoredNode, journal: Journal): boolean {
  const [update, scope] = [node.field?.update, checkScope(node)];
  const sources = update && scope ? fieldsIn(termOf(update, scope)) : [];
  return sources.some(({ path }) => path !== node.path && journal.typedInto(path) !== undefined);
}

function staleValue(node: StoredNode, formula: Expr, journal: Journal, runs: readonly Stretch[]): Value | undefined {
  const now = hasUntouchedDigest(node, formula, runs) ? undefined : expectedOf(node);
  if (!now || now.holds || now.expected === undefined) return undefined;
  const path = journal.pathBefore(node.path);
  const was = expectedOf(path === undefined ? undefined : journal.first.nodeAt(path));
  const wasWrongAlike = was && !was.holds && was.expected !== undefined && equal(was.expected, now.expected);
  return wasWrongAlike && !hasTypedSource(node, journal) ? undefined : now.expected;
}

export async function findStale(edited: Edited, pace: Pace): Promise<Stale[]> {
  const { journal, after, recent } = edited;
  if (!holdsDerived(after.root.type) || recent.changes.length === 0) return [];
  const runs = touchedRuns(recent.sizeBefore, PieceTree.ofFile(recent.sizeBefore).apply(recent.changes));
  const mentions = Mentions.of(after.layout, "derived");
  const isResized = recent.changes.some((splice) => insertedLength(splice) !== splice.to - splice.from);
  const names = mentions.withAliases([...recent.names, BYTES, ...(isResized ? [PLACE, HERE] : [])]);
  const reaches = remembered((type: Type) => holdsPositioned(type) || mentions.reaches(type, names));
  const isNamed = remembered((expr: Expr) => mentionsAny([expr], names));
  // In a union, or under a positioned field, bytes change without being named.
  const liesNearChange = ({ parent }: StoredNode) =>
    !parent?.parent || runsMeeting(runs, parent.stream.space, parent.start, parent.end()).length > 0;
  const membersOf = childrenUpTo((member) => member.kind === "field" && holdsDerived(member));
  const stale = new Map<string, Stale>();
  await seek(after, pace, (node) => {
    if (node.kind === "padding" || node.kind === "computed") return undefined;
    const derived = node.parent?.kind === "struct" ? (node.field?.derived?.expr ?? node.field?.update) : undefined;
    const isSuspect = derived && (isNamed(derived) || liesNearChange(node));
    const expected = isSuspect ? staleValue(node, derived, journal, runs) : undefined;
    if (expected !== undefined) stale.set(node.path, { node, expected });
    if (node.kind === "scalar" || !holdsDerived(node.type)) return undefined;
    const footprints = footprintsOf(node, journal.footprints)?.list;
    if (footprints) return indexesWhere(footprints, ({ step }) => step > recent.stepsBefore);
    if (!node.parent || reaches(node.type)) return node.kind === "struct" ? membersOf(node) : 0;
    const meeting = runsMeeting(runs, node.stream.space, node.start, node.region?.end ?? node.stream.end);
    if (meeting.length === 0) return undefined;
    if (node.kind === "struct") return membersOf(node);
    if (node.content.space.origin) return 0;
    const indexes = new Set<number>();
    for (const { start, end } of meeting) {
      const last = node.indexAt(end);
      for (let index = node.indexAt(start - 1); index <= last; index++) indexes.add(index);
    }
    return [...indexes];
  });
  return [...stale.values()];
}
