/** The unsaved work that closed or crashed tabs left behind, and the way back to it. */
import { create } from "zustand";
import { database, type Draft } from "../platform/database";
import { fingerprint } from "../platform/fingerprint";
import { fromHandle, type Picked, pickToRead } from "../platform/pick";
import { TAB_ID, tabEnded } from "../platform/presence";
import { counted } from "../text/counted";
import { storeDraft } from "./autosave";
import { closeDialog } from "./dialogs";
import { type OpenFile, useFile } from "./file";
import { layoutFrom, type LayoutInUse, switchLayout, typedLayout, useLayout } from "./layout";
import { dismissNotice, notify, reportFailure } from "./notices";
import { onDisk, openContent } from "./open";
import { replaySteps } from "./steps";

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

async function adopt(id: string): Promise<void> {
  await tabEnded(id);
  const draft = await (await database()).get("drafts", id);
  if (draft && hasExpired(draft)) return discardDraft(draft);
  useDrafts.setState(({ drafts }) => ({
    drafts: [...drafts.filter((other) => other.id !== id), ...(draft ? [draft] : [])].sort((a, b) => b.time - a.time),
  }));
}

/** Lists each other tab's draft as soon as that tab has ended. Blocked storage holds no drafts. */
async function findDrafts(): Promise<void> {
  const ids = await database()
    .then((opened) => opened.getAllKeys("drafts"))
    .catch((): string[] => []);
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

export async function discardDraft({ id }: Draft): Promise<void> {
  useDrafts.setState(({ drafts }) => ({ drafts: drafts.filter((draft) => draft.id !== id) }));
  await (await database()).delete("drafts", id);
}

function layoutOf({ layout: source, preset, isLayoutTyped }: Draft): LayoutInUse {
  if (preset) return layoutFrom(source, { kind: "preset", id: preset });
  return isLayoutTyped ? typedLayout(source) : layoutFrom(source, { kind: "typed" });
}

function restoreLayouts(draft: Draft): void {
  for (const source of draft.setAside.toReversed()) switchLayout(typedLayout(source));
  switchLayout(layoutOf(draft));
}

/** The work passes to this tab; the old draft goes only once this tab's own is stored. */
async function restoreOnto(draft: Draft, file: Omit<OpenFile, "id"> | undefined): Promise<void> {
  awaitedId = undefined;
  const isOpened = file ? await openContent(file, useLayout.getState()) : true;
  if (!isOpened) return;
  useDrafts.setState(({ drafts }) => ({ drafts: drafts.filter(({ id }) => id !== draft.id) }));
  restoreLayouts(draft);
  replaySteps(draft.file?.steps ?? []);
  closeDialog();
  notify({ key: DRAFT_OFFER, tone: "success", message: `Restored ${draftSummary(draft)}.` });
  if (await storeDraft()) await discardDraft(draft);
}

async function isFileOf({ file }: Draft, { blob, modified }: Omit<OpenFile, "id">): Promise<boolean> {
  return modified !== undefined && file?.fingerprint === (await fingerprint(blob, modified));
}

async function reach(handle: FileSystemFileHandle): Promise<Picked> {
  await handle.requestPermission?.({ mode: "read" });
  return fromHandle(handle);
}

/** Finds the draft's file, asking for it if need be, and makes the edits again if it is the very same file. */
export async function restoreDraft(draft: Draft): Promise<void> {
  const { file } = draft;
  if (!file) return restoreOnto(draft, undefined);
  // A stored Blob ends with its record.
  if (file.content) return restoreOnto(draft, { name: file.name, blob: new Blob([await file.content.arrayBuffer()]) });
  const open = useFile.getState().file;
  if (open && (await isFileOf(draft, open))) return restoreOnto(draft, open);
  const reached = await (file.handle && reach(file.handle))?.catch(() => undefined);
  if (file.steps.length === 0) return restoreOnto(draft, reached && onDisk(reached));
  if (!reached && !open) {
    awaitedId = draft.id;
    restoreLayouts(draft);
    notify({ key: DRAFT_OFFER, sticky: true, message: `Choose or drop ${file.name} to get its edits back.` });
  }
  const picked = reached ?? (await pickToRead())[0];
  if (!picked) return;
  if (await isFileOf(draft, onDisk(picked))) return restoreOnto(draft, onDisk(picked));
  refuse(draft, picked.file.name);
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
  const candidates = useDrafts.getState().drafts.filter((draft) => draft.file?.fingerprint !== undefined);
  if (candidates.length === 0 || file.modified === undefined) return;
  const opened = await fingerprint(file.blob, file.modified);
  const { drafts } = useDrafts.getState();
  if (useFile.getState().file?.id !== file.id || useFile.getState().history.past) return;
  const draft = drafts.find((candidate) => candidate.file?.fingerprint === opened);
  const namesake = drafts.find(
    (other) => other.file?.name === file.name && other.file.fingerprint !== undefined && other.file.steps.length > 0,
  );
  if (!draft) return namesake && refuse(namesake, file.name);
  if (draft.id === awaitedId) return restoreOnto(draft, file);
  notify({
    key: DRAFT_OFFER,
    sticky: true,
    message: `You left unsaved work on this file: ${draftSummary(draft)}.`,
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
