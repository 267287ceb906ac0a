import "./ComparePanel.css";
import { FileDiff, X } from "lucide-react";
import { useRef } from "react";
import { useFile } from "../../store/file";
import { visibleText } from "../../text/visible";
import { Button, IconButton } from "../kit/Button";
import { Checkbox } from "../kit/Checkbox";
import { EmptyState } from "../kit/EmptyState";
import { PanelToolbar } from "../kit/PanelToolbar";
import { Segmented } from "../kit/Segmented";
import { ByBytes } from "./ByBytes";
import { ByFields } from "./ByFields";
import { compareWith, compareWithOriginal, useCompareForm } from "./other";

const WAYS = [
  { value: "bytes", label: "By bytes" },
  { value: "fields", label: "By field" },
] as const;

export function ComparePanel() {
  const { other, by, realigns } = useCompareForm();
  const isEdited = useFile(({ history }) => history.past !== undefined);
  const picker = useRef<HTMLInputElement>(null);
  const pick = () => picker.current?.click();
  return (
    <div
      className="compare"
      data-takes-files
      onDragOver={(event) => event.preventDefault()}
      onDrop={(event) => {
        event.preventDefault();
        compareWith(event.dataTransfer.files[0]);
      }}
    >
      <input
        ref={picker}
        type="file"
        hidden
        aria-label="File to compare with"
        onChange={({ target }) => {
          compareWith(target.files?.[0]);
          target.value = "";
        }}
      />
      {other ? (
        <>
          <PanelToolbar>
            <Segmented label="Compare" options={WAYS} value={by} onChange={(by) => useCompareForm.setState({ by })} />
            {by === "bytes" && (
              <Checkbox isSelected={realigns} onChange={(realigns) => useCompareForm.setState({ realigns })}>
                Follow insertions
              </Checkbox>
            )}
            <div className="compare-other">
              <span className="muted">This file →</span>
              <Button tooltip="Choose another file" onPress={pick}>
                <span className="truncate">{visibleText(other.name)}</span>
              </Button>
              <IconButton
                icon={X}
                label="Stop comparing"
                onPress={() => useCompareForm.setState({ other: undefined })}
              />
            </div>
          </PanelToolbar>
          {by === "bytes" ? <ByBytes other={other} realigns={realigns} /> : <ByFields other={other} />}
        </>
      ) : (
        <EmptyState
          icon={FileDiff}
          title="Compare with a second file"
          action={
            <>
              <Button onPress={pick}>Choose a file…</Button>
              {isEdited && <Button onPress={compareWithOriginal}>This file, unedited</Button>}
            </>
          }
        >
          Drop it here to see both side by side, or field by field.
        </EmptyState>
      )}
    </div>
  );
}
