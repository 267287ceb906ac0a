/** Download, and Save in place. Either way the bytes are slices of the file and of the edits. */
import { documentBlob, readDocument } from "../document/blob";
import { type History, startHistory } from "../document/history";
import { rangesToRescue, rebaseHistory, type Rescued } from "../document/rebase";
import { PieceTree } from "../document/tree";
import { writeFile } from "../platform/disk";
import { startDownload } from "../platform/download";
import { fingerprint } from "../platform/fingerprint";
import { commitBoxes } from "./boxes";
import { ask } from "./dialogs";
import { adoptSavedFile, type OpenFile, useFile } from "./file";
import { dismissNotice, messageOf, notify } from "./notices";
import { CHANGED_ON_DISK, checkOriginal, continueFromCopy, copyOf, isIntact, steadyBlob } from "./original";
import { sizeLabel } from "./sizes";

export { canSaveInPlace } from "../platform/disk";

/** The most overwritten or deleted bytes that are held in memory so that undo works past a save. */
const MAX_RESCUED_BYTES = 256 * 1024 * 1024;
/** From this size, the user is told what saving will cost. */
const COSTLY_BYTES = 1024 * 1024 * 1024;
/** Smaller files are saved before progress could be read. */
const PROGRESS_BYTES = 8 * 1024 * 1024;
const SAVING = "saving";

const REASONS = new Map([
  ["NotAllowedError", "permission to write was refused"],
  ["QuotaExceededError", "the disk is full"],
  ["NoModificationAllowedError", "the file is read-only or in use"],
  ["AbortError", "the save was cancelled"],
]);

export async function downloadDocument(): Promise<void> {
  if (!(await commitBoxes("Nothing was downloaded"))) return;
  if (!(await checkOriginal())) return;
  const { file, document, history } = useFile.getState();
  if (!file) return;
  startDownload(file.name, await documentBlob(document, await steadyBlob(file)));
  // Where the file can be written in place, a download is only a copy.
  if (useFile.getState().file === file)
    useFile.setState(({ saved }) => ({ downloaded: history, saved: file.handle ? saved : document }));
  if (document.size >= COSTLY_BYTES)
    notify({
      key: SAVING,
      sticky: true,
      message: `Keep this tab open until the browser has written all ${sizeLabel(document.size)}.`,
    });
}

async function agreesToCost(size: number, lostBytes: number | undefined): Promise<boolean> {
  const costs = [
    size >= COSTLY_BYTES &&
      `The browser writes a whole new copy before it replaces the file, which takes time and ${sizeLabel(size)} of free space.`,
    lostBytes !== undefined &&
      `You will not be able to undo past this save: it drops ${sizeLabel(lostBytes)} of the file, and at most ${sizeLabel(MAX_RESCUED_BYTES)} are kept for undo.`,
  ].filter(Boolean);
  if (costs.length === 0) return true;
  const choices = [{ answer: "save", label: "Save anyway" }];
  return (await ask({ title: "Before saving", message: costs.join(" "), choices })) === "save";
}

/**
 * Asks where a file without a handle is to go. The picker for saving empties the chosen file at once, so it is used
 * only when the page has a copy of the original; a larger file is pointed out in the picker for opening.
 */
async function askForHandle(file: OpenFile): Promise<FileSystemFileHandle | undefined> {
  if (file.modified === undefined || (await copyOf(file)))
    return window.showSaveFilePicker?.({ suggestedName: file.name });
  const message = "To save in place, point out this same file once more. To save it somewhere else, use Download.";
  if (!(await ask({ title: "Find the file", message, choices: [{ answer: "find", label: "Find the file…" }] })))
    return undefined;
  const [handle] = (await window.showOpenFilePicker?.()) ?? [];
  const chosen = await handle?.getFile();
  if (chosen && (await fingerprint(chosen, chosen.lastModified)) !== (await fingerprint(file.blob, file.modified)))
    throw new Error(`${chosen.name} is not the file that is open`);
  return handle;
}

