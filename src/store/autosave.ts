/** Keeps this tab's unsaved work in the browser's storage, as a draft under the tab's own id. */
import { database, type Draft, type DraftFile, type DraftStep } from "../platform/database";
import { fingerprint } from "../platform/fingerprint";
import { announceTab, TAB_ID } from "../platform/presence";
import { type FileState, hasUnsavedEdits, useFile } from "./file";
import { isLayoutEdited, uneditedPreset, useLayout } from "./layout";
import { dismissNotice, notify } from "./notices";
import { sizeLabel } from "./sizes";
import { stepsFromFile } from "./steps";
import { turnsUnderWay } from "./turns";

/** Typed and pasted bytes, with the bytes of a file that is on no disk. */
const MAX_DRAFT_BYTES = 128 * 1024 * 1024;
/** A draft is written whole, so a larger one waits a little for more edits, to keep typing smooth. */
const PROMPT_DRAFT_BYTES = 1024 * 1024;
const LARGE_DRAFT_DELAY_MS = 2000;
/** What storing a step costs, besides its bytes. */
const STEP_BYTES = 500;
const WARNING = "autosave";

class DraftTooLarge extends Error {}

const fingerprints = new WeakMap<Blob, string>();
let isStored = false;
let hasFailed = false;
let queue = Promise.resolve(true);
let isQueued = false;
let lastDraftBytes = 0;

function draftBytes(steps: readonly DraftStep[]): number {
  const pieces = steps.flatMap(({ changes }) => changes).flatMap(({ insert }) => insert);
  return pieces.reduce(
    (sum, piece) => sum + (piece.kind === "bytes" ? piece.bytes.length : 0),
    steps.length * STEP_BYTES,
  );
}

async function draftFile(state: FileState, steps: readonly DraftStep[]): Promise<DraftFile | undefined> {
  if (!state.file) return undefined;
  const { name, blob, modified, handle } = state.file;
  lastDraftBytes = draftBytes(steps) + (modified === undefined ? blob.size : 0);
  if (lastDraftBytes > MAX_DRAFT_BYTES) {
    if (steps.length > 0) throw new DraftTooLarge();
    return undefined;
  }
  const edits = { name, steps, isDownloaded: steps.length > 0 && !hasUnsavedEdits(state) };
  if (modified === undefined) return { ...edits, content: blob };
  // A file that can no longer be read matches nothing.
  const known = fingerprints.get(blob) ?? (await fingerprint(blob, modified).catch(() => ""));
  fingerprints.set(blob, known);
  return { ...edits, fingerprint: known, handle };
}

async function presentDraft(): Promise<Draft | undefined> {
  const [state, layout] = [useFile.getState(), useLayout.getState()];
  const steps = stepsFromFile(state);
  const isLayoutTyped = isLayoutEdited(layout);
  if (steps.length === 0 && !isLayoutTyped && layout.setAside.length === 0) return undefined;
  return {
    id: TAB_ID,
    time: Date.now(),
    file: await draftFile(state, steps),
    layout: layout.source,
    preset: uneditedPreset(layout),
    isLayoutTyped,
    setAside: layout.setAside.map(({ source }) => source),
  };
}

async function put(draft: Draft): Promise<void> {
  const opened = await database();
  try {
    await opened.put("drafts", draft);
  } catch (error) {
    // Not every browser that gives handles can store them.
    if (!draft.file?.handle) throw error;
    await opened.put("drafts", { ...draft, file: { ...draft.file, handle: undefined } });
  }
}

function warn(error: unknown): void {
  const reason =
    error instanceof DraftTooLarge
      ? `it is past the limit of ${sizeLabel(MAX_DRAFT_BYTES)}`
      : "the browser's storage is full or blocked";
  notify({
    key: WARNING,
    tone: "warning",
    message: `Unsaved work will not survive a reload: ${reason}. Editing and saving still work.`,
  });
}

async function writeDraft(): Promise<boolean> {
  isQueued = false;
  lastDraftBytes = 0;
  try {
    const draft = await presentDraft();
    if (draft) await put(draft);
    else if (isStored) await (await database()).delete("drafts", TAB_ID);
    isStored = draft !== undefined;
    if (draft && hasFailed) dismissNotice(WARNING);
    if (draft) hasFailed = false;
    return true;
  } catch (error) {
    if (!hasFailed) warn(error);
    hasFailed = true;
    return false;
  }
}

/** Writes the draft as soon as earlier writes have ended, so changes during a slow write make one more. False if it could not be stored. */
export function storeDraft(): Promise<boolean> {
  isQueued = true;
  return (queue = queue.then(writeDraft));
}

/** Whether leaving the page now would lose something. */
export function isWorkAtRisk(): boolean {
  return hasUnsavedEdits() || useFile.getState().isSaving || turnsUnderWay() > 0 || (hasFailed && isLayoutEdited());
}

function schedule(): void {
  if (isQueued) return;
  isQueued = true;
  if (lastDraftBytes > PROMPT_DRAFT_BYTES) setTimeout(storeDraft, LARGE_DRAFT_DELAY_MS);
  else void storeDraft();
}

export function startAutosave(): void {
  announceTab();
  useFile.subscribe(schedule);
  useLayout.subscribe(schedule);
  window.addEventListener("beforeunload", (event) => isWorkAtRisk() && event.preventDefault());
}
