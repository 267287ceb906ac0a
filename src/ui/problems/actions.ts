import type { Problem } from "../../decode/node";
import { editOrNotify } from "../../store/edit";
import { selectField } from "../../store/field";
import { useFile } from "../../store/file";
import { notify } from "../../store/notices";
import { selectBytes } from "../../store/selection";
import { finishedSurvey, useSurvey } from "../../store/survey";

let lastShown: Problem | undefined;

/** Selects the field, or its bytes where the problem is that the field is missing. */
export async function showProblem(problem: Problem): Promise<void> {
  lastShown = problem;
  if (problem.path && (await selectField(problem.path))) return;
  const { size } = useFile.getState().document;
  selectBytes(Math.min(problem.offset, size), Math.min(problem.offset + problem.length, size));
}

export async function showNextProblem(): Promise<void> {
  const problems = useSurvey.getState().report?.problems ?? [];
  const last = problems.findLastIndex(({ path, message }) => path === lastShown?.path && message === lastShown.message);
  const next = problems[(last + 1) % problems.length];
  if (next) await showProblem(next);
  else notify({ message: "No problem has been found." });
}

export function hasFixable({ report } = useSurvey.getState()): boolean {
  return report?.problems.some((problem) => problem.fixable) ?? false;
}

export function fix(problem: Problem): Promise<boolean> {
  return editOrNotify({ kind: "fix", paths: [problem.path] });
}

/** Waits until the whole file has been checked, so that nothing is fixed on the strength of a part of it. */
export async function fixAll(): Promise<void> {
  const report = await finishedSurvey();
  const paths = new Set(report?.problems.filter((problem) => problem.fixable).map((problem) => problem.path));
  if (!report || paths.size === 0 || !(await editOrNotify({ kind: "fix", paths: [...paths] }))) return;
  if (report.problemCount > report.problems.length)
    notify({ tone: "warning", message: "Only the listed problems were fixed. Use Fix all again for the rest." });
}
