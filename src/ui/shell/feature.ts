import { openDialog } from "../../store/dialogs";
import { undoLastEdit } from "../../store/edit";
import { hasFile, redo, useFile } from "../../store/file";
import { chooseTheme, startTheme, THEME_CHOICES } from "../../store/theme";
import { inTurn, startTurns, turnsUnderWay } from "../../store/turns";
import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";
import { HistoryButtons } from "./HistoryButtons";
import { listenForShortcuts } from "./keys";
import { MoreMenu, PaletteButton } from "./MoreMenu";
import { Palette } from "./Palette";
import { enlargeFocusedPane, focusNextPane } from "./panes";

const THEME_TITLES = { system: "Theme of the system", light: "Light theme", dark: "Dark theme" };

export const feature: Feature = {
  commands: [
    {
      id: "edit.undo",
      title: "Undo",
      group: "Edit",
      shortcut: "Mod+Z",
      enabled: () => useFile.getState().history.past !== undefined || turnsUnderWay() > 0,
      run: undoLastEdit,
    },
    {
      id: "edit.redo",
      title: "Redo",
      group: "Edit",
      shortcut: "Mod+Shift+Z",
      otherShortcuts: ["Mod+Y"],
      enabled: () => useFile.getState().history.future !== undefined || turnsUnderWay() > 0,
      run: () => inTurn(redo),
    },
    { id: "pane.next", title: "Focus the next pane", group: "View", shortcut: "F6", run: () => focusNextPane(1) },
    {
      id: "pane.previous",
      title: "Focus the previous pane",
      group: "View",
      shortcut: "Shift+F6",
      run: () => focusNextPane(-1),
    },
    {
      id: "pane.enlarge",
      title: "Enlarge the pane, or show all",
      group: "View",
      enabled: hasFile,
      run: enlargeFocusedPane,
    },
    ...THEME_CHOICES.map((choice) => ({
      id: `theme.${choice}`,
      title: THEME_TITLES[choice],
      group: "View",
      run: () => chooseTheme(choice),
    })),
    { id: "palette", title: "All commands", group: "Help", shortcut: "Mod+K", run: () => openDialog("palette") },
    {
      id: "shortcuts",
      title: "Keyboard shortcuts",
      group: "Help",
      shortcut: "F1",
      otherShortcuts: ["Mod+/"],
      run: () => openDialog("shortcuts"),
    },
  ],
  dialogs: [
    // Loaded with the page, since users type into it at once.
    { id: "palette", Dialog: Palette },
    { id: "shortcuts", Dialog: lazyNamed(() => import("./ShortcutSheet"), "ShortcutSheet") },
  ],
  slots: [
    { slot: "toolbar", order: 1000, Item: HistoryButtons },
    { slot: "actions", order: 0, Item: PaletteButton },
    { slot: "actions", order: 1000, Item: MoreMenu },
  ],
  start() {
    startTheme();
    startTurns();
    listenForShortcuts();
  },
};
