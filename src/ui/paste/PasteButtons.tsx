import { ClipboardPaste } from "lucide-react";
import { Button } from "../kit/Button";
import { CommandButton } from "../kit/CommandButton";
import { openPasteDialog } from "./request";

export function ToolbarPaste() {
  const hint = "Read hex, a dump, a literal, Base64 or text as bytes";
  return <CommandButton command="paste" label="Paste" icon={ClipboardPaste} hint={hint} />;
}

export function StartPaste() {
  return (
    <Button icon={ClipboardPaste} onPress={() => openPasteDialog()}>
      Paste bytes
    </Button>
  );
}
