import { useState } from "react";
import { PRESETS } from "../../formats/presets";
import { closeDialog } from "../../store/dialogs";
import { layoutTitle, useLayout } from "../../store/layout";
import { type NewFileStart, newFile } from "../../store/new-file";
import { messageOf } from "../../store/notices";
import { visibleText } from "../../text/visible";
import { focusTreeAfter } from "../kit/field-focus";
import { Button } from "../kit/Button";
import { Dialog } from "../kit/Dialog";
import { Select } from "../kit/Select";
import { TextField } from "../kit/TextField";

const EXAMPLE = "endian big;\nu32 first, second, third;\n";

function startOf(choice: string, text: string): NewFileStart {
  if (choice === "typed") return { kind: "typed", text };
  if (choice === "present" || choice === "empty") return { kind: choice };
  return { kind: "preset", id: choice.slice("preset:".length) };
}

export function NewFileDialog() {
  const origin = useLayout((state) => state.origin);
  const hasLayout = origin.kind !== "none";
  const [name, setName] = useState("");
  const [choice, setChoice] = useState(hasLayout && origin.kind !== "starter" ? "present" : "typed");
  const [text, setText] = useState(EXAMPLE);
  const [failure, setFailure] = useState<string>();
  const options = [
    { value: "typed", label: "Fields that I type here" },
    ...(hasLayout ? [{ value: "present", label: `The layout in use (${visibleText(layoutTitle(origin))})` }] : []),
    { value: "empty", label: "Nothing: an empty file" },
    ...PRESETS.map(({ id, title }) => ({ value: `preset:${id}`, label: title })),
  ];
  const create = () =>
    focusTreeAfter(() => newFile(name, startOf(choice, text))).catch((error: unknown) => setFailure(messageOf(error)));
  const actions = (
    <>
      <Button onPress={closeDialog}>Cancel</Button>
      <Button variant="primary" type="submit">
        Create
      </Button>
    </>
  );
  return (
    <Dialog title="New file" size="small" actions={actions} onSubmit={create}>
      <TextField label="Name" showLabel placeholder="untitled.bin" value={name} onChange={setName} autoFocus />
      <Select label="Start from" showLabel options={options} value={choice} onChange={setChoice} />
      {choice === "typed" && <TextField label="Fields" showLabel mono rows={5} value={text} onChange={setText} />}
      {choice !== "empty" && (
        <p className="field-note">
          Constants, counts and checksums are filled in. You then type the other values in Fields.
        </p>
      )}
      {failure && (
        <p role="alert" className="field-error">
          {visibleText(failure)}
        </p>
      )}
    </Dialog>
  );
}
