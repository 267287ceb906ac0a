/** The file on disk that the edits rest on, which another program may change at any time. */
import { PieceTree } from "../document/tree";
import { isUnchanged } from "../platform/disk";
import { fromHandle, type Picked, pickFiles } from "../platform/pick";
import { visibleText } from "../text/visible";
import { ask } from "./dialogs";
import { hasUnsavedEdits, onDocumentChange, type OpenFile, replaceFile, useFile } from "./file";
import { dismissNotice, notify } from "./notices";
import { replaySteps, stepsFromFile } from "./steps";

/** A file up to this size is copied at its first edit, so that the edited version outlives a change on disk. */
const MAX_COPIED_BYTES = 64 * 1024 * 1024;
export const CHANGED_ON_DISK = "changed-on-disk";

const copies = new WeakMap<Blob, Promise<Blob | undefined>>();

/** Undefined if the file is too large, or has already changed. */
export function copyOf({ blob }: OpenFile): Promise<Blob | undefined> {
  if (blob.size > MAX_COPIED_BYTES) return Promise.resolve(undefined);
  const copy =
    copies.get(blob) ??
    blob.arrayBuffer().then(
      (bytes) => new Blob([bytes]),
      () => undefined,
    );
  copies.set(blob, copy);
  return copy;
}

export async function isIntact({ blob, modified, handle }: OpenFile): Promise<boolean> {
  return modified === undefined || isUnchanged(blob, modified, handle);
}

/** Goes on from the copy, as bytes that are on no disk and so are unsaved. False if there is no copy. */
export async function continueFromCopy(file: OpenFile): Promise<boolean> {
  const blob = await copies.get(file.blob);
  if (!blob || useFile.getState().file !== file) return false;
  useFile.setState({ file: { id: file.id, name: file.name, blob }, saved: PieceTree.ofFile(0) });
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
  replaySteps(steps);
}

/** Whether the open file is as it was when opened. If not, tells the user what can be done. */
export async function checkOriginal(): Promise<boolean> {
  const { file } = useFile.getState();
  if (!file || (await isIntact(file))) return true;
  if (useFile.getState().file !== file) return checkOriginal();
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

/** Copies the file at its first edit, and checks it whenever the user comes back from another program. */
export function watchOriginal(): void {
  onDocumentChange(() => {
    const { file } = useFile.getState();
    if (file?.modified !== undefined) void copyOf(file);
  });
  useFile.subscribe(({ file }, before) => file?.id !== before.file?.id && dismissNotice(CHANGED_ON_DISK));
  window.addEventListener("focus", () => useFile.getState().isSaving || checkOriginal());
}
