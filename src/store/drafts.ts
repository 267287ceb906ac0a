/** The unsaved work that closed or crashed tabs left behind, and the way back to it. */
import { create } from "zustand";
import type { Draft, DraftFile } from "../platform/database";
import { deleteDraft, draftIds, readDraft, writeWholeDraft } from "../platform/draft-storage";
import { compareVersions, type Version } from "../platform/fingerprint";
import { fromHandle, type Picked, pickToRead } from "../platform/pick";
import { TAB_ID, tabEnded } from "../platform/presence";
import { counted } from "../text/counted";
import { visibleText } from "../text/visible";
import { storeDraft } from "./autosave";
import { ask, closeDialog } from "./dialogs";
import { applySteps, type FileToOpen, type OpenFile, useFile } from "./file";
import { layoutFrom, type LayoutInUse, switchLayout, typedLayout, useLayout } from "./layout";
import { dismissNotice, notify, reportFailure } from "./notices";
import { mayLeaveFile, onDisk, showContent } from "./open";
import { checksumOf, copyOf, fingerprintOf, isIntact } from "./original";

const DRAFT_OFFER = "draft";
/** How long edits are kept after they were downloaded, in case the download failed. */
const DOWNLOADED_LIFETIME_MS = 24 * 60 * 60_000;

/** The latest first. */
export const useDrafts = create<{ readonly drafts: readonly Draft[] }>(() => ({ drafts: [] }));

const watched = new Set([TAB_ID]);
/** The draft that the user has asked to restore, for which the file is still to come. */
let awaitedId: string | undefined;

function hasExpired({ file, time, isLayoutTyped, setAside }: Draft): boolean {
  return (
    Boolean(file?.isDownloaded) && !isLayoutTyped && setAside.length === 0 && Date.now() - time > DOWNLOADED_LIFETIME_MS
  );
}

function unlist(id: string): void {
  useDrafts.setState(({ drafts }) => ({ drafts: drafts.filter((draft) => draft.id !== id) }));
}

function list(draft: Draft): void {
  useDrafts.setState(({ drafts }) => ({
    drafts: [...drafts.filter(({ id }) => id !== draft.id), draft].sort((a, b) => b.time - a.time),
  }));
}

async function adopt(id: string): Promise<void> {
  await tabEnded(id);
  const draft = await readDraft(id);
  if (!draft) watched.delete(id);
  else if (hasExpired(draft)) await deleteDraft(id);
  else list(draft);
}

/** Lists each other tab's draft as soon as that tab has ended. Blocked storage holds no drafts. */
export async function findDrafts(): Promise<void> {
  const ids = await draftIds().catch((): string[] => []);
  for (const id of watched) if (id !== TAB_ID && !ids.includes(id)) watched.delete(id);
  useDrafts.setState(({ drafts }) => ({ drafts: drafts.filter(({ id }) => ids.includes(id)) }));
  for (const id of ids.filter((candidate) => !watched.has(candidate))) {
    watched.add(id);
    adopt(id).catch(() => watched.delete(id));
  }
}

/** "3 edits and a layout". */
export function draftSummary({ file, isLayoutTyped, setAside }: Draft): string {
  const layouts = Number(isLayoutTyped) + setAside.length;
  const parts = [file?.steps.length && counted(file.steps.length, "edit"), layouts && counted(layouts, "typed layout")];
  return parts.filter(Boolean).join(" and ");
}

/** The draft as it is now, since a tab that only seemed closed may have gone on with it. It outlives its record. */
async function takeUp(listed: Draft): Promise<Draft> {
  const draft = (await readDraft(listed.id)) ?? listed;
  const { file } = draft;
  // A stored Blob ends with its record.
  return file?.content ? { ...draft, file: { ...file, content: new Blob([await file.content.arrayBuffer()]) } } : draft;
}

export async function discardDraft(listed: Draft): Promise<void> {
  unlist(listed.id);
  const draft = await takeUp(listed).catch(() => listed);
  await deleteDraft(draft.id);
  const putBack = async () => {
    await writeWholeDraft(draft);
    list(draft);
  };
  notify({
    key: `discarded ${draft.id}`,
    message: `Discarded ${draftSummary(draft)}${draft.file ? ` of ${draft.file.name}` : ""}.`,
    actions: [{ label: "Undo", run: putBack }],
  });
}

function layoutOf({ layout: source, preset, isLayoutTyped }: Draft): LayoutInUse {
  if (preset) return layoutFrom(source, { kind: "preset", id: preset });
  return isLayoutTyped ? typedLayout(source) : layoutFrom(source, { kind: "typed" });
}

function restoreLayouts(draft: Draft): void {
  for (const source of draft.setAside.toReversed()) switchLayout(typedLayout(source));
  switchLayout(layoutOf(draft));
}

/** Leaves the present file. "Save first" may write over the draft's own, of which the page then needs a copy. */
async function makeWayFor(draft: Draft, file: FileToOpen): Promise<FileToOpen | undefined> {
  const isEdited = useFile.getState().history.past !== undefined;
  const copy = isEdited && file.modified !== undefined ? await copyOf(file) : undefined;
  if (!(await mayLeaveFile())) return undefined;
  if (await isIntact(file, "samples")) return file;
  if (!copy) refuse(draft, file.name);
  return copy && { name: file.name, blob: copy };
}

