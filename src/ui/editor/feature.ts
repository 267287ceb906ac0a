import { ABIS } from "../../layout/abi/abis";
import { openAddField } from "../../store/addField";
import type { Command } from "../../store/commands";
import { openDialog } from "../../store/dialogs";
import { askEditor } from "../../store/editor";
import { hasFile } from "../../store/file";
import { updateLayout, useLayout } from "../../store/layout";
import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";
import { LANGUAGE_NAMES, LANGUAGES } from "./languages";
import { LayoutBadge } from "./LayoutBadge";

const group = "Layout";
const language = () => useLayout.getState().source.language;

const languageCommands = LANGUAGE_NAMES.map((name): Command => ({
  id: `layout-language-${name}`,
  title: `Read the layout as ${LANGUAGES[name].label}`,
  group,
  enabled: () => language() !== name,
  run: () => updateLayout({ language: name, abi: undefined }),
}));

const abiCommands = ABIS.map(({ name, label }): Command => ({
  id: `layout-abi-${name}`,
  title: `Use the ${name} ABI (${label})`,
  group,
  enabled: () => language() === "c",
  run: () => updateLayout({ abi: name }),
}));

export const feature: Feature = {
  tabs: [
    {
      id: "layout",
      pane: "tools",
      title: "Layout",
      order: 0,
      Panel: lazyNamed(() => import("./LayoutPanel"), "LayoutPanel"),
      Controls: lazyNamed(() => import("./LayoutControls"), "LayoutControls"),
      Badge: LayoutBadge,
      keepMounted: true,
      worksWithoutFile: true,
    },
  ],
  dialogs: [
    { id: "add-field", Dialog: lazyNamed(() => import("./AddFieldDialog"), "AddFieldDialog") },
    { id: "build-options", Dialog: lazyNamed(() => import("./BuildDialog"), "BuildDialog") },
  ],
  commands: [
    { id: "add-field", title: "Add field…", group, shortcut: "Mod+E", enabled: hasFile, run: () => openAddField() },
    {
      id: "layout-follow",
      title: "Go to the field or type at the layout's cursor",
      group,
      shortcut: "Alt+Enter",
      localShortcut: true,
      run: () => askEditor({ kind: "showField" }),
    },
    {
      id: "layout-fix",
      title: "Apply the layout's quick fix",
      group,
      shortcut: "Mod+.",
      run: () => askEditor({ kind: "fix" }),
    },
    {
      id: "layout-build",
      title: "Set a C header's build options: macros and short enums…",
      group,
      enabled: () => language() !== "ksy",
      run: () => openDialog("build-options"),
    },
    ...languageCommands,
    ...abiCommands,
  ],
};
