import { counted } from "../../text/counted";
import "./FileTitle.css";
import { useEffect } from "react";
import { hasUnsavedEdits, useFile } from "../../store/file";
import { sizeLabel } from "../../store/sizes";
import { editsSinceSave } from "../../store/steps";
import { visibleText } from "../../text/visible";

export function FileTitle() {
  const name = useFile(({ file }) => file && visibleText(file.name));
  const size = useFile(({ document }) => document.size);
  const isEdited = useFile(hasUnsavedEdits);
  const edits = useFile(editsSinceSave);
  useEffect(() => {
    document.title = name === undefined ? "Byteloupe" : `${isEdited ? "● " : ""}${name} – Byteloupe`;
  }, [name, isEdited]);
  if (name === undefined) return null;
  return (
    <div className="file-title" role="group" aria-label="File">
      <bdi className="truncate" title={name}>
        {name}
      </bdi>
      <span className="file-size" title={counted(size, "byte")}>
        {sizeLabel(size)}
      </span>
      {isEdited && (
        <span className="file-edits" title="Not saved yet">
          <span>{edits ? counted(edits, "edit") : "Edited"}</span>
        </span>
      )}
    </div>
  );
}
