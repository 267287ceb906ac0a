import { Download, FilePlus2, FolderOpen, Save } from "lucide-react";
import { runCommand } from "../../store/commands";
import { useFile } from "../../store/file";
import { reportFailure } from "../../store/notices";
import { receiveInput } from "../../store/receive";
import { canSaveInPlace } from "../../store/save";
import { Button } from "../kit/Button";
import { CommandButton } from "../kit/CommandButton";

/** The button's picker can give leave to write; the input serves screen readers and automation. */
export function OpenButton() {
  return (
    <>
      <CommandButton command="file.open" label="Open" icon={FolderOpen} />
      <input
        type="file"
        multiple
        aria-label="Open file"
        className="visually-hidden"
        tabIndex={-1}
        onChange={({ target }) => reportFailure(() => receiveInput(target))}
      />
    </>
  );
}

export function SaveButtons() {
  const isDisabled = useFile(({ file, isSaving }) => !file || isSaving);
  const main = isDisabled ? "plain" : "primary";
  return (
    <>
      <CommandButton
        command="file.download"
        label="Download"
        icon={Download}
        variant={canSaveInPlace() ? "plain" : main}
        isDisabled={isDisabled}
      />
      {canSaveInPlace() && (
        <CommandButton command="file.save" label="Save" icon={Save} variant={main} isDisabled={isDisabled} />
      )}
    </>
  );
}

export function NewFileButton() {
  return (
    <Button icon={FilePlus2} onPress={() => runCommand("file.new")}>
      New file
    </Button>
  );
}
