import { useState } from "react";
import { closeDialog } from "../../store/dialogs";
import { updateLayout, useLayout } from "../../store/layout";
import { Button } from "../kit/Button";
import { Checkbox } from "../kit/Checkbox";
import { Dialog } from "../kit/Dialog";
import { TextField } from "../kit/TextField";

/** One macro a line, or a compiler's `-DA -DB=1`. */
function definesIn(text: string): string[] {
  return text
    .split(/\n|(?:^|\s)-D/)
    .map((define) => define.trim())
    .filter((define) => define !== "");
}

/** What a C compiler is told on its command line, and the header cannot say. */
export function BuildDialog() {
  const source = useLayout((state) => state.source);
  const [text, setText] = useState(source.defines?.join("\n") ?? "");
  const [shortEnums, setShortEnums] = useState(source.shortEnums ?? false);
  const apply = () => {
    const defines = definesIn(text);
    updateLayout({ defines: defines.length > 0 ? defines : undefined, shortEnums: shortEnums || undefined });
    closeDialog();
  };
  const actions = (
    <>
      <Button onPress={closeDialog}>Cancel</Button>
      <Button variant="primary" type="submit">
        Apply
      </Button>
    </>
  );
  return (
    <Dialog title="Build options" size="small" actions={actions} onSubmit={apply}>
      <TextField
        label="Defines"
        showLabel
        mono
        rows={5}
        value={text}
        onChange={setText}
        placeholder="SLOTS=6"
        description="NAME or NAME=VALUE, one a line, as for a compiler's -D. With __cplusplus the header is read as C++."
        autoFocus
      />
      <Checkbox isSelected={shortEnums} onChange={setShortEnums}>
        Short enums, as with -fshort-enums
      </Checkbox>
    </Dialog>
  );
}
