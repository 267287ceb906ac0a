/** The layouts that the user has saved in this browser. */
import { create } from "zustand";
import { askToPersist, database, newId, type OwnLayout } from "../platform/database";
import { startDownload } from "../platform/download";
import {
  assembleLayouts,
  COLLECTION_EXTENSION,
  exportedFile,
  isCollection,
  LAYOUT_EXTENSIONS,
  layoutName,
  type NamedLayout,
  readCollection,
  type TextFile,
  writeCollection,
} from "../platform/layout-files";
import { pickToRead } from "../platform/pick";
import { layoutTitle, setLayout, typedLayout, useLayout } from "./layout";
import { messageOf, notify } from "./notices";

export const MAX_LAYOUT_FILE_BYTES = 16 * 1024 * 1024;
const SNIFFED_BYTES = 4096;

export const useOwnLayouts = create<{ readonly layouts: readonly OwnLayout[] }>(() => ({ layouts: [] }));

/** Reads the list again, since another tab may have changed it. Blocked storage holds no layouts. */
export async function loadOwnLayouts(): Promise<readonly OwnLayout[]> {
  const stored = await database()
    .then((opened) => opened.getAll("layouts"))
    .catch(() => []);
  const layouts = stored.toSorted((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }));
  useOwnLayouts.setState({ layouts });
  return layouts;
}

async function store(layout: OwnLayout): Promise<void> {
  try {
    await (await database()).put("layouts", layout);
  } catch (cause) {
    throw new Error(
      `The browser would not store ${layout.name}: its storage is full or blocked. Export the layout instead. (${messageOf(cause)})`,
      { cause },
    );
  }
  askToPersist();
  await loadOwnLayouts();
}

export function ownLayoutNamed(name: string, layouts = useOwnLayouts.getState().layouts): OwnLayout | undefined {
  return layouts.find((layout) => layout.name.toLowerCase() === name.trim().toLowerCase());
}

export function applyOwnLayout({ id, name, source }: OwnLayout): void {
  setLayout(source, { kind: "own", id, name });
}

/** A name to offer for the layout in use. */
export function suggestedName(): string {
  const { origin } = useLayout.getState();
  if (origin.kind === "own") return origin.name;
  if (origin.kind === "file") return layoutName(origin.name);
  return origin.kind === "preset" || origin.kind === "sample" ? `My ${layoutTitle(origin)}` : "";
}

/** Saves the layout in use under a name, in place of any other of that name. */
export async function saveLayout(name: string): Promise<void> {
  const { source } = useLayout.getState();
  const layout = { id: ownLayoutNamed(name)?.id ?? newId(), name: name.trim(), source };
  await store(layout);
  useLayout.setState({ origin: { kind: "own", id: layout.id, name: layout.name }, pristine: source });
  notify({ key: "layout", tone: "success", message: `Saved ${layout.name} in this browser.` });
}

function isInUse(id: string): boolean {
  const { origin } = useLayout.getState();
  return origin.kind === "own" && origin.id === id;
}

export async function renameLayout(layout: OwnLayout, name: string): Promise<void> {
  await store({ ...layout, name: name.trim() });
  if (isInUse(layout.id)) useLayout.setState({ origin: { kind: "own", id: layout.id, name: name.trim() } });
}

export async function deleteLayout(layout: OwnLayout): Promise<void> {
  await (await database()).delete("layouts", layout.id);
  await loadOwnLayouts();
  if (isInUse(layout.id)) useLayout.setState(({ source }) => typedLayout(source));
  notify({ message: `Deleted ${layout.name}.`, actions: [{ label: "Undo", run: () => addLayout(layout) }] });
}

/** Adds a layout beside the others, never in place of one. False if the very same layout is already there. */
async function addLayout({ name, source }: NamedLayout): Promise<boolean> {
  await loadOwnLayouts();
  const stem = name.trim() || "Untitled";
  for (let copy = 1; ; copy++) {
    const candidate = copy === 1 ? stem : `${stem} (${copy})`;
    const taken = ownLayoutNamed(candidate);
    if (!taken) return store({ id: newId(), name: candidate, source }).then(() => true);
    if (isSameSource(taken.source, source)) return false;
  }
}

function isSameSource(a: OwnLayout["source"], b: OwnLayout["source"]): boolean {
  const keys = ["language", "text", "endian", "bitOrder", "abi", "defines", "shortEnums", "type", "imports"] as const;
  return keys.every((key) => JSON.stringify(a[key]) === JSON.stringify(b[key]));
}

export async function readTextFile(file: File): Promise<TextFile> {
  if (file.size > MAX_LAYOUT_FILE_BYTES)
    throw new Error(
      `${file.name} is larger than the limit of ${MAX_LAYOUT_FILE_BYTES / 2 ** 20} MiB for a layout file.`,
    );
  const { decodeSavedText } = await import("../text/saved");
  return { name: file.name, text: await decodeSavedText(new Uint8Array(await file.arrayBuffer())) };
}

/** Whether a dropped file is an export of layouts. Only its start is read. */
export async function holdsLayouts(file: File): Promise<boolean> {
  const head = await file
    .slice(0, SNIFFED_BYTES)
    .text()
    .catch(() => "");
  // Without its byte-order mark and its NULs, UTF-16 reads as ASCII.
  return isCollection({ name: file.name, text: head.replaceAll(/[\0\uFFFD]/g, "") });
}

export async function importLayouts(files: readonly File[]): Promise<void> {
  const texts = await Promise.all(files.map(readTextFile));
  // Other JSON is no layout either, and is better refused than saved as a broken one.
  const isExport = (file: TextFile) => isCollection(file) || /\.json$/i.test(file.name);
  const plain = assembleLayouts(texts.filter((file) => !isExport(file)));
  const layouts = [
    ...texts.filter(isExport).flatMap(readCollection),
    ...plain.map(({ name, source }) => ({ name: layoutName(name), source })),
  ];
  let added = 0;
  for (const layout of layouts) if (await addLayout(layout)) added++;
  const known = added < layouts.length ? ` ${layouts.length - added} you already had.` : "";
  notify({
    key: "layout",
    tone: "success",
    message: `Imported ${added} ${added === 1 ? "layout" : "layouts"}.${known}`,
  });
}

export async function pickAndImportLayouts(): Promise<void> {
  const picked = await pickToRead([...LAYOUT_EXTENSIONS, ".json"].join(","));
  if (picked.length > 0) await importLayouts(picked.map(({ file }) => file));
}

export function exportLayout(layout: NamedLayout): void {
  const { name, text } = exportedFile(layout);
  startDownload(name, new Blob([text]));
}

export async function exportAllLayouts(): Promise<void> {
  startDownload(`layouts${COLLECTION_EXTENSION}`, new Blob([writeCollection(await loadOwnLayouts())]));
}
