import { Redo2, Undo2 } from "lucide-react";
import { useFile } from "../../store/file";
import { visibleText } from "../../text/visible";
import { CommandButton } from "../kit/CommandButton";

export function HistoryButtons() {
  const isOpen = useFile(({ file }) => file !== undefined);
  const done = useFile(({ history }) => history.past?.step.label);
  const undone = useFile(({ history }) => history.future?.step.label);
  if (!isOpen) return null;
  const button = (label: string, step: string | undefined) =>
    ({
      label,
      iconOnly: true,
      variant: "quiet",
      isDisabled: step === undefined,
      hint: `${label}: ${visibleText(step ?? "")}`,
    }) as const;
  return (
    <div className="toolbar-pair">
      <CommandButton command="edit.undo" icon={Undo2} {...button("Undo", done)} />
      <CommandButton command="edit.redo" icon={Redo2} {...button("Redo", undone)} />
    </div>
  );
}
