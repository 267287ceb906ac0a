import { allCommands, type Command, isEnabled, runCommand } from "../../store/commands";
import { closeDialog, useDialogs } from "../../store/dialogs";
import { belongsToTextBox, matchesShortcut } from "../../store/shortcuts";

const TEXT_BOX =
  "textarea, [contenteditable=true], input:not([type=radio], [type=checkbox], [type=file], [type=range])";
const OVERLAY = "[role=dialog], [role=alertdialog], [role=menu]";
const HISTORY_COMMANDS = ["edit.undo", "edit.redo"];

function answers(command: Command, event: KeyboardEvent, inTextBox: boolean): boolean {
  if (!command.shortcut || command.localShortcut) return false;
  return [command.shortcut, ...(command.otherShortcuts ?? [])].some(
    (shortcut) => matchesShortcut(shortcut, event) && !(inTextBox && belongsToTextBox(shortcut)),
  );
}

/** Runs the command of each shortcut that no view, text box or dialog has taken. */
function onKeyDown(event: KeyboardEvent): void {
  if (event.defaultPrevented || event.isComposing || !(event.target instanceof Element)) return;
  if (event.target.closest(OVERLAY)) return;
  // A grid may take its typing through a hidden text box, which it marks as one of its columns.
  const inTextBox = event.target.matches(TEXT_BOX) && !event.target.hasAttribute("data-column");
  const answering = allCommands().filter((candidate) => answers(candidate, event, inTextBox));
  const command = answering.find(isEnabled);
  // The browser's own undo would reach back into whichever text box was last typed in.
  if (command || answering.some(({ id }) => HISTORY_COMMANDS.includes(id))) event.preventDefault();
  if (command) runCommand(command.id);
}

/** What is typed for a dialog that is still loading must not edit the bytes behind it. */
function holdForDialog(event: KeyboardEvent): void {
  if (useDialogs.getState().open === undefined || document.querySelector(OVERLAY)) return;
  event.preventDefault();
  event.stopPropagation();
  if (event.key === "Escape") closeDialog();
}

export function listenForShortcuts(): void {
  window.addEventListener("keydown", holdForDialog, { capture: true });
  window.addEventListener("keydown", onKeyDown);
}
