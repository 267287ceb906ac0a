/** Keeps this tab's unsaved work in the browser's storage, as a draft under the tab's own id. */
import { newId } from "../platform/database";
import { deleteDraft, DraftTooLarge, type DraftToWrite, DraftWriter, MAX_DRAFT_BYTES } from "../platform/draft-storage";
import { announceTab, TAB_ID } from "../platform/presence";
import { hasTypedValue } from "./boxes";
import { type FileState, hasUnsavedEdits, type OpenFile, useFile } from "./file";
import { isLayoutEdited, uneditedPreset, useLayout } from "./layout";
import { dismissNotice, notify } from "./notices";
import { checksumOf, fingerprintOf } from "./original";
import { sizeLabel } from "./sizes";
import { listSteps } from "./steps";
import { turnsUnderWay } from "./turns";

const WARNING = "autosave";

const writer = new DraftWriter(TAB_ID);
const checksums = new WeakMap<Blob, number | undefined>();
let isStored = false;
let hasFailed = false;
let queue = Promise.resolve(true);
let isQueued = false;

/** The edits do not wait for the whole file to be read: the draft is written again once it has been. */
function checksumSoFar(file: OpenFile): number | undefined {
  if (checksums.has(file.blob)) return checksums.get(file.blob);
  checksums.set(file.blob, undefined);
  void checksumOf(file).then((checksum) => {
    checksums.set(file.blob, checksum);
    if (checksum !== undefined) schedule();
  });
  return undefined;
}

async function draftFile(state: FileState, isDownloaded: boolean): Promise<DraftToWrite["file"]> {
  const { file } = state;
  if (!file) return undefined;
  const steps = listSteps(state);
  const edits = { name: file.name, steps, isDownloaded: isDownloaded && steps.count > 0 };
  if (file.modified === undefined)
    return steps.count === 0 && file.blob.size > MAX_DRAFT_BYTES ? undefined : { ...edits, content: file.blob };
  // A file that can no longer be read matches nothing.
  const fingerprint = (await fingerprintOf(file)) ?? "";
  return { ...edits, fingerprint, checksum: checksumSoFar(file), handle: file.handle };
}

/** The file as it was last downloaded, if it had been edited. */
function asDownloaded(state: FileState): FileState | undefined {
  const { downloaded: history, base } = state;
  return history && history.document !== base ? { ...state, history, document: history.document } : undefined;
}

async function presentDraft(): Promise<DraftToWrite | undefined> {
  const [present, layout] = [useFile.getState(), useLayout.getState()];
  const downloaded = present.document === present.base ? asDownloaded(present) : undefined;
  const state = downloaded ?? present;
  const isLayoutTyped = isLayoutEdited(layout);
  if (state.document === state.base && !isLayoutTyped && layout.setAside.length === 0) return undefined;
  return {
    time: Date.now(),
    file: await draftFile(state, downloaded !== undefined || !hasUnsavedEdits(state)),
    layout: layout.source,
    preset: uneditedPreset(layout),
    isLayoutTyped,
    setAside: layout.setAside.map(({ source }) => source),
  };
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
  try {
    const draft = await presentDraft();
    if (draft) await writer.write(draft);
    else if (isStored) await deleteDraft(TAB_ID);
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
  queue = queue.then(writeDraft);
  return queue;
}

/** A download may yet fail, so the edits in it outlast their file's closing, as a draft of their own. */
function keepDownloaded(state: FileState, onKept: () => unknown): void {
  const layout = useLayout.getState();
  // A typed layout stays in the page, and so in the tab's own draft.
  const layouts = { layout: layout.source, preset: uneditedPreset(layout), isLayoutTyped: false, setAside: [] };
  const keep = async () => {
    await new DraftWriter(newId()).write({ ...layouts, time: Date.now(), file: await draftFile(state, true) });
    onKept();
    return true;
  };
  // The tab's own draft has met the same failure, and warned of it.
  queue = queue.then(keep).catch(() => false);
}

/** Whether leaving the page now would lose something. */
export function isWorkAtRisk(): boolean {
  const isUnderWay = useFile.getState().isSaving || turnsUnderWay() > 0 || hasTypedValue();
  return hasUnsavedEdits() || isUnderWay || (hasFailed && isLayoutEdited());
}

function schedule(): void {
  if (!isQueued) void storeDraft();
}

/** `onLeftBehind` hears when this tab has stored a draft that is not its own to go on with. */
export function startAutosave(onLeftBehind: () => unknown): void {
  announceTab();
  useFile.subscribe(({ file }, before) => {
    const downloaded = file?.id === before.file?.id ? undefined : asDownloaded(before);
    if (downloaded) keepDownloaded(downloaded, onLeftBehind);
    schedule();
  });
  useLayout.subscribe(schedule);
  window.addEventListener("beforeunload", (event) => isWorkAtRisk() && event.preventDefault());
}
