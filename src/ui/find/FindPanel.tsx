import "./FindPanel.css";
import { Search, SearchX } from "lucide-react";
import { hitScan } from "../../store/hits";
import { useFresh } from "../../store/scan";
import { EmptyState } from "../kit/EmptyState";
import { ByteHits } from "./ByteHits";
import { fieldScan } from "./field-hits";
import { FieldHits } from "./FieldHits";
import { FindBar } from "./FindBar";
import { MODES, useFindForm } from "./form";

export function FindPanel() {
  const mode = useFindForm((form) => form.mode);
  const [bytes, fields] = [useFresh(hitScan), useFresh(fieldScan)];
  const { status, count, error } = mode === "fields" ? fields : bytes;
  return (
    <>
      <FindBar error={error} />
      {status === "idle" || status === "failed" ? (
        <EmptyState icon={Search} title="Press Enter to search">
          {MODES[mode].help}
        </EmptyState>
      ) : status === "done" && count === 0 ? (
        <div role="status" className="find-nothing">
          <EmptyState icon={SearchX} title="No hits" />
        </div>
      ) : mode === "fields" ? (
        <FieldHits state={fields} />
      ) : (
        <ByteHits state={bytes} />
      )}
    </>
  );
}
