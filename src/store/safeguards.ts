/** Sets up all that keeps work from being lost. */
import { keepOffline } from "../platform/offline";
import { isOnlyTab } from "../platform/presence";
import { isWorkAtRisk, startAutosave, storeDraft } from "./autosave";
import { findDrafts, offerDraft } from "./drafts";
import { onDocumentChange, useFile } from "./file";
import { isLayoutEdited } from "./layout";
import { dismissNotice, notify, reportFailure } from "./notices";
import { CHANGED_ON_DISK, checkOriginal, copyOf } from "./original";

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

export function startSafeguards(): void {
  startAutosave();
  void findDrafts();
  window.addEventListener("beforeunload", (event) => isWorkAtRisk() && event.preventDefault());
  window.addEventListener("focus", () => {
    void findDrafts();
    if (!useFile.getState().isSaving) void checkOriginal();
  });
  onDocumentChange(() => {
    const { file } = useFile.getState();
    if (file?.modified !== undefined) void copyOf(file);
  });
  useFile.subscribe(({ file }, before) => {
    if (file?.id === before.file?.id) return;
    dismissNotice(CHANGED_ON_DISK);
    if (file) void reportFailure(() => offerDraft(file));
  });
  if (import.meta.env.PROD) setTimeout(() => keepOffline(offerUpdate), OFFLINE_DELAY_MS);
}
