/** Edits of the shown bytes at the selection, with no regard for fields. */
import { spliceBytes, type Splice } from "../document/change";
import { selectBytes } from "./selection";
import { changeShown, selectionIn, shown, shownSelection } from "./shown";
import { useView } from "./view";

export { inTurn } from "./turns";

/** The origin of a selection made by keys or by an edit, which the views follow without jumping. */
export const CURSOR_ORIGIN = "cursor";

export function selectShown(from: number, to = from): void {
  selectBytes(from, to, { space: shown().space, origin: CURSOR_ORIGIN });
}

/** The selected bytes. Throws if the selection ends inside a byte, whose other bits would change too. */
export function wholeSelection(): { readonly from: number; readonly to: number } {
  const { bitFrom, bitTo } = selectionIn(shown());
  if (bitFrom !== bitTo && (bitFrom % 8 || bitTo % 8))
    throw new Error("The selection holds part of a byte. Select whole bytes, or flip bits in the Bits view.");
  return shownSelection();
}

/** Inserting replaces the selection. Overwriting starts where it starts, and lengthens the file only past its end. */
export function spliceAtCursor(bytes: Uint8Array): Splice {
  const { from, to } = shownSelection();
  return spliceBytes(from, useView.getState().isInserting ? to : Math.min(from + bytes.length, shown().size), bytes);
}

export async function writeAtCursor(bytes: Uint8Array, label: string): Promise<void> {
  const splice = spliceAtCursor(bytes);
  await changeShown([splice], label);
  selectShown(splice.from + bytes.length);
}

/** At a bare cursor, deletes the byte that it is on, or the one before. */
export async function deleteSelection(label: string, side: "before" | "after" = "after"): Promise<void> {
  let { from, to } = wholeSelection();
  if (from === to && side === "before") from = Math.max(from - 1, 0);
  else if (from === to) to = Math.min(to + 1, shown().size);
  if (from === to) return;
  await changeShown([{ from, to, insert: [] }], label);
  selectShown(from);
}
