import { openDialog } from "../../store/dialogs";
import { hasLayout } from "../../store/layout";
import { reportFailure } from "../../store/notices";
import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";
import { ShareButton } from "./ShareButton";

function openAddress(): void {
  const fragment = location.hash;
  if (fragment) void reportFailure(async () => (await import("../../store/share")).openLink(fragment));
}

export const feature: Feature = {
  commands: [
    { id: "share", title: "Share a link…", group: "File", enabled: hasLayout, run: () => openDialog("share") },
  ],
  dialogs: [{ id: "share", Dialog: lazyNamed(() => import("./ShareDialog"), "ShareDialog") }],
  slots: [{ slot: "actions", order: 10, Item: ShareButton }],
  start() {
    openAddress();
    window.addEventListener("hashchange", openAddress);
  },
};
