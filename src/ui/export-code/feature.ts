import { openDialog } from "../../store/dialogs";
import { hasLayout } from "../../store/layout";
import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";

const id = "export-code";

export const feature: Feature = {
  dialogs: [{ id, Dialog: lazyNamed(() => import("./ExportCodeDialog"), "ExportCodeDialog") }],
  commands: [
    {
      id,
      title: "Export code (Python, TypeScript, C)…",
      group: "Layout",
      enabled: hasLayout,
      run: () => openDialog(id),
    },
  ],
};
