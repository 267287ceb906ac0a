import "./guess.css";
import { TableProperties, Type, X } from "lucide-react";
import { useEffect, useState, type ReactNode } from "react";
import { openDialog } from "../../store/dialogs";
import { useFile } from "../../store/file";
import { isLayoutEdited, useLayout } from "../../store/layout";
import { useDetection } from "../../store/layout-choice";
import { reportFailure } from "../../store/notices";
import { createScan, passRunner, useScan } from "../../store/scan";
import { readShown, shown } from "../../store/shown";
import { activeTab, goToTab, useTabs } from "../../store/tabs";
import { GLANCE_BYTES, looksLikeText } from "../../text/likeness";
import { Button, IconButton } from "../kit/Button";
import { adopt, describeGuess } from "./proposal";

const NOTHING_KNOWN = {};
const scan = createScan(passRunner("proposeRecords"), (proposal) => proposal);

interface Props {
  readonly dismissButton: ReactNode;
}

function RecordsOffer({ dismissButton }: Props) {
  const [proposal] = useScan(scan, NOTHING_KNOWN, Infinity).items;
  useEffect(() => scan.clear, []);
  if (!proposal) return null;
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
      {dismissButton}
    </div>
  );
}

function TextOffer({ dismissButton }: Props) {
  const isTextShown = useTabs(({ recent }) => activeTab(recent, ["hex", "bits", "text"]) === "text");
  if (isTextShown) return null;
  return (
    <div className="guess-offer">
      <Type aria-hidden />
      <span role="status">This looks like text.</span>
      <Button variant="primary" onPress={() => goToTab("text")}>
        Read it as text
      </Button>
      {dismissButton}
    </div>
  );
}

function Offer(props: Props) {
  const [isText, setText] = useState<boolean>();
  useEffect(() => {
    void reportFailure(async () => setText(looksLikeText(await readShown(0, Math.min(shown().size, GLANCE_BYTES)))));
  }, []);
  if (isText === undefined) return null;
  return isText ? <TextOffer {...props} /> : <RecordsOffer {...props} />;
}

/** Says what a file that no preset knows may be, until the user has started on a layout. */
export function GuessOffer() {
  const fileId = useFile(({ file }) => file?.id);
  const isBlank = useLayout((layout) => layout.origin.kind === "starter" && !isLayoutEdited(layout));
  const { isDetecting } = useDetection();
  const [declinedId, decline] = useState<number>();
  if (fileId === undefined || fileId === declinedId || !isBlank || isDetecting) return null;
  return (
    <Offer
      key={fileId}
      dismissButton={<IconButton icon={X} label="Dismiss the guess" onPress={() => decline(fileId)} />}
    />
  );
}
