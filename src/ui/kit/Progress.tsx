import "./Progress.css";
import { Button } from "./Button";

interface ProgressProps {
  readonly label: string;
  /** From 0 to 1; absent while the amount of work is unknown. */
  readonly fraction?: number;
  readonly onCancel?: () => void;
}

export function Progress({ label, fraction, onCancel }: ProgressProps) {
  const percent = fraction === undefined ? undefined : Math.floor(Math.min(1, fraction) * 100);
  return (
    <div className="progress">
      <span className="truncate">{label}</span>
      <div role="progressbar" aria-label={label} aria-valuenow={percent} className="progress-track">
        <div style={percent === undefined ? undefined : { width: `${percent}%` }} />
      </div>
      {percent !== undefined && <span className="progress-percent">{percent}%</span>}
      {onCancel && (
        <Button variant="quiet" onPress={onCancel}>
          Cancel
        </Button>
      )}
    </div>
  );
}
