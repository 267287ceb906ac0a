import { useEffect, useLayoutEffect, useRef, useState } from "react";
import { reachOf, mapPosition } from "../../../document/position";
import { onDocumentChange } from "../../../store/file";
import { CURSOR_ORIGIN } from "../../../store/raw";
import { FILE_SPACE, useSelection } from "../../../store/selection";
import type { Shown } from "../../../store/shown";
import { useVirtualRows, type VirtualScroll } from "../useVirtualRows";
import { activeCell } from "./cursor";

const ROW_HEIGHT = matchMedia("(pointer: coarse)").matches ? 28 : 21;

/** Scrolls rows of bytes. It follows the selection, and keeps the top bytes in place through edits and resizing. */
export function useByteScroll(view: string, { space, size }: Shown, rowBytes: number): VirtualScroll {
  const scroll = useVirtualRows({ count: Math.floor(size / rowBytes) + 1, rowHeight: ROW_HEIGHT });
  const { model, top, reveal, scrollTo } = scroll;

  const anchor = useRef({ byteOffset: 0, rowBytes, hasMoved: false });
  useLayoutEffect(() => {
    const last = anchor.current;
    if (last.hasMoved || last.rowBytes !== rowBytes)
      scrollTo(Math.floor(last.byteOffset / rowBytes) + (last.hasMoved ? top % 1 : 0));
    anchor.current = { byteOffset: Math.floor(model.top) * rowBytes, rowBytes, hasMoved: false };
  });
  useEffect(
    () =>
      onDocumentChange(({ changes }) => {
        const { byteOffset } = anchor.current;
        if (space === FILE_SPACE && reachOf(changes).from < byteOffset)
          anchor.current = {
            ...anchor.current,
            byteOffset: mapPosition(byteOffset, changes, "before"),
            hasMoved: true,
          };
      }),
    [space],
  );

  // Until the view has been measured, its rows do not have their final length.
  const [isMeasured, setMeasured] = useState(false);
  if (!isMeasured && scroll.viewHeight > 0) setMeasured(true);
  const request = useSelection((state) => state.reveal);
  useLayoutEffect(() => {
    const { origin, selection } = useSelection.getState();
    if (!isMeasured || selection.space !== space) return;
    const rowOf = (position: number) => Math.floor(position / 8 / anchor.current.rowBytes);
    if (origin === CURSOR_ORIGIN) reveal(rowOf(activeCell(selection, 1)));
    else if (origin !== view) reveal(rowOf(selection.bitFrom), "center");
  }, [request, space, view, reveal, isMeasured]);

  return scroll;
}
