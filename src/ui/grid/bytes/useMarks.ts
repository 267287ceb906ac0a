import { useMemo } from "react";
import { useBookmarks } from "../../../store/bookmarks";
import { useHoveredField, useSelectedField } from "../../../store/field";
import { useFile } from "../../../store/file";
import { useHitsIn } from "../../../store/hits";
import { FILE_SPACE, useSelection } from "../../../store/selection";
import { selectionIn, type Shown } from "../../../store/shown";
import { useFieldSpans } from "../../../store/spans";
import type { Marks } from "./cells";

/** The marks on the shown bytes `from` to `to`. */
export function useMarks({ space, size }: Shown, from: number, to: number, hovered?: number): Marks {
  const spans = useFieldSpans(from, to, space);
  const document = useFile((state) => state.document);
  const selection = useSelection((state) => state.selection);
  const bookmarks = useBookmarks((state) => state.bookmarks);
  const hits = useHitsIn(from, to);
  const field = useSelectedField();
  const pointed = useHoveredField(({ bits }) => (bits?.space === space ? bits : undefined));
  return useMemo(
    () => ({
      sizeBits: size * 8,
      spans,
      changed: space === FILE_SPACE ? document.changedRanges(from, to) : [],
      bookmarks: space === FILE_SPACE ? bookmarks.filter((mark) => mark.from < to && mark.to > from) : [],
      hits: space === FILE_SPACE ? hits : [],
      selection: selectionIn({ space, size }, selection),
      field: field?.space === space ? field : undefined,
      hovered,
      pointed,
    }),
    [space, size, from, to, spans, document, bookmarks, hits, selection, field, hovered, pointed],
  );
}
