import { insertedLength, type Piece } from "../../document/change";
import { stepsOf, type History, type Step } from "../../document/history";
import type { Extent } from "../../document/piece";
import { mapPosition } from "../../document/position";

/** One splice of one step. */
export interface Change {
  readonly label: string;
  /** Counted from 0, in the order of doing. */
  readonly stepIndex: number;
  /** False for the later splices of a step, such as its repairs. */
  readonly isFirst: boolean;
  readonly isUndone: boolean;
  readonly before: readonly Piece[];
  readonly after: readonly Piece[];
  /** Where its bytes are now, or for an undone change, where they would go. */
  readonly place: Extent;
}

/** The splices of all steps, the latest step first. Only those that are asked for are worked out. */
export class ChangeList {
  readonly count: number;
  readonly doneCount: number;
  private readonly steps: readonly Step[];
  /** For each step, the row of its first splice. */
  private readonly firstRows: readonly number[];

  constructor({ past, future }: History) {
    this.doneCount = past?.count ?? 0;
    this.steps = [...stepsOf(past).reverse(), ...stepsOf(future)];
    let rows = (this.count = this.steps.reduce((sum, step) => sum + step.changes.length, 0));
    this.firstRows = this.steps.map((step) => (rows -= step.changes.length));
  }

  at(row: number): Change | undefined {
    const stepIndex = this.firstRows.findIndex((first) => first <= row);
    const index = row - (this.firstRows[stepIndex] ?? 0);
    const step = this.steps[stepIndex];
    const splice = step?.changes[index];
    if (!step || !splice) return undefined;

    const isUndone = stepIndex >= this.doneCount;
    const undoneBefore = this.steps.slice(this.doneCount, stepIndex).reverse();
    const toNow = isUndone
      ? [step.inverse.slice(step.inverse.length - index), ...undoneBefore.map(({ inverse }) => inverse)]
      : [
          step.changes.slice(index + 1),
          ...this.steps.slice(stepIndex + 1, this.doneCount).map(({ changes }) => changes),
        ];
    const now = (position: number, side: "before" | "after") =>
      toNow.reduce((at, changes) => mapPosition(at, changes, side), position);
    const from = now(splice.from, "after");
    const to = Math.max(now(isUndone ? splice.to : splice.from + insertedLength(splice), "before"), from);
    const before = step.inverse.at(-1 - index)?.insert ?? [];
    return {
      label: step.label,
      stepIndex,
      isFirst: index === 0,
      isUndone,
      before,
      after: splice.insert,
      place: { from, to },
    };
  }
}
