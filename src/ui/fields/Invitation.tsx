import { ListTree } from "lucide-react";
import { runCommand } from "../../store/commands";
import { Button } from "../kit/Button";
import { EmptyState } from "../kit/EmptyState";

const ACTIONS = (
  <>
    <Button onPress={() => runCommand("add-field")}>Add the first field…</Button>
    <Button onPress={() => runCommand("layout.open")}>Use a header…</Button>
    <Button onPress={() => runCommand("layout.gallery")}>Pick a format…</Button>
  </>
);

/** The ways to begin, for a file that has no fields. */
export function Invitation() {
  return (
    <EmptyState icon={ListTree} title="No fields yet" action={ACTIONS}>
      Select some bytes and add a field, or bring the C header, <code>struct</code> format or <code>.ksy</code> that
      describes them.
    </EmptyState>
  );
}
