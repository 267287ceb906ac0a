import "./AddFieldDialog.css";
import { useState } from "react";
import { hexOffset } from "../../bytes/hex";
import { sizeInWords } from "../../layout/assist/describe";
import { useAddField } from "../../store/addField";
import { useDecoder } from "../../store/decoder";
import { closeDialog } from "../../store/dialogs";
import { useJob } from "../../store/job";
import { updateLayout, useLayout } from "../../store/layout";
import { reportFailure } from "../../store/notices";
import { select, type Selection } from "../../store/selection";
import { selectionIn, shown } from "../../store/shown";
import { showTab } from "../../store/tabs";
import { visibleText } from "../../text/visible";
import { Button } from "../kit/Button";
import { Choices } from "../kit/Choices";
import { Dialog } from "../kit/Dialog";
import { TextField } from "../kit/TextField";
import { defaultName, propose, useProposal, type Wish } from "./proposal";

function titleFor({ bitFrom }: Selection): string {
  return `Add field at ${hexOffset(Math.floor(bitFrom / 8))}${bitFrom % 8 ? `, bit ${bitFrom % 8}` : ""}`;
}

async function add(wish: Wish): Promise<void> {
  const proposal = await propose(wish);
  if (proposal.kind !== "ready" || useLayout.getState().source !== wish.source) return;
  closeDialog();
  updateLayout({ text: proposal.text });
  showTab("layout");
  select({ ...wish.selection, bitTo: wish.selection.bitFrom + proposal.bits }, { origin: "add-field" });
}

function FieldForm({ source, selection, choices }: Omit<Wish, "name" | "type">) {
  const { proposal: preset } = useAddField();
  const [name, setName] = useState(preset.name ?? defaultName(source, selection));
  const [type, setType] = useState(preset.type ?? choices.likely[0]?.type ?? "u8");
  const wish = { source, selection, choices, name, type };
  const proposal = useProposal(wish);
  const options = choices.likely.map((each) => ({
    value: each.type,
    label: each.type,
    aside: sizeInWords(each.bits),
    preview: each.value,
  }));
  const actions = (
    <>
      <Button onPress={closeDialog}>Cancel</Button>
      <Button type="submit" variant="primary">
        Add field
      </Button>
    </>
  );
  return (
    <Dialog title={titleFor(selection)} actions={actions} onSubmit={() => void reportFailure(() => add(wish))}>
      <div className="add-field-inputs">
        <TextField
          label="Name"
          showLabel
          mono
          autoFocus
          value={name}
          onChange={setName}
          onFocus={(event) => event.target.select()}
        />
        <TextField label="Type" showLabel mono value={type} onChange={setType} />
      </div>
      <div className="add-field-types">
        <Choices label="Likely types" choices={options} value={type} onChange={setType} />
      </div>
      <div className="add-field-outcome" role="status">
        {proposal?.kind === "refused" && <span className="field-error">{visibleText(proposal.message)}</span>}
        {proposal?.kind === "ready" && (
          <>
            <pre>{proposal.lines}</pre>
            <span className="mono muted truncate">{proposal.value}</span>
          </>
        )}
      </div>
    </Dialog>
  );
}

export function AddFieldDialog() {
  const [selection] = useState(() => selectionIn(shown()));
  const source = useLayout((state) => state.source);
  const hasError = useDecoder(({ compiled }) => compiled !== undefined && !compiled.order);
  const obstacle =
    source.language !== "loupe"
      ? "Fields can be added only to a layout in the Loupe language. Start a new layout, or edit this one's text."
      : hasError
        ? "The layout has an error. Mend that first."
        : selection.bitFrom >= shown().size * 8
          ? "Select the bytes that the field is to cover."
          : undefined;
  const { value: choices, error } = useJob("fieldChoices", obstacle ? undefined : { source, ...selection });
  if (choices) return <FieldForm source={source} selection={selection} choices={choices} />;
  return (
    <Dialog title={titleFor(selection)}>
      <p role="status">{obstacle ?? error ?? "Reading the fields before this place…"}</p>
    </Dialog>
  );
}
