import { redo, undo, useFile } from "../../store/file";
import { startTheme } from "../../store/theme";
import type { Feature } from "../kit/feature";
import { listenForShortcuts } from "./keys";

export const feature: Feature = {
  commands: [
    {
      id: "edit.undo",
      title: "Undo",
      group: "Edit",
      shortcut: "Mod+Z",
      enabled: () => useFile.getState().history.past !== undefined,
      run: undo,
    },
    {
      id: "edit.redo",
      title: "Redo",
      group: "Edit",
      shortcut: "Mod+Shift+Z",
      otherShortcuts: ["Mod+Y"],
      enabled: () => useFile.getState().history.future !== undefined,
      run: redo,
    },
  ],
  start() {
    startTheme();
    listenForShortcuts();
  },
};
