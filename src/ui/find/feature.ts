import { hasFile } from "../../store/file";
import { FILE_SPACE, useSelection } from "../../store/selection";
import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";

const actions = () => import("./actions");
const command = { group: "Find", enabled: hasFile };

function hasSelection(): boolean {
  const { space, bitFrom, bitTo } = useSelection.getState().selection;
  return space === FILE_SPACE && bitTo > bitFrom;
}

export const feature: Feature = {
  tabs: [
    {
      id: "find",
      pane: "tools",
      title: "Find",
      order: 30,
      keepMounted: true,
      Panel: lazyNamed(() => import("./FindPanel"), "FindPanel"),
    },
  ],
  commands: [
    { ...command, id: "find", title: "Find", shortcut: "Mod+F", run: async () => (await actions()).openFind() },
    {
      ...command,
      id: "find-next",
      title: "Next hit",
      shortcut: "F3",
      run: async () => (await actions()).step("forwards"),
    },
    {
      ...command,
      id: "find-previous",
      title: "Previous hit",
      shortcut: "Shift+F3",
      run: async () => (await actions()).step("backwards"),
    },
    {
      ...command,
      id: "find-value",
      title: "Find a value",
      run: async () => (await actions()).openFind({ mode: "value" }),
    },
    {
      ...command,
      id: "find-fields",
      title: "Find fields by name or value",
      run: async () => (await actions()).openFind({ mode: "fields" }),
    },
    {
      ...command,
      id: "find-selection",
      title: "Find the selected bytes",
      enabled: hasSelection,
      run: async () => (await actions()).findSelection(),
    },
    {
      ...command,
      id: "replace",
      title: "Replace",
      shortcut: "Mod+H",
      run: async () => (await actions()).openFind({ isReplacing: true }),
    },
    { ...command, id: "find-clear", title: "Clear the hits", run: async () => (await actions()).clearHits() },
  ],
};
