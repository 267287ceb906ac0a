import { openDialog } from "../../store/dialogs";
import { hasLayout } from "../../store/layout";
import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";
import { listenForLinks } from "./open";
import { ShareButton } from "./ShareButton";

export const feature: Feature = {
  commands: [
    { id: "share", title: "Share a link…", group: "File", enabled: hasLayout, run: () => openDialog("share") },
  ],
  dialogs: [{ id: "share", Dialog: lazyNamed(() => import("./ShareDialog"), "ShareDialog") }],
  slots: [{ slot: "actions", order: 10, Item: ShareButton }],
  start: listenForLinks,
};
