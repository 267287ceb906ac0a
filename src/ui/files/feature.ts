import { startAutosave } from "../../store/autosave";
import { openDialog } from "../../store/dialogs";
import { findDrafts, useDrafts, watchDrafts } from "../../store/drafts";
import { hasFile } from "../../store/file";
import { closeFile } from "../../store/open";
import { watchOriginal } from "../../store/original";
import { pickAndOpen, receiveLaunches } from "../../store/receive";
import { canSaveInPlace, downloadDocument, saveInPlace } from "../../store/save";
import { turnsEnded } from "../../store/turns";
import { watchUpdates } from "../../store/updates";
import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";
import { DraftsDialog, RecentDrafts } from "./Drafts";
import { DropTarget } from "./DropTarget";
import { NewFileButton, OpenButton, SaveButtons } from "./FileButtons";
import { FileTitle } from "./FileTitle";

export const feature: Feature = {
  commands: [
    { id: "file.open", title: "Open a file…", group: "File", shortcut: "Mod+O", run: pickAndOpen },
    { id: "file.new", title: "New file…", group: "File", run: () => openDialog("new-file") },
    ...(canSaveInPlace()
      ? [
          {
            id: "file.save",
            title: "Save in place",
            group: "File",
            shortcut: "Mod+S",
            enabled: hasFile,
            run: () => turnsEnded().then(saveInPlace),
          },
        ]
      : []),
    {
      id: "file.download",
      title: "Download the file",
      group: "File",
      shortcut: canSaveInPlace() ? "Mod+Shift+S" : "Mod+S",
      enabled: hasFile,
      run: () => turnsEnded().then(downloadDocument),
    },
    {
      id: "file.restore",
      title: "Restore unsaved work…",
      group: "File",
      enabled: () => useDrafts.getState().drafts.length > 0,
      run: () => openDialog("drafts"),
    },
    { id: "file.close", title: "Close the file", group: "File", enabled: hasFile, run: closeFile },
  ],
  dialogs: [
    { id: "new-file", Dialog: lazyNamed(() => import("./NewFileDialog"), "NewFileDialog") },
    { id: "drafts", Dialog: DraftsDialog },
  ],
  slots: [
    { slot: "title", order: 0, Item: FileTitle },
    { slot: "toolbar", order: -1, Item: OpenButton },
    { slot: "actions", order: 20, Item: SaveButtons },
    { slot: "start", order: 100, Item: NewFileButton },
    { slot: "startSection", order: 0, Item: RecentDrafts },
    { slot: "overlay", order: 0, Item: DropTarget },
  ],
  start() {
    startAutosave(findDrafts);
    watchDrafts();
    watchOriginal();
    watchUpdates();
    receiveLaunches();
  },
};
