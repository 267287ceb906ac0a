/** Opening and closing the file. Nothing here drops unsaved edits without asking. */
import { presetSample } from "../formats/presets";
import type { StartSample } from "../formats/start-samples";
import { fromHandle, type Picked } from "../platform/pick";
import { visibleText } from "../text/visible";
import { commitBoxes } from "./boxes";
import { ask, closeDialog } from "./dialogs";
import { hasFile, hasUnsavedEdits, type FileToOpen, replaceFile, useFile } from "./file";
import { EMPTY_LAYOUT, hasLayout, layoutFrom, type LayoutInUse, setLayout, switchLayout } from "./layout";
import { chooseLayoutFor, presetLayout, useDetection } from "./layout-choice";
import { notify } from "./notices";
import { isIntact } from "./original";
import { canSaveInPlace, downloadDocument, saveInPlace } from "./save";
import { longTurnsEnded } from "./turns";

/** Whether the present file may be replaced. */
export async function mayLeaveFile(): Promise<boolean> {
  await longTurnsEnded();
  if (!(await commitBoxes("The file stays open"))) return false;
  const { file, isSaving } = useFile.getState();
  if (isSaving) notify({ key: "busy", message: "Wait for the save to end, or cancel it." });
  if (!file || isSaving || !hasUnsavedEdits()) return !isSaving;
  const answer = await ask({
    title: "Unsaved edits",
    message: `${visibleText(file.name)} has edits that are not saved.`,
    choices: [
      { answer: "discard", label: "Discard edits", danger: true },
      { answer: "keep", label: canSaveInPlace() ? "Save first" : "Download first" },
    ],
  });
  if (answer === "keep") await (canSaveInPlace() ? saveInPlace() : downloadDocument());
  return answer === "discard" || !hasUnsavedEdits();
}

/** "Save first" may have written over the very file that is to be opened, which then has to be found again. */
async function afterSave(file: FileToOpen, saved: FileToOpen): Promise<FileToOpen> {
  if (await isIntact(file)) return file;
  if (file.handle) return onDisk(await fromHandle(file.handle));
  if (file.name === saved.name) return saved;
  throw new Error(`${file.name} has changed on disk since you chose it. Open it again.`);
}

/**
 * Opens a file under `layout`. Without one, a layout that was chosen while no file was open applies, and otherwise
 * one is detected. False if the user would rather keep the present file.
 */
export async function openContent(file: FileToOpen, layout?: LayoutInUse): Promise<boolean> {
  const before = useFile.getState().file;
  if (!(await mayLeaveFile())) return false;
  const left = useFile.getState().file;
  await showContent(left && left.blob !== before?.blob ? await afterSave(file, left) : file, layout);
  return true;
}

/** Like `openContent`, once the present file may be left. */
export async function showContent(file: FileToOpen, layout?: LayoutInUse): Promise<void> {
  const isLayoutWaiting = !hasFile() && hasLayout();
  closeDialog();
  useDetection.setState({ isDetecting: false });
  replaceFile(file);
  if (layout) switchLayout(layout);
  else if (!isLayoutWaiting) await chooseLayoutFor(file.blob);
}

export function onDisk({ file, handle }: Picked): FileToOpen {
  return { name: file.name, blob: file, modified: file.lastModified, handle };
}

export async function openPicked(picked: Picked, layout?: LayoutInUse): Promise<boolean> {
  const { file } = picked;
  await file
    .slice(0, 1)
    .arrayBuffer()
    .catch((cause: unknown) => {
      throw new Error(`${file.name} cannot be read. It may be a folder, or have been moved or locked.`, { cause });
    });
  return openContent(onDisk(picked), layout);
}

export async function openFile(file: File): Promise<void> {
  await openPicked({ file });
}

export function inMemory(name: string, bytes: Uint8Array): FileToOpen {
  return { name, blob: new Blob([bytes.slice()]) };
}

export async function openBytes(name: string, bytes: Uint8Array, layout?: LayoutInUse): Promise<void> {
  await openContent(inMemory(name, bytes), layout);
}

export async function openPresetSample(id: string): Promise<void> {
  const [{ name, bytes }, layout] = await Promise.all([presetSample(id), presetLayout(id)]);
  await openBytes(name, bytes, layout);
}

export async function openStartSample({ preset, title, load }: StartSample): Promise<void> {
  const { name, bytes, layout } = await load();
  const source = { language: "loupe", text: layout } as const;
  const origin = preset ? ({ kind: "preset", id: preset } as const) : ({ kind: "sample", name: title } as const);
  await openBytes(name, bytes, layoutFrom(source, origin));
}

/** Goes back to the empty page. */
export async function closeFile(): Promise<void> {
  if (!(await mayLeaveFile())) return;
  useDetection.setState({ isDetecting: false });
  replaceFile(undefined);
  setLayout(EMPTY_LAYOUT, { kind: "none" });
}
