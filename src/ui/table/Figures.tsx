import { useJob } from "../../store/job";
import { visibleText } from "../../text/visible";
import type { JobInput } from "../../worker/decode/jobs";
import { JobStatus } from "../kit/JobStatus";

const HEADINGS = ["Column", "Values", "Minimum", "Maximum", "Mean", "Commonest"];

export function Figures(input: JobInput<"tableFigures">) {
  const job = useJob("tableFigures", input);
  return (
    <>
      <div className="table-figures" tabIndex={0} role="group" aria-label="Statistics">
        <table>
          <thead>
            <tr>
              {HEADINGS.map((heading) => (
                <th key={heading} scope="col">
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {(job.progress?.figures ?? job.value)?.map(
              ({ path, count, least, greatest, mean, commonest, rareCount }) => (
                <tr key={path}>
                  <th scope="row" className="truncate" title={path}>
                    {path || "value"}
                  </th>
                  {[count.toLocaleString("en"), least, greatest, mean].map((text, at) => (
                    <td key={at} className="mono truncate" title={visibleText(text)}>
                      {visibleText(text)}
                    </td>
                  ))}
                  <td>
                    {commonest.map(({ value, count: times }) => (
                      <span key={value} className="table-common">
                        <span className="mono">{visibleText(value)}</span>{" "}
                        <span className="muted">×{times.toLocaleString("en")}</span>
                      </span>
                    ))}
                    <span className="muted">
                      {commonest.length === 0 &&
                        count > 1 &&
                        (rareCount > 1
                          ? `none occurs more than ${rareCount.toLocaleString("en")} times`
                          : "all differ")}
                    </span>
                  </td>
                </tr>
              ),
            )}
          </tbody>
        </table>
      </div>
      <JobStatus label="Reading every row" job={job} fraction={job.progress?.fraction} />
    </>
  );
}
