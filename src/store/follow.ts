import { mapPosition, reachOf } from "../document/position";
import { useBookmarks } from "./bookmarks";
import { onDocumentChange, useFile, type DocumentChange } from "./file";
import { CURSOR_ORIGIN } from "./raw";
import { FILE_SPACE, selectBytes, useSelection } from "./selection";

function followWithSelection({ changes, cause }: DocumentChange): void {
  const { selection, origin } = useSelection.getState();
  if (selection.space !== FILE_SPACE) return;
  if (cause !== "edit" && origin === CURSOR_ORIGIN && selection.bitFrom === selection.bitTo) {
    const { from } = reachOf(changes);
    if (from !== Math.floor(selection.bitFrom / 8)) selectBytes(from, from, { origin });
    return;
  }
  const bitFrom = mapPosition(selection.bitFrom, changes, "after", 8);
  const bitTo = Math.max(mapPosition(selection.bitTo, changes, "before", 8), bitFrom);
  if (bitFrom !== selection.bitFrom || bitTo !== selection.bitTo)
    useSelection.setState({ selection: { ...selection, bitFrom, bitTo } });
}

/** A bookmark whose bytes are deleted stays, on the byte that takes their place. */
function followWithBookmarks({ changes }: DocumentChange): void {
  const bookmarks = useBookmarks.getState().bookmarks.map((bookmark) => {
    const from = mapPosition(bookmark.from, changes);
    return { ...bookmark, from, to: Math.max(mapPosition(bookmark.to, changes, "before"), from + 1) };
  });
  if (bookmarks.length) useBookmarks.setState({ bookmarks });
}

/** Keeps the selection and the bookmarks on their bytes through every edit. Undo brings a typing cursor along. */
export function followEdits(): void {
  onDocumentChange(followWithSelection);
  onDocumentChange(followWithBookmarks);
  useFile.subscribe((now, before) => now.file?.id !== before.file?.id && useBookmarks.setState({ bookmarks: [] }));
}
