import { create } from "zustand";
import { readDocument } from "../document/blob";
import type { ChangeSet } from "../document/change";
import { type History, record, redo as redoStep, startHistory, undo as undoStep } from "../document/history";
import { PieceTree } from "../document/tree";
import { notify } from "./notices";
import { selectBytes } from "./selection";

export interface OpenFile {
  /** Changes only when another file is opened. */
  readonly id: number;
  readonly name: string;
  /** What the document's file pieces refer to. A save in place replaces it, along with the document and its history. */
  readonly blob: Blob;
  /** The time of the file on disk. Absent for bytes that are on no disk: a sample, a paste, a link, a new file. */
  readonly modified?: number;
  readonly handle?: FileSystemFileHandle;
}

export type FileToOpen = Omit<OpenFile, "id">;

export interface FileState {
  readonly file?: OpenFile;
  readonly document: PieceTree;
  readonly history: History;
  /** The document that is all of `file.blob`. */
  readonly base: PieceTree;
  /** `base`, or the document that was last downloaded where that is the way to save. */
  readonly saved: PieceTree;
  /** As it was at the last download since the file was opened or saved. */
  readonly downloaded?: History;
  /** Grows with every change to `document`, and across files. */
  readonly revision: number;
  /** While a save in place is under way, the document cannot change. */
  readonly isSaving: boolean;
}

export interface DocumentChange {
  /** From the document before to the one now in the store. */
  readonly changes: ChangeSet;
  readonly revision: number;
  readonly cause: "edit" | "undo" | "redo";
  readonly label: string;
}

function unedited(history: History) {
  const { document } = history;
  return { history, document, base: document, saved: document, downloaded: undefined };
}

export const useFile = create<FileState>(() => ({
  ...unedited(startHistory(PieceTree.ofFile(0))),
  revision: 0,
  isSaving: false,
}));

const listeners = new Set<(change: DocumentChange) => void>();

/** Hears each edit, undo and redo, after the store has it. Returns the way to stop. */
export function onDocumentChange(listener: (change: DocumentChange) => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

function commit(history: History, change: Omit<DocumentChange, "revision">): void {
  const state = useFile.getState();
  if (!state.file || history === state.history) return;
  if (state.isSaving) return notify({ key: "busy", message: "The file cannot be edited until the save ends." });
  const revision = state.revision + 1;
  useFile.setState({ history, document: history.document, revision });
  for (const listener of listeners) listener({ ...change, revision });
}

/** Makes one undo step, or adds to the last if it has the same `mergeKey` and touches the same bytes. */
export function applyChanges(changes: ChangeSet, label: string, mergeKey?: string): void {
  commit(record(useFile.getState().history, changes, label, mergeKey), { changes, label, cause: "edit" });
}

/** Makes many undo steps, which listeners hear as one change. */
export function applySteps(steps: readonly { readonly changes: ChangeSet; readonly label: string }[]): void {
  const history = steps.reduce((past, { changes, label }) => record(past, changes, label), useFile.getState().history);
  commit(history, {
    changes: steps.flatMap(({ changes }) => changes),
    label: steps.at(-1)?.label ?? "",
    cause: "edit",
  });
}

export function undo(): void {
  const move = undoStep(useFile.getState().history);
  if (move) commit(move.history, { changes: move.changes, label: move.label, cause: "undo" });
}

export function redo(): void {
  const move = redoStep(useFile.getState().history);
  if (move) commit(move.history, { changes: move.changes, label: move.label, cause: "redo" });
}

/** Reads the edited bytes, clipped to the document. Rejects if the file has changed on disk. */
export async function readBytes(from: number, to: number): Promise<Uint8Array> {
  const { file, document } = useFile.getState();
  return file ? readDocument(document, file.blob, from, to) : new Uint8Array();
}

export function hasFile(): boolean {
  return useFile.getState().file !== undefined;
}

export function hasUnsavedEdits({ document, saved }: FileState = useFile.getState()): boolean {
  return document !== saved;
}

/** Shows another file, or none, without asking about the edits to this one. */
export function replaceFile(file: FileToOpen | undefined): void {
  const revision = useFile.getState().revision + 1;
  const history = startHistory(PieceTree.ofFile(file?.blob.size ?? 0));
  selectBytes(0, 0);
  useFile.setState({ file: file && { ...file, id: revision }, ...unedited(history), revision });
}

/** Moves to the file that a save has just written. The bytes are the same, so no change is announced. */
export function adoptSavedFile(file: OpenFile, history: History): void {
  useFile.setState(({ revision }) => ({ file, ...unedited(history), revision: revision + 1 }));
}
