import { useState } from "react";
import { findCommand } from "../../store/commands";
import { closeDialog, useDialogs } from "../../store/dialogs";
import { messageOf } from "../../store/notices";
import { selectionIn, shown } from "../../store/shown";
import { Button } from "../kit/Button";
import { Dialog } from "../kit/Dialog";
import { Select } from "../kit/Select";
import { TextField } from "../kit/TextField";
import { FORM_IDS, type FormId } from "./commands";
import { FORMS, type Ask } from "./forms";
import { describeRange } from "./range";

export function FormDialog() {
  const id = useDialogs(({ open }) => FORM_IDS.find((known) => known === open));
  return id && <OpenForm key={id} id={id} />;
}

function OpenForm({ id }: { readonly id: FormId }) {
  const { action, run } = FORMS[id];
  const [inputs] = useState(FORMS[id].inputs);
  const [selection] = useState(() => describeRange(selectionIn(shown())));
  const [values, setValues] = useState(() => new Map(inputs.map(({ name, initial }) => [name, initial])));
  const [error, setError] = useState<{ readonly at?: string; readonly message: string }>();

  async function submit() {
    let at: string | undefined;
    const ask: Ask = (name, read) => {
      at = name;
      const value = read(values.get(name) ?? "");
      at = undefined;
      return value;
    };
    try {
      await run(ask);
      closeDialog();
    } catch (refusal) {
      setError({ at: at ?? inputs[0]?.name, message: messageOf(refusal) });
    }
  }

  const actions = (
    <>
      <Button onPress={closeDialog}>Cancel</Button>
      <Button variant="primary" type="submit">
        {action}
      </Button>
    </>
  );
  return (
    <Dialog title={findCommand(id)?.title.replace("…", "") ?? action} size="small" actions={actions} onSubmit={submit}>
      {FORMS[id].ignoresSelection || <p className="muted">At {selection}</p>}
      {inputs.map(({ name, label, hint, options }, index) => {
        const onChange = (value: string) => {
          setValues(new Map(values).set(name, value));
          setError(undefined);
        };
        const common = { label, showLabel: true, value: values.get(name), onChange };
        return options ? (
          <Select key={name} {...common} options={options.map((value) => ({ value, label: value }))} />
        ) : (
          <TextField
            key={name}
            {...common}
            mono
            autoFocus={index === 0}
            description={hint}
            error={error?.at === name ? error.message : undefined}
            onFocus={({ target }) => target.select()}
          />
        );
      })}
    </Dialog>
  );
}
