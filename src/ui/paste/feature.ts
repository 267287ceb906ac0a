import { openDialog } from "../../store/dialogs";
import { hasFile } from "../../store/file";
import { shown } from "../../store/shown";
import { inTurn } from "../../store/turns";
import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";
import { trackColumn } from "./column";
import { canCopy, copySelection, cutSelection } from "./copy";
import { listenToClipboard } from "./events";
import { StartPaste, ToolbarPaste } from "./PasteButtons";
import { offerSpelledBytes } from "./spelled";
import { openPasteDialog } from "./request";

/** The browser turns these keys into clipboard events, which need no permission. */
const BY_EVENT = { group: "Edit", localShortcut: true };

export const feature: Feature = {
  commands: [
    { ...BY_EVENT, id: "cut", title: "Cut", shortcut: "Mod+X", enabled: canCopy, run: () => inTurn(cutSelection) },
    { ...BY_EVENT, id: "copy", title: "Copy", shortcut: "Mod+C", enabled: canCopy, run: () => inTurn(copySelection) },
    {
      id: "copy-as",
      title: "Copy as…",
      group: "Edit",
      shortcut: "Mod+Shift+X",
      enabled: () => hasFile() && shown().size > 0,
      run: () => openDialog("copy-as"),
    },
    { ...BY_EVENT, id: "paste", title: "Paste…", shortcut: "Mod+V", run: () => openPasteDialog() },
  ],
  dialogs: [
    { id: "paste", Dialog: lazyNamed(() => import("./PasteDialog"), "PasteDialog") },
    { id: "copy-as", Dialog: lazyNamed(() => import("./CopyAsDialog"), "CopyAsDialog") },
  ],
  slots: [
    { slot: "toolbar", order: 10, Item: ToolbarPaste },
    { slot: "start", order: 10, Item: StartPaste },
  ],
  start() {
    trackColumn();
    offerSpelledBytes();
    listenToClipboard();
  },
};
