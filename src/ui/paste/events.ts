import { hasFile } from "../../store/file";
import { reportFailure } from "../../store/notices";
import { openFile } from "../../store/open";
import { inTurn } from "../../store/raw";
import { currentColumn } from "./column";
import { canCopy, copySelection, cutSelection } from "./copy";

const HAS_OWN_CLIPBOARD = [
  "textarea:not([data-column])",
  "input:not([type=radio], [type=checkbox], [type=file], [type=range])",
  "[contenteditable=true]",
  "[role=dialog] *",
  "[role=dialog]",
  "[role=alertdialog] *",
  "[data-own-clipboard] *",
].join();

/** Browsers aim clipboard events at the text selection, which need not be where the focus is. */
function isForBytes(event: ClipboardEvent): boolean {
  return !event.defaultPrevented && !document.activeElement?.matches(HAS_OWN_CLIPBOARD);
}

function onCopyOrCut(event: ClipboardEvent): void {
  const isInColumn = document.activeElement?.hasAttribute("data-column");
  const hasSelectedText = document.getSelection()?.isCollapsed === false;
  if (!isForBytes(event) || !hasFile() || !canCopy() || (hasSelectedText && !isInColumn)) return;
  if (event.type === "cut" && !isInColumn) return;
  event.preventDefault();
  void reportFailure(() => (event.type === "cut" ? cutSelection : copySelection)(event.clipboardData));
}

function onPaste(event: ClipboardEvent): void {
  if (!isForBytes(event) || !event.clipboardData) return;
  event.preventDefault();
  const text = event.clipboardData.getData("text/plain");
  const [file] = event.clipboardData.files;
  const column = hasFile() && document.activeElement?.hasAttribute("data-column") ? currentColumn() : undefined;
  if (file && (text === "" || !hasFile())) void reportFailure(() => openFile(file));
  else if (text !== "") void inTurn(async () => (await import("./paste")).pasteText(text, column));
}

export function listenToClipboard(): void {
  document.addEventListener("copy", onCopyOrCut);
  document.addEventListener("cut", onCopyOrCut);
  document.addEventListener("paste", onPaste);
}
