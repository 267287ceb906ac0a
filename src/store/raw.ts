/** Edits of the shown bytes at the selection, with no regard for fields. */
import { insertedLength, type Piece, type Splice } from "../document/change";
import { selectBytes } from "./selection";
import { changeShown, selectionIn, shown, shownSelection } from "./shown";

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
export function spliceAtCursor(insert: readonly Piece[], overwrites: boolean): Splice {
  const splice = { ...shownSelection(), insert };
  return overwrites ? { ...splice, to: Math.min(splice.from + insertedLength(splice), shown().size) } : splice;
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
