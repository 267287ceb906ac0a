import { create } from "zustand";
import type { SurveyReport } from "../worker/decode/protocol";
import { runJob, useDecoder } from "./decoder";
import { useFile } from "./file";
import { useLayout } from "./layout";
import { messageOf } from "./notices";

interface SurveyState {
  /** What the pass over the whole file has found so far. */
  readonly report?: SurveyReport;
  readonly error?: string;
  /** Grows when the pass finds something that the views draw: a problem, a gap, a positioned field. */
  readonly findingsVersion: number;
}

export const useSurvey = create<SurveyState>(() => ({ findingsVersion: 0 }));

let latest: Promise<SurveyReport | undefined> = Promise.resolve(undefined);

/** Undefined if the file or the layout changes first. */
export function finishedSurvey(): Promise<SurveyReport | undefined> {
  return latest;
}

async function survey(): Promise<SurveyReport | undefined> {
  let found = 0;
  const show = (report: SurveyReport) => {
    const isNew = report.findingCount !== found;
    found = report.findingCount;
    useSurvey.setState(({ findingsVersion }) => ({
      report,
      error: undefined,
      findingsVersion: findingsVersion + Number(isNew),
    }));
  };
  try {
    const report = await runJob("survey", undefined, { onProgress: show });
    if (report) show(report);
    return report;
  } catch (error) {
    useSurvey.setState({ report: undefined, error: messageOf(error) });
    return undefined;
  }
}

export function startSurveying(): void {
  const forget = () => useSurvey.setState({ report: undefined, error: undefined });
  useFile.subscribe(({ file }, before) => file?.id !== before.file?.id && forget());
  // What was found under one layout says nothing of another, which may still be compiling.
  useLayout.subscribe(
    ({ pristine, source }, before) => pristine !== before.pristine && source !== before.source && forget(),
  );
  useDecoder.subscribe(({ version, hasLayout }, before) => {
    if (!hasLayout) forget();
    else if (version !== before.version) latest = survey();
  });
}
