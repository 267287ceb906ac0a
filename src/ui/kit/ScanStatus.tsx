import { counted } from "../../text/counted";
import "./ScanStatus.css";
import type { Scan, ScanState } from "../../store/scan";
import { Button } from "./Button";
import { Progress } from "./Progress";

interface Props {
  readonly scan: Pick<Scan<never, unknown>, "cancel"> & { readonly start: () => unknown };
  readonly state: ScanState<unknown, unknown>;
  /** What is counted. Without it, no count is shown. */
  readonly noun?: string;
  /** The index of the chosen result; -1 for none. */
  readonly chosen?: number;
}

const grouped = (count: number) => count.toLocaleString("en");

function summary({ count, items }: Props["state"], noun: string, chosen: number): string {
  const place = chosen >= 0 && count > 1 ? `${grouped(chosen + 1)} of ` : "";
  const unlisted = items.length < count ? ` (the first ${grouped(items.length)} are listed)` : "";
  return `${place}${counted(count, noun)}${unlisted}`;
}

/** How many results a pass has and how far it has got, with the way to stop it or run it again. */
export function ScanStatus({ scan, state, noun, chosen = -1 }: Props) {
  const { status, progress, count } = state;
  if (status === "idle" || status === "failed") return null;
  const total = noun && (count > 0 || status === "done") ? summary(state, noun, chosen) : "";
  const reason = { cancelled: `Stopped at ${Math.floor(progress * 100)}%`, stale: "The file has changed" };
  const note = status === "cancelled" || status === "stale" ? reason[status] : "";
  return (
    <div className="scan-status">
      <span role="status" aria-busy={status === "running"} className="truncate">
        {[total, note].filter(Boolean).join(" · ")}
      </span>
      {status === "running" && <Progress label="Reading" fraction={progress} onCancel={scan.cancel} />}
      {note && (
        <Button variant="quiet" onPress={() => scan.start()}>
          Run again
        </Button>
      )}
    </div>
  );
}
