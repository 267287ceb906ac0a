/** Which rows the field view has: the open part of the tree, and notes on what is no field. */
import type { Clock } from "../decode/clock";
import { isHidden } from "../decode/display";
import type { FieldNode, Problem } from "../decode/node";
import { isAnonymous } from "../decode/path";
import type { Tree } from "../decode/tree/tree";
import { ancestors, isParent, knownChildren, type ParentNode } from "./family";
import type { TreeFilter } from "./search";
import type { View } from "./row";

/** Gives slow reads a moment, and remembers those that did not finish, so that the rest can be shown meanwhile. */
export class Attempts {
  readonly unfinished: (() => unknown)[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly milliseconds: number,
  ) {}

  /** Undefined where `work` needs longer. Each that does halves the time for the rest, which bounds the total. */
  try<T>(work: () => T): T | undefined {
    const result = this.clock.slice(this.milliseconds / 2 ** this.unfinished.length, work);
    if (!result) this.unfinished.push(work);
    return result?.value;
  }
}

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
function missingFrom(parent: ParentNode): Note[] {
  return parent.faults
    .filter(({ path }) => path !== parent.path || !parent.parent)
    .map((fault) => {
      const [start, end] = [fault.offset * 8, (fault.offset + fault.length) * 8];
      return { kind: "missing", parent, before: parent.knownCount, start, end, fault };
    });
}

interface Gap {
  readonly start: number;
  readonly end: number;
}

