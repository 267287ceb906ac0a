import { useFile } from "../../store/file";
import { useSelection } from "../../store/selection";
import { inTurn } from "../../store/turns";
import { toggleInserting, useView } from "../../store/view";
import { describeRange } from "./range";
import { Button } from "../kit/Button";

export function SelectionStatus() {
  const selection = useSelection((state) => state.selection);
  const hasFile = useFile(({ file }) => file !== undefined);
  return hasFile && <span className="truncate">{describeRange(selection)}</span>;
}

export function ModeStatus() {
  const isInserting = useView((state) => state.isInserting);
  const hasFile = useFile(({ file }) => file !== undefined);
  const tooltip = `Typing ${isInserting ? "inserts bytes" : "replaces bytes"}. Click, or press Insert, to change that.`;
  return (
    hasFile && (
      <Button variant="quiet" tooltip={tooltip} preventFocusOnPress onPress={() => inTurn(toggleInserting)}>
        {isInserting ? "Insert" : "Overwrite"}
      </Button>
    )
  );
}
