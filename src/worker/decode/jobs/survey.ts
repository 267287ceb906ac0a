import type { JobContext } from "../job";
import type { SurveyReport } from "../protocol";

/** A pass that ends sooner than this reports nothing on the way, so that the last results do not flicker. */
const QUIET_MS = 250;

export async function survey({ findings, slice, report }: JobContext<SurveyReport>): Promise<SurveyReport> {
  let reportAt = performance.now() + QUIET_MS;
  await slice(
    () => findings.run(),
    () => {
      if (performance.now() < reportAt) return;
      reportAt = performance.now() + QUIET_MS;
      report(findings.report());
    },
  );
  return findings.report();
}
