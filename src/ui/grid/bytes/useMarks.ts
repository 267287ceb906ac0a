import { useMemo } from "react";
import { useBookmarks } from "../../../store/bookmarks";
import { useFile } from "../../../store/file";
import { FILE_SPACE, useSelection } from "../../../store/selection";
import { selectionIn, type Shown } from "../../../store/shown";
import type { Marks } from "./cells";

/** The marks on the shown bytes `from` to `to`. */
export function useMarks({ space, size }: Shown, from: number, to: number, hovered?: number): Marks {
  const document = useFile((state) => state.document);
  const selection = useSelection((state) => state.selection);
  const bookmarks = useBookmarks((state) => state.bookmarks);
  return useMemo(
    () => ({
      sizeBits: size * 8,
      spans: [],
      changed: space === FILE_SPACE ? document.changedRanges(from, to) : [],
      bookmarks: space === FILE_SPACE ? bookmarks.filter((mark) => mark.from < to && mark.to > from) : [],
      selection: selectionIn({ space, size }, selection),
      hovered,
    }),
    [space, size, from, to, document, bookmarks, selection, hovered],
  );
}
