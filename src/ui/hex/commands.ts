import { combine, swapBytes } from "../../document/bitwise";
import { addBookmark, bookmarkAt, removeBookmark, selectBookmark, useBookmarks } from "../../store/bookmarks";
import type { Command } from "../../store/commands";
import { openDialog } from "../../store/dialogs";
import { hasFile } from "../../store/file";
import { focusGoTo } from "../../store/goTo";
import { deleteSelection } from "../../store/raw";
import { transformSelection } from "../../store/reshape";
import { FILE_SPACE, selectBytes } from "../../store/selection";
import { shown, shownSelection } from "../../store/shown";
import { closeSpace } from "../../store/space";
import { inTurn } from "../../store/turns";
import { toggleInserting } from "../../store/view";

function hasRange(): boolean {
  const { from, to } = shownSelection();
  return from < to;
}

const isOnByte = () => shownSelection().from < shown().size;
const canBookmark = () => isOnByte() && shown().space === FILE_SPACE;
const hasBookmarks = () => useBookmarks.getState().bookmarks.length > 0;

function toggleBookmark(): void {
  const { from, to } = shownSelection();
  const old = bookmarkAt(from);
  if (old) removeBookmark(old.from);
  else addBookmark({ from, to: Math.max(to, from + 1), name: "Unnamed" });
}

/** Each opens the dialog of the same id, which `forms.ts` describes. */
const FORM_COMMANDS = [
  { id: "raw.insert", title: "Insert bytes…", group: "Edit", enabled: hasFile },
  { id: "raw.fill", title: "Fill selection…", group: "Edit", enabled: hasRange },
  { id: "raw.resize", title: "Pad or truncate…", group: "Edit", enabled: hasFile },
  { id: "raw.xor", title: "XOR selection…", group: "Edit", enabled: hasRange },
  { id: "raw.and", title: "AND selection…", group: "Edit", enabled: hasRange },
  { id: "raw.or", title: "OR selection…", group: "Edit", enabled: hasRange },
  { id: "raw.shift", title: "Shift or rotate bits…", group: "Edit", enabled: hasRange },
  { id: "view.rowBytes", title: "Other row length…", group: "View", enabled: hasFile },
  { id: "bookmark.name", title: "Name bookmark…", group: "View", enabled: canBookmark },
] as const;

export const FORM_IDS = FORM_COMMANDS.map(({ id }) => id);
export type FormId = (typeof FORM_IDS)[number];

export const COMMANDS: readonly Command[] = [
  { id: "view.goTo", title: "Go to offset", group: "View", shortcut: "Mod+G", enabled: hasFile, run: focusGoTo },
  {
    id: "view.file",
    title: "Back to the file's own bytes",
    group: "View",
    enabled: () => shown().space !== FILE_SPACE,
    run: closeSpace,
  },
  {
    id: "select.all",
    title: "Select all",
    group: "Edit",
    shortcut: "Mod+A",
    enabled: hasFile,
    run: () => selectBytes(0, shown().size, { space: shown().space, reveal: false }),
  },
  {
    id: "raw.mode",
    title: "Switch insert and overwrite",
    group: "Edit",
    shortcut: "Insert",
    localShortcut: true,
    enabled: hasFile,
    run: () => inTurn(toggleInserting),
  },
  {
    id: "raw.delete",
    title: "Delete bytes",
    group: "Edit",
    shortcut: "Delete",
    localShortcut: true,
    enabled: isOnByte,
    run: () => inTurn(() => deleteSelection("Delete")),
  },
  ...FORM_COMMANDS.map((command) => ({ ...command, run: () => openDialog(command.id) })),
  {
    id: "raw.not",
    title: "NOT selection",
    group: "Edit",
    enabled: hasRange,
    run: () => inTurn(() => transformSelection("NOT", (bytes) => combine(bytes, "xor", Uint8Array.of(0xff)))),
  },
  ...[2, 4, 8].map((size) => ({
    id: `raw.swap${size}`,
    title: `Swap bytes in groups of ${size}`,
    group: "Edit",
    enabled: hasRange,
    run: () => inTurn(() => transformSelection(`Swap by ${size}`, (bytes) => swapBytes(bytes, size), size)),
  })),
  {
    id: "bookmark.toggle",
    title: "Add or remove bookmark",
    group: "View",
    shortcut: "Mod+B",
    enabled: canBookmark,
    run: toggleBookmark,
  },
  {
    id: "bookmark.next",
    title: "Next bookmark",
    group: "View",
    shortcut: "Alt+PageDown",
    enabled: hasBookmarks,
    run: () => selectBookmark("after", shownSelection().from),
  },
  {
    id: "bookmark.previous",
    title: "Previous bookmark",
    group: "View",
    shortcut: "Alt+PageUp",
    enabled: hasBookmarks,
    run: () => selectBookmark("before", shownSelection().from),
  },
];
