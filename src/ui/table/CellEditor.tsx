import { useState, type KeyboardEvent } from "react";
import { editOrNotify } from "../../store/edit";

interface Props {
  readonly path: string;
  readonly initial: string;
  readonly onClose: () => void;
}

/** Enter commits and Escape cancels. A refused value stays in the box. */
export function CellEditor({ path, initial, onClose }: Props) {
  const [value, setValue] = useState(initial);
  const [isRefused, setRefused] = useState(false);

  async function onKeyDown(event: KeyboardEvent) {
    event.stopPropagation();
    if (event.nativeEvent.isComposing || (event.key !== "Enter" && event.key !== "Escape")) return;
    if (event.key === "Escape" || (await editOrNotify({ kind: "set", path, value }))) onClose();
    else setRefused(true);
  }

  return (
    <input
      className="table-editor mono"
      aria-label={`Value of ${path}`}
      aria-invalid={isRefused}
      autoFocus
      spellCheck={false}
      value={value}
      onFocus={(event) => event.target.select()}
      onChange={(event) => setValue(event.target.value)}
      onKeyDown={(event) => void onKeyDown(event)}
      onBlur={onClose}
    />
  );
}
