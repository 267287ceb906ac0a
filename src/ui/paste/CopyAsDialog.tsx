import { counted } from "../../text/counted";
import "./paste.css";
import { useEffect, useState } from "react";
import { create } from "zustand";
import { COPY_FORMS } from "../../notation/write";
import { closeDialog } from "../../store/dialogs";
import { reportFailure } from "../../store/notices";
import { readShown } from "../../store/shown";
import { Button } from "../kit/Button";
import { Choices } from "../kit/Choices";
import { Dialog } from "../kit/Dialog";
import { copyAs, copyAsRange, copyAsRefusal } from "./copy-as";

/** Enough to fill a line in the densest form. */
const PREVIEW_BYTES = 64;

const useLastForm = create(() => ({ id: "hex" }));

export function CopyAsDialog() {
  const [{ from, to }] = useState(copyAsRange);
  const [sample, setSample] = useState<Uint8Array>(new Uint8Array());
  const { id } = useLastForm();
  const refusal = copyAsRefusal();
  useEffect(() => {
    void reportFailure(async () => setSample(await readShown(from, Math.min(to, from + PREVIEW_BYTES))));
  }, [from, to]);

  const submit = () => {
    const form = COPY_FORMS.find((each) => each.id === id);
    if (!form || refusal) return;
    closeDialog();
    void reportFailure(() => copyAs(form));
  };
  // An array declares the count of all the bytes, not of the sample.
  const preview = (text: string) =>
    to - from > sample.length ? text.replace(/(?<=data\[|; )\d+/, String(to - from)) : text;

  return (
    <Dialog
      title={`Copy ${counted(to - from, "byte")} as`}
      onSubmit={submit}
      actions={
        <>
          <Button onPress={closeDialog}>Cancel</Button>
          <Button type="submit" variant="primary" isDisabled={refusal !== undefined}>
            Copy
          </Button>
        </>
      }
    >
      {refusal && (
        <p role="alert" className="paste-problem">
          {refusal}
        </p>
      )}
      <Choices
        label="Form"
        autoFocus
        value={id}
        onChange={(next) => useLastForm.setState({ id: next })}
        choices={COPY_FORMS.map((form) => ({
          value: form.id,
          label: form.label,
          preview: preview(form.write(sample, from)),
        }))}
      />
    </Dialog>
  );
}