/** The end of a region that its content does not use. */
function tailOf(parent: ParentNode): Note | undefined {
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

/** About two screens. */
const DEFAULT_ROWS = 72;

function isList(node: ParentNode): boolean {
  const first = node.kind === "array" && node.knownCount > 0 ? node.child(0) : undefined;
  return first !== undefined && !isParent(first);
}

/**
 * The paths to open below `top`, level by level, as far as `budget` rows allow. What `isFree` names opens at any size.
 * Of an array's elements, all open or only the first.
 */
function openWithin(top: ParentNode, budget: number, attempts: Attempts, isFree: (node: ParentNode) => boolean) {
  const sizeOf = (node: ParentNode) => attempts.try(() => node.count()) ?? Infinity;
  const open = [top];
  for (const parent of open) {
    sizeOf(parent);
    const isLong = parent.kind === "array" && parent.knownCount > budget;
    const first = isLong ? parent.child(0) : undefined;
    let children = (first ? [first] : [...knownChildren(parent)]).filter(isParent);
    if (parent.kind === "array" && children.reduce((rows, child) => rows + sizeOf(child), 0) > budget)
      children = children.slice(0, 1).filter((child) => child.kind === "struct");
    for (const child of children) {
      const size = sizeOf(child);
      if (isHidden(child) || (!isFree(child) && (size > budget || isList(child)))) continue;
      if (size <= budget) budget -= size;
      open.push(child);
    }
  }
  return open.map((node) => node.path);
}

/** What a file opens with: its top-level structs, an array that ends it, and then whatever fits. */
export function defaultExpansion(root: ParentNode, attempts: Attempts): string[] {
  const isFree = (node: ParentNode) =>
    (node.depth === 1 && (node.kind === "struct" || node === root.child(root.knownCount - 1))) || isAnonymous(node);
  return openWithin(root, DEFAULT_ROWS, attempts, isFree);
}

/** What "expand everything inside" opens. */
export function fullExpansion(top: ParentNode, budget: number, attempts: Attempts): string[] {
  return openWithin(top, budget, attempts, () => false);
}

/** The open elements of each array, from the paths of all that is open. */
function elementsByArray(openPaths: Iterable<string>): Map<string, number[]> {
  const arrays = new Map<string, number[]>();
  for (const path of openPaths) {
    const [, array, index] = /^(.*)\[(\d+)\]$/s.exec(path) ?? [];
    if (array === undefined) continue;
    const indexes = arrays.get(array) ?? [];
    arrays.set(array, indexes);
    indexes.push(Number(index));
  }
  return arrays;
}

export interface Surroundings {
  /** What is open until the user says otherwise. */
  readonly openByDefault: readonly string[];
  /** The rows of gaps, by the path of the field that they lie in. */
  readonly gaps: ReadonlyMap<string, readonly Note[]>;
  readonly filter?: TreeFilter;
}

export function openPathsOf(view: View, { openByDefault, filter }: Surroundings): Set<string> {
  const open = new Set([...(filter?.shown.keys() ?? openByDefault), ...view.revealed]);
  for (const [path, isOpen] of view.toggled) {
    if (isOpen) open.add(path);
    else open.delete(path);
  }
  return open;
}

/** Children of one parent that are on consecutive rows, or one note. */
type Run = { readonly firstRow: number } & (
  { readonly parent: ParentNode; readonly index: number; readonly count: number } | { readonly note: Note }
);

/**
 * The open part of the tree as numbered rows. Its size follows the number of open nodes, not the number of rows: the
 * closed elements between two open ones are one run, however many they are.
 */
export class Listing {
  readonly open: ReadonlySet<string>;
  rowCount = 0;
  private readonly runs: Run[] = [];
  /** The indexes of each array's open elements, so that the others need not be looked at. */
  private readonly openElements: ReadonlyMap<string, readonly number[]>;

  constructor(
    private readonly tree: Tree,
    view: View,
    private readonly surroundings: Surroundings,
    private readonly attempts: Attempts,
  ) {
    this.open = openPathsOf(view, surroundings);
    this.openElements = elementsByArray(this.open);
    this.addChildren(tree.root);
  }

  at(row: number): FieldNode | Note | undefined {
    if (row < 0 || row >= this.rowCount) return undefined;
    let [low, high] = [0, this.runs.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.runs[middle]?.firstRow ?? Infinity) <= row) low = middle;
      else high = middle - 1;
    }
    const run = this.runs[low];
    return run && ("note" in run ? run.note : run.parent.child(run.index + row - run.firstRow));
  }

  /** Undefined where the node is hidden. */
  private rowOf({ parent, index }: Pick<FieldNode, "parent" | "index">): number | undefined {
    for (const run of this.runs) {
      if ("note" in run || run.parent.path !== parent?.path) continue;
      if (index >= run.index && index < run.index + run.count) return run.firstRow + index - run.index;
    }
    return undefined;
  }

  /** The number of the row with this id or, where that is hidden, of the nearest field around it that is not. */
  locate(id: string): number | undefined {
    const path = pathOfId(id);
    const noteRow =
      path === id ? undefined : this.runs.find((run) => "note" in run && noteId(run.note) === id)?.firstRow;
    const node = this.tree.nodeAt(path);
    const candidates: FieldNode[] = node ? [node, ...ancestors(node)] : [];
    return candidates.reduce((row, candidate) => row ?? this.rowOf(candidate), noteRow);
  }

  private addChildren(parent: ParentNode): void {
    const shown = this.surroundings.filter?.shown.get(parent.path);
    if (shown) {
      for (const index of shown) this.addChild(parent, index);
      return;
    }
    const complete = this.attempts.try(() => parent.count());
    const count = complete ?? parent.knownCount;
    const special = parent.kind === "array" ? (this.openElements.get(parent.path) ?? []) : Array(count).keys();
    const stops = [
      ...[...missingFrom(parent), ...(this.surroundings.gaps.get(parent.path) ?? [])].map((note) => ({
        index: Math.min(note.before, count),
        note,
      })),
      ...Array.from(special, (index) => ({ index, note: undefined })).filter(({ index }) => index < count),
    ].sort((a, b) => a.index - b.index);

    let next = 0;
    for (const { index, note } of stops) {
      this.addRun(parent, next, index - next);
      if (note) this.addNote(note);
      else this.addChild(parent, index);
      next = note ? index : index + 1;
    }
    this.addRun(parent, next, count - next);

    const tail = complete === undefined ? undefined : this.attempts.try(() => tailOf(parent));
    if (tail) this.addNote(tail);
    if (complete !== undefined) return;
    const reached = parent.kind === "array" ? parent.indexedTo : parent.start;
    this.addNote({ kind: "reading", parent, before: count, start: reached, end: reached });
  }

  private addChild(parent: ParentNode, index: number): void {
    const child = parent.child(index);
    if (!child || isHidden(child) || (child.kind === "padding" && child.end() === child.start)) return;
    this.addRun(parent, index, 1);
    if (isParent(child) && this.open.has(child.path)) this.addChildren(child);
  }

  private addRun(parent: ParentNode, index: number, count: number): void {
    if (count <= 0) return;
    this.runs.push({ firstRow: this.rowCount, parent, index, count });
    this.rowCount += count;
  }

  private addNote(note: Note): void {
    this.runs.push({ firstRow: this.rowCount++, note });
  }
}
