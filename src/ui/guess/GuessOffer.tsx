import "./guess.css";
import { TableProperties, X } from "lucide-react";
import { useState } from "react";
import { openDialog } from "../../store/dialogs";
import { useFile } from "../../store/file";
import { isLayoutEdited, useLayout } from "../../store/layout";
import { useDetection } from "../../store/layout-choice";
import { createScan, passRunner, useScan } from "../../store/scan";
import { Button, IconButton } from "../kit/Button";
import { adopt, describeGuess } from "./proposal";

const NOTHING_KNOWN = {};
const scan = createScan(passRunner("proposeRecords"), (proposal) => proposal);

/** Offers a layout for a file that no preset knows, until the user has started on one. */
export function GuessOffer() {
  const fileId = useFile(({ file }) => file?.id);
  const isBlank = useLayout((layout) => layout.origin.kind === "starter" && !isLayoutEdited(layout));
  const { isDetecting } = useDetection();
  const [declinedId, decline] = useState<number>();
  const isWanted = fileId !== undefined && fileId !== declinedId && isBlank && !isDetecting;
  const [proposal] = useScan(scan, isWanted ? NOTHING_KNOWN : undefined, Infinity).items;
  if (!isWanted || !proposal) return null;
  return (
    <div className="guess-offer">
      <TableProperties aria-hidden />
      <span role="status">This looks like {describeGuess(proposal.guess)}.</span>
      <Button variant="primary" onPress={() => adopt(proposal)}>
        Start a layout from it
      </Button>
      <Button variant="quiet" onPress={() => openDialog("guess")}>
        Adjust…
      </Button>
      <IconButton icon={X} label="Dismiss the guess" onPress={() => decline(fileId)} />
    </div>
  );
}
