import "./JobStatus.css";
import { useEffect, useState } from "react";
import { visibleText } from "../../text/visible";
import { Progress } from "./Progress";

const PATIENCE_MS = 300;

interface Props {
  readonly label: string;
  readonly job: { readonly isRunning: boolean; readonly error?: string; readonly cancel: () => void };
  readonly fraction?: number;
}

/** A job's failure, or its progress once it has taken long enough to notice. */
export function JobStatus({ label, job: { isRunning, error, cancel }, fraction }: Props) {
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
  return error ? (
    <div className="job-status job-error" role="alert">
      {visibleText(error)}
    </div>
  ) : null;
}
