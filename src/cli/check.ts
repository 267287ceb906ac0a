import { abiHints, openFile } from "./layout";
import type { LayoutOptions } from "./layout-options";
import { print } from "./output";
import { problemLines } from "./report";

export interface CheckOptions extends LayoutOptions {
  readonly format: "text" | "json";
}

export async function check(path: string, options: CheckOptions): Promise<void> {
  const { file, named } = await openFile(path, options);
  const { name } = named;
  const { source } = file;
  const survey = file.survey().run();
  const { problemCount } = survey;
  const unclaimed = survey.unclaimed();
  if (problemCount > 0) {
    process.exitCode = 1;
    for (const hint of await abiHints(named, source.size)) console.error(hint);
  }
  if (options.format === "json") {
    const problems = survey.problems.map(({ path, offset, message }) => ({ path, offset, message }));
    return print([JSON.stringify({ layout: name, size: source.size, unclaimed, problems }), "\n"]);
  }
  const verdict = problemCount === 0 ? "no problems" : `${problemCount} problem${problemCount === 1 ? "" : "s"}`;
  const summary = `${name}: ${source.size} bytes, ${unclaimed} unclaimed, ${verdict}`;
  return print([...problemLines(survey), summary].map((line) => `${line}\n`));
}
