import { isHidden } from "../../decode/display";
import type { FieldNode } from "../../decode/node";
import type { Attempts } from "./attempts";
import { isParent, type ParentNode } from "./family";
import { tailOf } from "./gaps";
import { missingFrom, type Note } from "./note";

/** Which part of the tree is shown. */
export interface Shape {
  isOpen(node: ParentNode): boolean;
  /** The indexes of an array's open elements, ascending, so that the others need not be looked at. */
  openElements(path: string): readonly number[];
  /** Where a filter hides some children, the indexes of the others, ascending. */
  shownChildren(parent: ParentNode): readonly number[] | undefined;
  gapsIn(parent: ParentNode): readonly Note[];
}

/** Children of one parent that are on consecutive rows, or one note. */
type Run = { readonly firstRow: number } & (
  { readonly parent: ParentNode; readonly index: number; readonly count: number } | { readonly note: Note }
);

/**
 * The open part of the tree as numbered rows. Its size follows the number of open nodes, not the number of rows: the
 * closed elements between two open ones are one run, however many they are.
 */
export class Outline {
  private readonly runs: Run[] = [];
  rowCount = 0;

  constructor(
    root: ParentNode,
    private readonly shape: Shape,
    private readonly attempts: Attempts,
  ) {
    this.addChildren(root);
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
  rowOf({ parent, index }: Pick<FieldNode, "parent" | "index">): number | undefined {
    for (const run of this.runs) {
      if ("note" in run || run.parent.path !== parent?.path) continue;
      if (index >= run.index && index < run.index + run.count) return run.firstRow + index - run.index;
    }
    return undefined;
  }

  rowOfNote(test: (note: Note) => boolean): number | undefined {
    return this.runs.find((run) => "note" in run && test(run.note))?.firstRow;
  }

  private addChildren(parent: ParentNode): void {
    const shown = this.shape.shownChildren(parent);
    if (shown) {
      for (const index of shown) this.addChild(parent, index);
      return;
    }
    const complete = this.attempts.try(() => parent.count());
    const count = complete ?? parent.knownCount;
    const special = parent.kind === "array" ? this.shape.openElements(parent.path) : Array(count).keys();
    const stops = [
      ...[...missingFrom(parent), ...this.shape.gapsIn(parent)].map((note) => ({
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
    if (isParent(child) && this.shape.isOpen(child)) this.addChildren(child);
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
