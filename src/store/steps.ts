/** The edits to a file as plain data. */
import { redosTo, undosTo } from "../document/history";
import type { DraftStep } from "../platform/database";
import type { StepList } from "../platform/draft-storage";
import type { FileState } from "./file";

/** The steps that lead from the file on disk to the document. After an undo past a save, that is one step. */
export function listSteps({ document, history, base }: FileState): StepList {
  const count = document === base ? 0 : undosTo(history.past, base);
  if (count === undefined) {
    const changes = [{ from: 0, to: base.size, insert: document.pieces() }];
    return { count: 1, latestFirst: () => [{ label: "Restored edits", changes }] };
  }
  return {
    count,
    *latestFirst() {
      for (let [entry, left] = [history.past, count]; entry && left > 0; entry = entry.rest, left--) yield entry.step;
    },
  };
}

export function stepsFromFile(state: FileState): DraftStep[] {
  return Array.from(listSteps(state).latestFirst(), ({ label, changes }) => ({ label, changes })).reverse();
}

/** How many steps, done or undone, lie between the document and the saved one. Undefined if no steps lead there. */
export function editsSinceSave({ history, saved }: FileState): number | undefined {
  return undosTo(history.past, saved) ?? redosTo(history.future, saved);
}
