/** Offline use, and new versions of the page, which never start over unsaved work. */
import { keepOffline } from "../platform/offline";
import { isOnlyTab } from "../platform/presence";
import { isWorkAtRisk, storeDraft } from "./autosave";
import { isLayoutEdited } from "./layout";
import { notify } from "./notices";

/** Lets the page load what it needs before the service worker fetches the rest. */
const OFFLINE_DELAY_MS = 3000;

async function update(start: () => void): Promise<void> {
  if (isWorkAtRisk() || isLayoutEdited())
    offerUpdate(start, "Save your edits and your layout first: updating reloads the page.");
  else if (!(await isOnlyTab())) offerUpdate(start, "Close Byteloupe's other tabs first.");
  else await storeDraft().then(start);
}

function offerUpdate(
  start: () => void,
  message = "A new version is ready. It starts the next time you open Byteloupe.",
): void {
  notify({ key: "update", sticky: true, message, actions: [{ label: "Update now", run: () => update(start) }] });
}

export function watchUpdates(): void {
  if (import.meta.env.PROD) setTimeout(() => keepOffline(offerUpdate), OFFLINE_DELAY_MS);
}
