/** The edits to a file as plain data, and back. */
import { stepsOf } from "../document/history";
import type { DraftStep } from "../platform/database";
import { applyChanges, type FileState } from "./file";

/** The steps that lead from the file on disk to the document. After an undo past a save, that is one step. */
export function stepsFromFile({ document, history, base }: FileState): DraftStep[] {
  if (document === base) return [];
  const done = stepsOf(history.past);
  const first = done.findIndex(({ before }) => before === base);
  if (first < 0) return [{ label: "Restored edits", changes: [{ from: 0, to: base.size, insert: document.pieces() }] }];
  return done
    .slice(0, first + 1)
    .map(({ label, changes }) => ({ label, changes }))
    .reverse();
}

export function replaySteps(steps: readonly DraftStep[]): void {
  for (const { changes, label } of steps) applyChanges(changes, label);
}

/** How many steps, done or undone, lie between the document and the saved one. Undefined if no steps lead there. */
export function editsSinceSave({ history, saved }: FileState): number | undefined {
  const done = stepsOf(history.past).findIndex(({ before }) => before === saved);
  const undone = stepsOf(history.future).findIndex(({ after }) => after === saved);
  return Math.max(done, undone) + 1 || undefined;
}