async function write(handle: FileSystemFileHandle, file: OpenFile, document: PieceTree): Promise<void> {
  const cancellation = new AbortController();
  const cancel = () => cancellation.abort();
  await writeFile(handle, await documentBlob(document, file.blob), {
    signal: cancellation.signal,
    onProgress(fraction) {
      if (document.size >= PROGRESS_BYTES)
        notify({ key: SAVING, message: `Saving ${file.name}`, progress: { fraction, cancel } });
    },
    async beforeCommit() {
      if (!(await isIntact(file))) throw new Error("it changed on disk during the save");
      cancellation.signal.throwIfAborted();
    },
  });
}

async function rescue({ blob }: OpenFile, history: History): Promise<Rescued[]> {
  const ranges = rangesToRescue(history);
  const lost = PieceTree.of(ranges.map(({ from, to }) => ({ kind: "file", offset: from, length: to - from })));
  const joined = await readDocument(lost, blob, 0, lost.size);
  const rescued: Rescued[] = [];
  let at = 0;
  for (const { from, to } of ranges) {
    rescued.push({ from, bytes: joined.subarray(at, at + to - from) });
    at += to - from;
  }
  return rescued;
}

async function saveThrough(handle: FileSystemFileHandle, history: History, keepsHistory: boolean): Promise<void> {
  const { file } = useFile.getState();
  if (!file) return;
  const permission = await handle.requestPermission?.({ mode: "readwrite" });
  if (permission && permission !== "granted") throw new DOMException("", "NotAllowedError");
  const next = keepsHistory
    ? rebaseHistory(history, await rescue(file, history))
    : startHistory(PieceTree.ofFile(history.document.size));
  await write(handle, file, history.document);
  const written = await handle.getFile().catch(() => undefined);
  if (written?.size !== history.document.size) {
    await continueFromCopy(file);
    return notify({
      key: SAVING,
      tone: "warning",
      message: `${file.name} was saved, but at once changed or moved by another program.`,
    });
  }
  adoptSavedFile({ id: file.id, name: written.name, blob: written, modified: written.lastModified, handle }, next);
  dismissNotice(CHANGED_ON_DISK);
  notify({ key: SAVING, tone: "success", message: `Saved ${written.name}.` });
}

function reportUnsaved(name: string, error: unknown, fileState: string): void {
  const reason = (error instanceof Error && REASONS.get(error.name)) || messageOf(error).replace(/\.$/, "");
  notify({
    key: SAVING,
    tone: error instanceof Error && error.name === "AbortError" ? "info" : "error",
    message: `${name} was not saved: ${reason}. ${fileState}, and your edits are still here.`,
    actions: [{ label: "Download instead", run: downloadDocument }],
  });
}

/** Puts the original back into a file that the picker emptied. */
async function refill(handle: FileSystemFileHandle, file: OpenFile): Promise<boolean> {
  const copy = await copyOf(file);
  return (
    copy !== undefined &&
    writeFile(handle, copy).then(
      () => true,
      () => false,
    )
  );
}

async function save(file: OpenFile, history: History): Promise<void> {
  const lostBytes = rangesToRescue(history).reduce((sum, { from, to }) => sum + to - from, 0);
  const keepsHistory = lostBytes <= MAX_RESCUED_BYTES;
  if (!(await agreesToCost(history.document.size, keepsHistory ? undefined : lostBytes))) return;
  const handle = file.handle ?? (await askForHandle(file));
  if (!handle) return;
  const wasEmptied = !file.handle && !(await isIntact(file)) && (await continueFromCopy(file));
  try {
    await saveThrough(handle, history, keepsHistory);
  } catch (error) {
    const isWhole = !wasEmptied || (await refill(handle, file));
    reportUnsaved(
      file.name,
      error,
      isWhole ? "Nothing on disk has changed" : "The browser emptied the file when you chose it",
    );
    await checkOriginal();
  }
}

/** Writes the document over its file, all or nothing. Editing and undo then go on from the saved file. */
export async function saveInPlace(): Promise<void> {
  if (!(await commitBoxes("Nothing was saved"))) return;
  if (!(await checkOriginal())) return;
  const { file, history, isSaving } = useFile.getState();
  if (!file || isSaving) return;
  useFile.setState({ isSaving: true });
  try {
    await save(file, history);
  } finally {
    useFile.setState({ isSaving: false });
  }
}
