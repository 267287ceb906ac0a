import { ClipboardPaste } from "lucide-react";
import { Button } from "../kit/Button";
import { openPasteDialog } from "./request";

export function ToolbarPaste() {
  return (
    <Button tooltip="Read hex, a dump, a literal, Base64 or text as bytes" onPress={() => openPasteDialog()}>
      Paste
    </Button>
  );
}

export function StartPaste() {
  return (
    <Button icon={ClipboardPaste} onPress={() => openPasteDialog()}>
      Paste bytes
    </Button>
  );
}
