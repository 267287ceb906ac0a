/** The bytes that the views show: the file's, or those that come out of the `via` that has been opened. */
import type { ChangeSet } from "../document/change";
import type { Extent } from "../document/piece";
import { reachOf } from "../document/position";
import { editInThisTurn } from "./edit";
import { applyChanges, readBytes, useFile } from "./file";
import { pagesOf } from "./pages";
import { FILE_SPACE, selectedBytes, useSelection, type Selection } from "./selection";
import { readSpace, useSpace } from "./space";

/** A read this short is tried in the page cache first, so that typing never waits for the disk. */
const CACHED_READ_BYTES = 4096;

export interface Shown {
  readonly space: string;
  readonly size: number;
}

export function shown(): Shown {
  const { open } = useSpace.getState();
  return { space: open?.path ?? FILE_SPACE, size: open?.size ?? useFile.getState().document.size };
}

export function useShown(): Shown {
  const open = useSpace((state) => state.open);
  const fileSize = useFile(({ document }) => document.size);
  return { space: open?.path ?? FILE_SPACE, size: open?.size ?? fileSize };
}

/** The selection, confined to the shown bytes. One made in another space counts as a cursor at their start. */
export function selectionIn({ space, size }: Shown, selection = useSelection.getState().selection): Selection {
  if (selection.space !== space) return { space, bitFrom: 0, bitTo: 0 };
  if (selection.bitTo <= size * 8) return selection;
  return { ...selection, bitFrom: Math.min(selection.bitFrom, size * 8), bitTo: size * 8 };
}

export function shownSelection(): Extent {
  return selectedBytes(selectionIn(shown()));
}

export async function readShown(from: number, to: number): Promise<Uint8Array> {
  const { open } = useSpace.getState();
  if (open) {
    const bytes = await readSpace(open.path, from, to - from);
    if (!bytes) throw new Error(`The bytes inside ${open.path} can no longer be decoded.`);
    return bytes;
  }
  const { file, document } = useFile.getState();
  const cached = to - from <= CACHED_READ_BYTES ? pagesOf(file?.blob).window(document, from, to) : undefined;
  return cached?.missing.length === 0 ? cached.bytes : readBytes(from, to);
}

/** Makes one undo step. Rejects, with the reason, if the bytes cannot be changed. */
export async function changeShown(changes: ChangeSet, label: string, mergeKey?: string): Promise<void> {
  if (useFile.getState().isSaving) throw new Error("The file cannot be edited until it has been saved.");
  const { open } = useSpace.getState();
  if (!open) return applyChanges(changes, label, mergeKey);
  const refusal = await editInThisTurn({ kind: "splice", path: open.path, changes });
  if (refusal !== undefined) throw new Error(refusal);
  // The worker will report the new size too, but the next key may come first.
  const { oldTo, newTo } = reachOf(changes);
  if (useSpace.getState().open === open) useSpace.setState({ open: { ...open, size: open.size + newTo - oldTo } });
}
