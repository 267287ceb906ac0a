import { useState } from "react";
import { closeDialog } from "../../store/dialogs";
import { messageOf } from "../../store/notices";
import { visibleText } from "../../text/visible";
import { Button } from "../kit/Button";
import { Dialog } from "../kit/Dialog";
import { Progress } from "../kit/Progress";
import { TextField } from "../kit/TextField";
import { goToField } from "./jump";

export function GoToFieldDialog() {
  const [place, setPlace] = useState("");
  const [error, setError] = useState<string>();
  const [isSeeking, setSeeking] = useState(false);

  function go() {
    setSeeking(true);
    void goToField(place)
      .then(closeDialog, (failure: unknown) => setError(visibleText(messageOf(failure))))
      .finally(() => setSeeking(false));
  }

  return (
    <Dialog
      title="Go to a field"
      size="small"
      onSubmit={go}
      actions={
        <Button variant="primary" type="submit" isDisabled={place.trim() === ""}>
          Go
        </Button>
      }
    >
      <TextField
        label="Path or index"
        showLabel
        mono
        autoFocus
        value={place}
        onChange={(text) => {
          setPlace(text);
          setError(undefined);
        }}
        description="A path such as chunks[2].data, or an index in the selected array. -1 is the last element."
        error={error}
      />
      {isSeeking && <Progress label="Reading up to it" />}
    </Dialog>
  );
}
