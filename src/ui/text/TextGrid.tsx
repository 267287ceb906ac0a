import "./TextGrid.css";
import { useEffect, useId, useRef, useState, type MouseEvent } from "react";
import { CURSOR_ORIGIN } from "../../store/raw";
import { useSelection } from "../../store/selection";
import { useText } from "../../store/text";
import { selectWord } from "../../store/text-edit";
import { inTurn } from "../../store/turns";
import { useView } from "../../store/view";
import type { TextSource } from "../../text/chunks";
import { ByteMenu } from "../grid/bytes/ByteMenu";
import type { Point } from "../grid/bytes/hit";
import { useWidth } from "../grid/bytes/useWidth";
import { useVirtualRows } from "../grid/useVirtualRows";
import { VirtualRows } from "../grid/VirtualRows";
import { currentCursor, useCursor } from "./cursor";
import { metricsFor } from "./metrics";
import { startSelecting } from "./pointer";
import { TextInput } from "./TextInput";
import { CURSOR_CELL_ID, TextRows } from "./TextRows";

const SCROLLBAR_WIDTH = 14;

interface GridProps {
  readonly source: TextSource;
  readonly width: number;
}

function SizedGrid({ source, width }: GridProps) {
  const showsBytes = useText((state) => state.showsBytes);
  const radix = useView((state) => state.offsetRadix);
  const metrics = metricsFor(width - SCROLLBAR_WIDTH, source, radix, showsBytes);
  const { rowBytes, rowHeight, byteWidth, offsetWidth } = metrics;
  const cursor = useCursor();
  const scroll = useVirtualRows({ count: Math.floor(source.size / rowBytes) + 1, rowHeight });
  const { reveal, viewHeight } = scroll;
  const input = useRef<HTMLTextAreaElement>(null);
  const gridId = useId();
  const [menuAt, setMenuAt] = useState<Point>();
  const openMenu = (event: MouseEvent) => {
    event.preventDefault();
    setMenuAt({ clientX: event.clientX, clientY: event.clientY });
  };

  const revealCount = useSelection((state) => state.reveal);
  const isMeasured = viewHeight > 0;
  useEffect(() => {
    if (!isMeasured) return;
    const { head, start } = currentCursor();
    const isByKey = useSelection.getState().origin === CURSOR_ORIGIN;
    reveal(Math.floor((isByKey ? head : start) / rowBytes), isByKey ? "nearest" : "center");
  }, [revealCount, reveal, rowBytes, rowHeight, isMeasured]);

  const cursorRow = Math.floor(cursor.head / rowBytes);
  const isCursorShown = cursorRow >= scroll.first && cursorRow < scroll.end;
  const variables = {
    "--byte-width": `${byteWidth}px`,
    "--row-height": `${rowHeight}px`,
    "--offset-width": `${offsetWidth}px`,
    "--cursor-left": `${offsetWidth + (cursor.head % rowBytes) * byteWidth}px`,
    "--cursor-top": `${isCursorShown ? Math.max(0, Math.min((cursorRow - scroll.top) * rowHeight, viewHeight - 24)) : 0}px`,
  };

  return (
    <div
      className="text-grid"
      data-dense={!showsBytes || undefined}
      style={{ height: "100%", ...variables }}
      onContextMenu={openMenu}
    >
      {/* First, since the tab panel looks for its first focusable element after each change of rows. */}
      <TextInput
        ref={input}
        gridId={gridId}
        activeCellId={isCursorShown ? CURSOR_CELL_ID : undefined}
        rowBytes={rowBytes}
        pageRows={scroll.pageRows}
      />
      <VirtualRows
        id={gridId}
        scroll={scroll}
        label="Text"
        role="grid"
        aria-rowcount={scroll.count}
        aria-multiselectable
        tabIndex={-1}
        onFocus={() => input.current?.focus({ preventScroll: true })}
        onPointerDown={(event) => startSelecting(event, scroll)}
        onDoubleClick={({ shiftKey }) => shiftKey || void inTurn(selectWord)}
      >
        <TextRows source={source} scroll={scroll} metrics={metrics} cursor={cursor} showsBytes={showsBytes} />
      </VirtualRows>
      {menuAt && <ByteMenu at={menuAt} onClose={() => setMenuAt(undefined)} />}
    </div>
  );
}

export function TextGrid({ source }: Pick<GridProps, "source">) {
  const [box, width] = useWidth();
  return (
    <div ref={box} className="text-grid-box">
      {width > 0 && <SizedGrid source={source} width={width} />}
    </div>
  );
}
