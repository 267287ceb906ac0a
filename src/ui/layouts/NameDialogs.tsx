import { useState } from "react";
import type { OwnLayout } from "../../platform/database";
import { closeDialog } from "../../store/dialogs";
import { useLayout } from "../../store/layout";
import { messageOf } from "../../store/notices";
import { ownLayoutNamed, renameLayout, saveLayout, suggestedName, useOwnLayouts } from "../../store/own-layouts";
import { Button } from "../kit/Button";
import { Dialog } from "../kit/Dialog";
import { TextField } from "../kit/TextField";

interface NameDialogProps {
  readonly title: string;
  readonly action: string;
  readonly initialName: string;
  /** The saved layout that is being named, whose own name is no clash. */
  readonly id?: string;
  readonly mayReplace?: boolean;
  readonly onName: (name: string) => Promise<void>;
  readonly onClose: () => void;
}

function NameDialog({ title, action, initialName, id, mayReplace, onName, onClose }: NameDialogProps) {
  const [name, setName] = useState(initialName);
  const [failure, setFailure] = useState<string>();
  const namesake = useOwnLayouts(({ layouts }) => ownLayoutNamed(name, layouts));
  const clash = namesake && namesake.id !== id ? "Another of your layouts has this name." : undefined;
  const isAllowed = name.trim() !== "" && (mayReplace || !clash);
  const submit = () => isAllowed && onName(name).then(onClose, (error: unknown) => setFailure(messageOf(error)));
  const actions = (
    <>
      <Button onPress={onClose}>Cancel</Button>
      <Button variant="primary" type="submit" isDisabled={!isAllowed}>
        {clash && mayReplace ? "Replace it" : action}
      </Button>
    </>
  );
  return (
    <Dialog title={title} size="small" actions={actions} onSubmit={submit} onClose={onClose}>
      <TextField
        label="Name"
        showLabel
        value={name}
        onChange={setName}
        maxLength={100}
        description={clash ?? "It is kept in this browser. Export it to keep it anywhere else."}
        error={failure}
        autoFocus
        onFocus={({ target }) => target.select()}
      />
    </Dialog>
  );
}

export function SaveLayoutDialog() {
  const id = useLayout(({ origin }) => (origin.kind === "own" ? origin.id : undefined));
  return (
    <NameDialog
      title="Save this layout"
      action="Save layout"
      initialName={suggestedName()}
      id={id}
      mayReplace
      onName={saveLayout}
      onClose={closeDialog}
    />
  );
}

export function RenameDialog({ layout, onClose }: { readonly layout: OwnLayout; readonly onClose: () => void }) {
  return (
    <NameDialog
      title="Rename the layout"
      action="Rename"
      initialName={layout.name}
      id={layout.id}
      onName={(name) => renameLayout(layout, name)}
      onClose={onClose}
    />
  );
}