/** The work passes to this tab; the old draft goes only once this tab's own is stored. */
async function restoreOnto(draft: Draft, file: FileToOpen | undefined): Promise<void> {
  awaitedId = undefined;
  const opened = file && (await makeWayFor(draft, file));
  if (file && !opened) return;
  unlist(draft.id);
  if (opened) await showContent(opened, useLayout.getState());
  restoreLayouts(draft);
  if (opened) applySteps(draft.file?.steps ?? []);
  closeDialog();
  const apart =
    opened === file ? "" : ` They are on the version of ${file?.name} from before the save, which is on no disk.`;
  notify({
    key: DRAFT_OFFER,
    tone: "success",
    sticky: apart !== "",
    message: `Restored ${draftSummary(draft)}.${apart}`,
  });
  if (await storeDraft()) await deleteDraft(draft.id, draft.time);
}

async function versionOf(file: FileToOpen): Promise<Version> {
  return { fingerprint: await fingerprintOf(file), checksum: await checksumOf(file) };
}

async function likeness(drafted: DraftFile | undefined, file: FileToOpen): Promise<ReturnType<typeof compareVersions>> {
  if (!drafted) return "other";
  const { name, content } = drafted;
  if (content && (name !== file.name || content.size !== file.blob.size)) return "other";
  const version = content ? await versionOf({ name, blob: content }) : drafted;
  // Most files are told apart without reading all of them.
  if (compareVersions(version, { fingerprint: await fingerprintOf(file) }) === "other") return "other";
  return compareVersions(version, await versionOf(file));
}

async function restoreIfSame(draft: Draft, file: FileToOpen): Promise<void> {
  const verdict = await likeness(draft.file, file);
  if (verdict === "other") return refuse(draft, file.name);
  const isAgreed =
    verdict === "same" ||
    (await ask({
      title: "The file has another date",
      message: `${visibleText(file.name)} has the size of the file that you edited, and agrees with it in 16 samples. The bytes between those could not be compared.`,
      choices: [{ answer: "restore", label: "Make the edits anyway" }],
    }));
  if (isAgreed) await restoreOnto(draft, file);
}

async function reach(handle: FileSystemFileHandle): Promise<Picked> {
  await handle.requestPermission?.({ mode: "read" });
  return fromHandle(handle);
}

/** Finds the draft's file, asking for it if need be, and makes the edits again if it has the same bytes. */
export async function restoreDraft(listed: Draft): Promise<void> {
  const draft = await takeUp(listed);
  const { file } = draft;
  if (!file) return restoreOnto(draft, undefined);
  const open = useFile.getState().file;
  if (file.content) return restoreOnto(draft, { name: file.name, blob: file.content });
  if (open && (await likeness(file, open)) !== "other") return restoreIfSame(draft, open);
  const reached = await (file.handle && reach(file.handle))?.catch(() => undefined);
  if (file.steps.length === 0) return restoreOnto(draft, reached && onDisk(reached));
  if (!reached && !open) {
    awaitedId = draft.id;
    restoreLayouts(draft);
    notify({ key: DRAFT_OFFER, sticky: true, message: `Choose or drop ${file.name} to get its edits back.` });
  }
  const picked = reached ?? (await pickToRead())[0];
  if (picked) await restoreIfSame(draft, onDisk(picked));
}

function refuse(draft: Draft, name: string): void {
  notify({
    key: DRAFT_OFFER,
    tone: "warning",
    message: `Unsaved edits to ${draft.file?.name} are kept but not applied: this ${name} is another file, or has changed since.`,
    actions: draft.isLayoutTyped ? [{ label: "Restore only the layout", run: () => restoreLayouts(draft) }] : [],
  });
}

/** Offers the work that was left on a file, while that file is open and unedited. */
async function offerDraft(file: OpenFile): Promise<void> {
  const { drafts } = useDrafts.getState();
  const verdicts = await Promise.all(drafts.map((draft) => likeness(draft.file, file)));
  if (useDrafts.getState().drafts !== drafts) return offerDraft(file);
  if (useFile.getState().file?.id !== file.id || useFile.getState().history.past) return;
  const fitting = drafts.filter((_, index) => verdicts[index] !== "other");
  const awaited = fitting.find(({ id }) => id === awaitedId);
  if (awaited) {
    awaitedId = undefined;
    return restoreDraft(awaited);
  }
  const draft = fitting.find((each) => each.file?.steps.length && !each.file.isDownloaded) ?? fitting[0];
  const namesake = drafts.find(
    ({ file: other }) => other?.name === file.name && !other.content && !other.isDownloaded && other.steps.length > 0,
  );
  if (!draft) return namesake && refuse(namesake, file.name);
  const isDownloaded = draft.file?.isDownloaded;
  notify({
    key: DRAFT_OFFER,
    sticky: !isDownloaded || draft.isLayoutTyped,
    message: `You left ${isDownloaded ? "downloaded" : "unsaved"} work on this file: ${draftSummary(draft)}.`,
    actions: [
      { label: "Restore", run: () => restoreDraft(draft) },
      { label: "Discard", run: () => discardDraft(draft) },
    ],
  });
}

export function watchDrafts(): void {
  const offer = () => {
    const { file } = useFile.getState();
    if (file) void reportFailure(() => offerDraft(file));
  };
  useFile.subscribe(({ file }, before) => {
    if (file?.id === before.file?.id) return;
    dismissNotice(DRAFT_OFFER);
    offer();
  });
  useDrafts.subscribe(({ drafts }, before) => drafts.length > before.drafts.length && offer());
  window.addEventListener("focus", findDrafts);
  void findDrafts();
}
