import "./AddFieldDialog.css";
import { useRef, useState } from "react";
import { flushSync } from "react-dom";
import { hexOffset } from "../../bytes/hex";
import type { Endian } from "../../bytes/order";
import { spellingInWords } from "../../layout/assist/describe";
import type { LayoutSource } from "../../layout/source";
import { useAddField } from "../../store/addField";
import { useDecoder } from "../../store/decoder";
import { closeDialog } from "../../store/dialogs";
import { useJob } from "../../store/job";
import { useLayout } from "../../store/layout";
import { reportFailure } from "../../store/notices";
import { select, type Selection } from "../../store/selection";
import { selectionIn, shown } from "../../store/shown";
import { visibleText } from "../../text/visible";
import type { FieldChoices } from "../../worker/decode/jobs/addField";
import { Button } from "../kit/Button";
import { Choices } from "../kit/Choices";
import { Dialog } from "../kit/Dialog";
import { TextField } from "../kit/TextField";
import { addWished, defaultName, type Proposal, useProposal } from "./proposal";

/** `name` and `type` are absent until the user, or whoever opened the dialog, has given them. */
interface Form {
  readonly selection: Selection;
  readonly name?: string;
  readonly type?: string;
}

function titleFor({ bitFrom }: Selection): string {
  return `Add field at ${hexOffset(Math.floor(bitFrom / 8))}${bitFrom % 8 ? `, bit ${bitFrom % 8}` : ""}`;
}

function obstacleTo(source: LayoutSource, hasError: boolean, { bitFrom }: Selection): string | undefined {
  if (source.language !== "loupe")
    return "Fields can be added only to a layout in the Loupe language. Start a new layout, or edit this one's text.";
  if (hasError) return "The layout has an error. Mend that first.";
  return bitFrom >= shown().size * 8 ? "Select the bytes that the field is to cover." : undefined;
}

function optionOf({ type, bits, value }: FieldChoices["likely"][number], endian: Endian) {
  return { value: type, label: type, aside: spellingInWords(type, bits, endian), preview: value };
}

function Outcome({ proposal }: { readonly proposal: Proposal | undefined }) {
  if (!proposal) return <span className="muted">Reading the fields before this place…</span>;
  if (proposal.kind === "refused") return <span className="field-error">{visibleText(proposal.message)}</span>;
  return (
    <>
      <pre>{proposal.lines}</pre>
      <span className="mono muted truncate">{proposal.value}</span>
    </>
  );
}

export function AddFieldDialog() {
  const [form, setForm] = useState<Form>(() => ({
    selection: selectionIn(shown()),
    ...useAddField.getState().proposal,
  }));
  const nameBox = useRef<HTMLInputElement>(null);
  const { selection } = form;
  const source = useLayout((state) => state.source);
  const hasError = useDecoder(({ compiled }) => compiled !== undefined && !compiled.order);
  const obstacle = obstacleTo(source, hasError, selection);
  const job = useJob("fieldChoices", obstacle ? undefined : { source, ...selection });
  const choices = job.isRunning ? undefined : job.value;
  const name = form.name ?? defaultName(source, selection);
  const type = form.type ?? choices?.likely[0]?.type;
  const proposal = useProposal({ source, selection, choices, name, type });
  const setType = (chosen: string) => setForm({ ...form, type: chosen });

  async function add(goesOn: boolean) {
    const bitTo = await addWished({ source, selection, choices, name, type });
    if (bitTo === undefined) return;
    const hasNext = goesOn && bitTo < shown().size * 8;
    const next = hasNext ? { ...selection, bitFrom: bitTo, bitTo: bitTo + 8 } : { ...selection, bitTo };
    select(next, { origin: "add-field" });
    if (!hasNext) return closeDialog();
    flushSync(() => setForm({ selection: next }));
    nameBox.current?.focus();
    nameBox.current?.select();
  }

  const failure = obstacle ?? job.error;
  if (failure !== undefined)
    return (
      <Dialog title={titleFor(selection)}>
        <p role="status">{failure}</p>
      </Dialog>
    );
  const actions = (
    <>
      <Button onPress={closeDialog}>Cancel</Button>
      <Button onPress={() => void reportFailure(() => add(true))}>Add and go on</Button>
      <Button type="submit" variant="primary">
        Add field
      </Button>
    </>
  );
  return (
    <Dialog title={titleFor(selection)} actions={actions} onSubmit={() => void reportFailure(() => add(false))}>
      <div className="add-field-inputs">
        <TextField
          label="Name"
          showLabel
          mono
          autoFocus
          inputRef={nameBox}
          value={name}
          onChange={(typed) => setForm({ ...form, name: typed })}
          onFocus={(event) => event.target.select()}
        />
        <TextField label="Type" showLabel mono value={type ?? ""} onChange={setType} />
      </div>
      <div className="add-field-types">
        <Choices
          label="Likely types"
          choices={choices?.likely.map((each) => optionOf(each, choices.order.endian)) ?? []}
          value={type}
          onChange={setType}
        />
      </div>
      <div className="add-field-outcome" role="status">
        <Outcome proposal={choices && proposal} />
      </div>
    </Dialog>
  );
}
