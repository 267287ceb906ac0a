/** The file on disk that the edits rest on, which another program may change at any time. */
import { PieceTree } from "../document/tree";
import { isUnchanged } from "../platform/disk";
import { fingerprint, wholeChecksum } from "../platform/fingerprint";
import { fromHandle, type Picked, pickFiles } from "../platform/pick";
import { visibleText } from "../text/visible";
import { ask } from "./dialogs";
import {
  applySteps,
  type FileToOpen,
  hasUnsavedEdits,
  onDocumentChange,
  type OpenFile,
  replaceFile,
  useFile,
} from "./file";
import { dismissNotice, notify } from "./notices";
import { stepsFromFile } from "./steps";

/** A file up to this size is copied at its first edit, so that the edited version outlives a change on disk. */
const MAX_COPIED_BYTES = 64 * 1024 * 1024;
export const CHANGED_ON_DISK = "changed-on-disk";

type Check = "samples" | "whole";

const fingerprints = new WeakMap<Blob, Promise<string | undefined>>();
const checksums = new WeakMap<Blob, Promise<number | undefined>>();
const copies = new WeakMap<Blob, Promise<Blob | undefined>>();

function readOnce<Value>(
  known: WeakMap<Blob, Promise<Value | undefined>>,
  blob: Blob,
  read: () => Promise<Value | undefined>,
): Promise<Value | undefined> {
  const value = known.get(blob) ?? read().catch(() => undefined);
  known.set(blob, value);
  return value;
}

/** As the file was when first asked, which for an open file is at its opening. Undefined if it could not be read. */
export function fingerprintOf({ blob, modified = 0 }: FileToOpen): Promise<string | undefined> {
  return readOnce(fingerprints, blob, () => fingerprint(blob, modified));
}

export function checksumOf({ blob }: FileToOpen): Promise<number | undefined> {
  return readOnce(checksums, blob, () => wholeChecksum(blob));
}

/** Firefox reads a changed file's new bytes without a word, so with no handle to ask, only the bytes can tell. */
async function holdsOpenedBytes(file: FileToOpen, blob: Blob, check: Check): Promise<boolean> {
  if (file.handle) return true;
  try {
    if ((await fingerprintOf(file)) !== (await fingerprint(blob, file.modified ?? 0))) return false;
    return check === "samples" || (await checksumOf(file)) === (await wholeChecksum(blob));
  } catch {
    return false;
  }
}

/** Undefined if the file is too large, or has already changed. */
export function copyOf(file: FileToOpen): Promise<Blob | undefined> {
  const { blob } = file;
  if (blob.size > MAX_COPIED_BYTES) return Promise.resolve(undefined);
  return readOnce(copies, blob, async () => {
    const copy = new Blob([await blob.slice(0, blob.size).arrayBuffer()]);
    return (await holdsOpenedBytes(file, copy, "whole")) ? copy : undefined;
  });
}

/** What to read the file's bytes from, where that may take a while: its copy if there is one, which cannot change. */
export async function steadyBlob({ blob }: OpenFile): Promise<Blob> {
  return (await copies.get(blob)) ?? blob;
}

export async function isIntact(file: FileToOpen, check: Check = "whole"): Promise<boolean> {
  const { blob, modified, handle } = file;
  if (modified === undefined) return true;
  return (await isUnchanged(blob, modified, handle)) && holdsOpenedBytes(file, blob, check);
}

/** Goes on from the copy, as bytes that are on no disk and so are unsaved. False if there is no copy. */
export async function continueFromCopy(file: OpenFile): Promise<boolean> {
  const blob = await copies.get(file.blob);
  if (!blob || useFile.getState().file !== file) return false;
  // A new revision has the decoder read from the copy too.
  const revision = useFile.getState().revision + 1;
  useFile.setState({ file: { id: file.id, name: file.name, blob }, saved: PieceTree.ofFile(0), revision });
  return true;
}

async function findAgain({ handle }: OpenFile): Promise<Picked | undefined> {
  return (await (handle && fromHandle(handle))?.catch(() => undefined)) ?? (await pickFiles())[0];
}

/** Opens the new version under the same layout. Where its size is the same, the edits can be made to it again. */
async function reopen(old: OpenFile): Promise<void> {
  const picked = await findAgain(old);
  if (!picked) return;
  const { file, handle } = picked;
  const fits = file.size === old.blob.size;
  const answer = !hasUnsavedEdits()
    ? "discard"
    : await ask({
        title: "Open the new version",
        message: fits
          ? `${visibleText(file.name)} still has the same size, so your edits can be made again at the same offsets.`
          : `${visibleText(file.name)} now has another size, so your edits do not fit it.`,
        choices: [
          { answer: "discard", label: "Discard edits", danger: true },
          ...(fits ? [{ answer: "replay", label: "Make the edits again" }] : []),
        ],
      });
  const state = useFile.getState();
  if (!answer || state.file?.id !== old.id) return;
  const steps = answer === "replay" ? stepsFromFile(state) : [];
  replaceFile({ name: file.name, blob: file, modified: file.lastModified, handle });
  applySteps(steps);
}

/** Whether the open file is as it was when opened. If not, tells the user what can be done. */
export async function checkOriginal(check: Check = "whole"): Promise<boolean> {
  const { file } = useFile.getState();
  if (!file || (await isIntact(file, check))) return true;
  if (useFile.getState().file !== file) return checkOriginal(check);
  const isEdited = hasUnsavedEdits();
  const hasCopy = isEdited && (await continueFromCopy(file));
  const outcome = hasCopy
    ? " Nothing was written. This page still has the version that you opened, with your edits: you can download it."
    : " Nothing was written. Your edits are kept, but the bytes around them can no longer be read.";
  notify({
    key: CHANGED_ON_DISK,
    tone: "warning",
    message: `${file.name} was changed or deleted on disk by another program.${isEdited ? outcome : ""}`,
    actions: [{ label: "Open the new version", run: () => reopen(file) }],
  });
  return false;
}

/** Notes the file's version at its opening, copies it at its first edit, and checks it whenever the user comes back from another program. */
export function watchOriginal(): void {
  onDocumentChange(() => {
    const { file } = useFile.getState();
    if (file?.modified !== undefined) void copyOf(file);
  });
  useFile.subscribe(({ file }, before) => {
    if (file?.id !== before.file?.id) dismissNotice(CHANGED_ON_DISK);
    if (file?.modified === undefined || file.blob === before.file?.blob) return;
    void fingerprintOf(file);
    if (!file.handle) void checksumOf(file);
  });
  window.addEventListener("focus", () => useFile.getState().isSaving || checkOriginal("samples"));
}
