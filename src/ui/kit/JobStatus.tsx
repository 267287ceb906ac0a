import "./JobStatus.css";
import { useEffect, useState } from "react";
import type { JobState } from "../../store/job";
import { visibleText } from "../../text/visible";
import type { JobName } from "../../worker/decode/jobs";
import { Button } from "./Button";
import { Progress } from "./Progress";

const PATIENCE_MS = 300;

interface Props {
  readonly label: string;
  readonly job: Omit<JobState<JobName>, "value" | "progress">;
  readonly fraction?: number;
}

/** A job's failure, that it was stopped, or its progress once it has taken long enough to notice. */
export function JobStatus({ label, job, fraction }: Props) {
  const { isRunning, isCancelled, error, cancel, runAgain } = job;
  const [isSlow, setSlow] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setSlow(isRunning), isRunning ? PATIENCE_MS : 0);
    return () => clearTimeout(timer);
  }, [isRunning]);
  if (isRunning && isSlow)
    return (
      <div className="job-status">
        <Progress label={label} fraction={fraction} onCancel={cancel} />
      </div>
    );
  if (isCancelled)
    return (
      <div className="job-status job-stopped">
        <span role="status">{fraction === undefined ? "Stopped" : `Stopped at ${Math.floor(fraction * 100)}%`}</span>
        <Button variant="link" onPress={runAgain}>
          Run again
        </Button>
      </div>
    );
  return error ? (
    <div className="job-status job-error" role="alert">
      {visibleText(error)}
    </div>
  ) : null;
}
