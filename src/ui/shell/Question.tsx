import { useDialogs } from "../../store/dialogs";
import { Button } from "../kit/Button";
import { Dialog } from "../kit/Dialog";

/** The dialog behind `ask`. */
export function Question() {
  const question = useDialogs((state) => state.question);
  if (!question) return null;
  const { title, message, choices, settle } = question;
  const actions = (
    <>
      <Button onPress={() => settle()} autoFocus>
        Cancel
      </Button>
      {choices.map(({ answer, label, danger }) => (
        <Button key={answer} variant={danger ? "danger" : "primary"} onPress={() => settle(answer)}>
          {label}
        </Button>
      ))}
    </>
  );
  return (
    <Dialog title={title} role="alertdialog" size="small" actions={actions} onClose={settle}>
      <p>{message}</p>
    </Dialog>
  );
}
