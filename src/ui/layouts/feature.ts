import { openDialog } from "../../store/dialogs";
import { hasFile } from "../../store/file";
import { hasLayout, useLayout } from "../../store/layout";
import { detectAgain, startBlankLayout } from "../../store/layout-choice";
import { flipBitOrder, flipEndian, isOrderOverridden, resetOrder, startKeepingOneOrder } from "../../store/order";
import { exportLayout, pickAndImportLayouts, suggestedName } from "../../store/own-layouts";
import { pickLayoutFile } from "../../store/receive";
import { showTab } from "../../store/tabs";
import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";
import { LayoutPicker } from "./LayoutPicker";
import { OrderToggles } from "./OrderToggles";

const COMMANDS = [
  { id: "layout.gallery", title: "Browse formats…", run: () => openDialog("gallery") },
  { id: "layout.detect", title: "Detect the format", enabled: hasFile, run: detectAgain },
  {
    id: "layout.new",
    title: "New layout",
    run() {
      startBlankLayout();
      showTab("layout");
    },
  },
  { id: "layout.open", title: "Use a C header, .ksy or .loupe file…", run: pickLayoutFile },
  { id: "layout.save", title: "Save this layout…", enabled: hasLayout, run: () => openDialog("save-layout") },
  { id: "layout.own", title: "My layouts…", run: () => openDialog("own-layouts") },
  { id: "layout.import", title: "Import layouts…", run: pickAndImportLayouts },
  {
    id: "layout.export",
    title: "Export this layout",
    enabled: hasLayout,
    run: () => exportLayout({ name: suggestedName() || "layout", source: useLayout.getState().source }),
  },
  { id: "layout.endian", title: "Switch the byte order", enabled: hasLayout, run: flipEndian },
  { id: "layout.bit-order", title: "Switch the bit order", enabled: hasLayout, run: flipBitOrder },
  {
    id: "layout.own-order",
    title: "Use the order that the layout states",
    enabled: isOrderOverridden,
    run: resetOrder,
  },
];

export const feature: Feature = {
  commands: COMMANDS.map((command) => ({ ...command, group: "Layout" })),
  dialogs: [
    { id: "gallery", Dialog: lazyNamed(() => import("./Gallery"), "Gallery") },
    { id: "save-layout", Dialog: lazyNamed(() => import("./NameDialogs"), "SaveLayoutDialog") },
    { id: "own-layouts", Dialog: lazyNamed(() => import("./OwnLayouts"), "OwnLayouts") },
  ],
  slots: [
    { slot: "layoutBar", order: 0, Item: LayoutPicker },
    { slot: "layoutBar", order: 10, Item: OrderToggles },
  ],
  start: startKeepingOneOrder,
};
