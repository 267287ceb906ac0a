import "./ExportCodeDialog.css";
import { Check, Copy, Download, TriangleAlert } from "lucide-react";
import { useEffect, useState } from "react";
import { create } from "zustand";
import { TARGET_IDS, type TargetId, TARGETS } from "../../codegen/targets";
import { copyText } from "../../store/clipboard";
import { closeDialog } from "../../store/dialogs";
import { downloadBlob } from "../../store/download";
import { revealInLayout } from "../../store/editor";
import { useLayout } from "../../store/layout";
import { messageOf, reportFailure } from "../../store/notices";
import { Button } from "../kit/Button";
import { Dialog } from "../kit/Dialog";
import { Segmented } from "../kit/Segmented";
import { CodeView } from "./CodeView";
import { type Outcome, outcomeOf } from "./outcome";

const OPTIONS = TARGET_IDS.map((value) => ({ value, label: TARGETS[value].label }));

const useLastTarget = create<{ readonly target: TargetId }>(() => ({ target: "python" }));

function useOutcome(target: TargetId): Outcome | undefined {
  const [result, setResult] = useState<{ target: TargetId; outcome: Outcome }>();
  useEffect(() => {
    let isCurrent = true;
    void outcomeOf(useLayout.getState(), target)
      .catch((error: unknown): Outcome => ({ kind: "refused", message: messageOf(error) }))
      .then((outcome) => isCurrent && setResult({ target, outcome }));
    return () => void (isCurrent = false);
  }, [target]);
  return result?.target === target ? result.outcome : undefined;
}

function Refusal({ message, span }: Extract<Outcome, { kind: "refused" }>) {
  const reveal = () => {
    closeDialog();
    if (span) revealInLayout(span);
  };
  return (
    <div className="export-pane export-refusal">
      <TriangleAlert aria-hidden />
      <p role="alert">{message}</p>
      {span && <Button onPress={reveal}>Show in layout</Button>}
    </div>
  );
}

export function ExportCodeDialog() {
  const { target } = useLastTarget();
  const outcome = useOutcome(target);
  const ready = outcome?.kind === "code" ? outcome : undefined;
  const [copied, setCopied] = useState<string>();
  const isCopied = ready !== undefined && copied === ready.code;
  const copy = (code: string) => reportFailure(() => copyText(code).then(() => setCopied(code)));

  return (
    <Dialog
      title="Export code"
      size="large"
      actions={
        <>
          <Button icon={isCopied ? Check : Copy} isDisabled={!ready} onPress={() => ready && void copy(ready.code)}>
            {isCopied ? "Copied" : "Copy"}
          </Button>
          <Button
            variant="primary"
            icon={Download}
            isDisabled={!ready}
            onPress={() => ready && downloadBlob(ready.fileName, new Blob([ready.code]))}
          >
            Download .{TARGETS[target].extension}
          </Button>
        </>
      }
    >
      <div className="export-choice">
        <Segmented
          label="Language"
          options={OPTIONS}
          value={target}
          onChange={(next) => useLastTarget.setState({ target: next })}
        />
        <span className="muted">{TARGETS[target].summary}</span>
      </div>
      {!outcome && <div className="export-pane" aria-busy />}
      {outcome?.kind === "refused" && <Refusal {...outcome} />}
      {ready && <CodeView key={target} code={ready.code} />}
    </Dialog>
  );
}
