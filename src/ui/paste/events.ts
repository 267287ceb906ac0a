import { askEditor } from "../../store/editor";
import { hasFile } from "../../store/file";
import { notify, reportFailure } from "../../store/notices";
import { openFile } from "../../store/open";
import { inTurn } from "../../store/turns";
import { currentColumn, type Column } from "./column";
import { canCopy, copySelection, cutSelection } from "./copy";
import { openPasteDialog } from "./request";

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
  // Keys pressed before this one may still be at work, and once the event is over its data takes nothing.
  const data = () => (event.eventPhase === Event.NONE ? null : event.clipboardData);
  void inTurn(() => (event.type === "cut" ? cutSelection : copySelection)(data()));
}

let lastPressed: Element | undefined;

/** The pane that has the focus. A press on what takes no focus counts too. */
function paneInUse(): HTMLElement | undefined {
  const used = document.activeElement === document.body ? lastPressed : document.activeElement;
  return used?.closest<HTMLElement>(".pane") ?? undefined;
}

function pasteBytes(text: string, column?: Column): void {
  void inTurn(async () => (await import("./paste")).pasteText(text, column));
}

/** Gives text to the pane in use: to its bytes, its layout or its text box. Only a byte view writes to the file. */
function pasteInto(pane: HTMLElement | undefined, text: string): void {
  if (pane?.dataset.tab === "layout") return askEditor({ kind: "paste", text });
  if (!hasFile()) return pasteBytes(text);
  const panel = pane?.querySelector("[role=tabpanel]:not([inert])");
  const column = panel?.querySelector<HTMLElement>("[data-column]");
  if (column) {
    if (!document.activeElement?.hasAttribute("data-column")) column.focus({ preventScroll: true });
    return pasteBytes(text, currentColumn());
  }
  const box = panel?.querySelector<HTMLInputElement>("input[type=text], input[type=search]");
  if (box && !document.activeElement?.closest("[role=grid], [role=treegrid]")) {
    box.focus();
    box.select();
    if (document.execCommand("insertText", false, text)) return;
  }
  notify({
    key: "paste",
    message: "Nothing was pasted. To write into the file, first click a place in Hex, Bits or Text.",
    actions: [{ label: "Paste as bytes…", run: () => openPasteDialog({ text, encoding: "utf8" }) }],
  });
}

function onPaste(event: ClipboardEvent): void {
  if (!isForBytes(event) || !event.clipboardData) return;
  event.preventDefault();
  const text = event.clipboardData.getData("text/plain");
  const [file] = event.clipboardData.files;
  if (file && (text === "" || !hasFile())) void reportFailure(() => openFile(file));
  else if (text !== "") pasteInto(paneInUse(), text);
}

function onPress({ target }: PointerEvent): void {
  lastPressed = target instanceof Element ? target : undefined;
}

export function listenToClipboard(): void {
  document.addEventListener("pointerdown", onPress, { capture: true });
  document.addEventListener("copy", onCopyOrCut);
  document.addEventListener("cut", onCopyOrCut);
  document.addEventListener("paste", onPaste);
}
