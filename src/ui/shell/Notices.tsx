import "./Notices.css";
import { CircleAlert, CircleCheck, Info, TriangleAlert, X } from "lucide-react";
import { useEffect, useState } from "react";
import { dismissNotice, reportFailure, type ShownNotice, useNotices } from "../../store/notices";
import { visibleText } from "../../text/visible";
import { Button } from "../kit/Button";
import { Progress } from "../kit/Progress";

const ICONS = { info: Info, success: CircleCheck, warning: TriangleAlert, error: CircleAlert };
const BRIEF_MS = 4000;
const WITH_MORE_MS = 12_000;

export function Notices() {
  const notices = useNotices((state) => state.notices);
  return (
    <section className="notices" aria-label="Notices" aria-live="polite" data-react-aria-top-layer>
      {notices.map((notice) => (
        <Toast key={notice.key} notice={notice} />
      ))}
    </section>
  );
}

/** Dismisses a passing notice after a while, unless the user is at it. */
function useExpiry(notice: ShownNotice, isHeld: boolean): void {
  useEffect(() => {
    if (isHeld || notice.sticky || notice.progress || notice.tone === "error" || notice.tone === "warning") return;
    const delay = notice.actions?.length || notice.details?.length ? WITH_MORE_MS : BRIEF_MS;
    const timer = setTimeout(() => dismissNotice(notice.key), delay);
    return () => clearTimeout(timer);
  }, [notice, isHeld]);
}

function Toast({ notice }: { readonly notice: ShownNotice }) {
  const { key, tone = "info", message, details = [], actions = [], progress } = notice;
  const [isHeld, setHeld] = useState(false);
  useExpiry(notice, isHeld);
  const Icon = ICONS[tone];
  const act = (run: () => unknown) => {
    dismissNotice(key);
    void reportFailure(run);
  };
  return (
    <div
      className={`notice notice-${tone}`}
      role={tone === "error" || tone === "warning" ? "alert" : "status"}
      onPointerEnter={() => setHeld(true)}
      onPointerLeave={() => setHeld(false)}
      onFocus={() => setHeld(true)}
      onBlur={() => setHeld(false)}
    >
      <Icon aria-hidden />
      <div className="notice-body">
        {progress ? (
          <Progress label={visibleText(message)} fraction={progress.fraction} onCancel={progress.cancel} />
        ) : (
          <div className="notice-message">{visibleText(message)}</div>
        )}
        {details.length > 0 && (
          <ul>
            {details.map(({ text, run }, index) => (
              <li key={index}>
                {run ? <button onClick={() => reportFailure(run)}>{visibleText(text)}</button> : visibleText(text)}
              </li>
            ))}
          </ul>
        )}
        {actions.length > 0 && (
          <div className="notice-actions">
            {actions.map(({ label, run }) => (
              <Button key={label} onPress={() => act(run)}>
                {label}
              </Button>
            ))}
          </div>
        )}
      </div>
      {!progress && (
        <Button
          variant="quiet"
          className="button-icon"
          icon={X}
          aria-label="Dismiss"
          onPress={() => dismissNotice(key)}
        />
      )}
    </div>
  );
}
