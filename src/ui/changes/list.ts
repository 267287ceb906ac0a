import { insertedLength, type ChangeSet, type Piece } from "../../document/change";
import type { History, Step } from "../../document/history";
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

/** A step, its first row, and the change sets between its side that is nearer to the present and the present. */
interface Found {
  readonly step: Step;
  readonly stepIndex: number;
  readonly firstRow: number;
  readonly toNow: readonly ChangeSet[];
}

/** The splices of all steps, the latest step first. A row costs the steps between it and the present. */
export class ChangeList {
  readonly count: number;
  private readonly doneCount: number;
  private readonly undoneRows: number;

  constructor(private readonly history: History) {
    this.doneCount = history.past?.count ?? 0;
    this.undoneRows = history.future?.spliceCount ?? 0;
    this.count = this.undoneRows + (history.past?.spliceCount ?? 0);
  }

  private find(row: number): Found | undefined {
    const isUndone = row < this.undoneRows;
    const passed: ChangeSet[] = [];
    for (let entry = isUndone ? this.history.future : this.history.past; entry; entry = entry.rest) {
      const { step, spliceCount } = entry;
      const firstRow = isUndone ? spliceCount - step.changes.length : this.count - spliceCount;
      const stepIndex = isUndone ? this.doneCount + passed.length : entry.count - 1;
      if (row >= firstRow && row < firstRow + step.changes.length)
        return { step, stepIndex, firstRow, toNow: passed.reverse() };
      passed.push(isUndone ? step.inverse : step.changes);
    }
    return undefined;
  }

  at(row: number): Change | undefined {
    const found = this.find(row);
    if (!found) return undefined;
    const { step, stepIndex, firstRow } = found;
    const index = row - firstRow;
    const splice = step.changes[index];
    if (!splice) return undefined;

    const isUndone = stepIndex >= this.doneCount;
    const ownRest = isUndone ? step.inverse.slice(step.inverse.length - index) : step.changes.slice(index + 1);
    const toNow = [ownRest, ...found.toNow];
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
