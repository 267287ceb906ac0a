import { useMemo, useRef, useState, type CSSProperties, type KeyboardEvent } from "react";
import { selectionIn, shown as shownNow, useShown, type Shown } from "../../store/shown";
import { inTurn } from "../../store/turns";
import { flipBit, typeBit, typeBitBackspace } from "../../store/typing";
import { useView } from "../../store/view";
import { ByteGrid } from "../grid/bytes/ByteGrid";
import { activeCellId } from "../grid/bytes/cells";
import { activeCell } from "../grid/bytes/cursor";
import { typedCharacter } from "../grid/bytes/keys";
import { offsetColumnWidth, offsetFormat, type OffsetFormat } from "../grid/bytes/offsets";
import { buildRows } from "../grid/bytes/rows";
import { ShownBar } from "../grid/bytes/ShownBar";
import { useByteScroll } from "../grid/bytes/useByteScroll";
import { useMarks } from "../grid/bytes/useMarks";
import { useWidth } from "../grid/bytes/useWidth";
import { useBytes } from "../grid/useBytes";
import { fitBits } from "./fit";
import { bitsHeadings, bitsLanes } from "./lanes";
import { mirrored, orderAt } from "./order";
import { useShownBitOrder } from "../grid/bytes/useShownBitOrder";
import "./BitsView.css";

const EDITING_KEYS = ["0", "1", " ", "Backspace"];

interface Props {
  readonly shown: Shown;
  readonly offsets: OffsetFormat;
  readonly rowBytes: number;
}

function BitRows({ shown, offsets, rowBytes }: Props) {
  const order = useShownBitOrder();
  const [hovered, setHovered] = useState<number>();
  const grid = useRef<HTMLDivElement>(null);
  const scroll = useByteScroll("bits", shown, rowBytes);
  const { first, end } = scroll;
  const window = useBytes(first * rowBytes, end * rowBytes);
  const marks = useMarks(shown, window.from, window.to, hovered);
  const headings = useMemo(() => bitsHeadings(rowBytes, order), [rowBytes, order]);
  const rows = useMemo(
    () =>
      buildRows(first, end, { rowBytes, sizeBytes: shown.size, offsets }, (bytes) =>
        bitsLanes({ window, marks, order }, bytes),
      ),
    [first, end, rowBytes, shown.size, offsets, window, marks, order],
  );

  const active = activeCell(marks.selection, 1);
  const isActiveDrawn = active >= first * rowBytes * 8 && active < end * rowBytes * 8;
  const mirror = (position: number) => mirrored(marks.spans, position, order);
  const flip = (position: number) => flipBit(position, orderAt(marks.spans, position, order));

  function type(key: string) {
    const position = activeCell(selectionIn(shownNow()), 1);
    if (key === " ") return flip(position);
    if (key === "Backspace") return typeBitBackspace(mirror(Math.max(mirror(position) - 1, 0)));
    return typeBit(position, orderAt(marks.spans, position, order), key === "1", mirror(mirror(position) + 1));
  }

  function onKeyDown(event: KeyboardEvent) {
    const key = event.key === "Backspace" ? event.key : typedCharacter(event);
    if (event.target !== grid.current || key === undefined || !EDITING_KEYS.includes(key)) return;
    event.preventDefault();
    void inTurn(() => type(key));
  }

  return (
    <>
      <ShownBar shown={shown} isUnreadable={window.isUnreadable} />
      <ByteGrid
        view="bits"
        label="Bits"
        gridRef={grid}
        scroll={scroll}
        geometry={{ cellBits: 1, rowBits: rowBytes * 8, sizeBits: shown.size * 8 }}
        marks={marks}
        headings={headings}
        rows={rows}
        activeId={isActiveDrawn ? activeCellId("bits", "bits", active) : undefined}
        mirror={mirror}
        onHover={setHovered}
        onKeyDown={onKeyDown}
        onPress={() => grid.current?.focus({ preventScroll: true })}
        onTap={({ position, isInside }) => isInside && void inTurn(() => flip(position))}
      />
    </>
  );
}

export function BitsView() {
  const shown = useShown();
  const { bitsRowBytes, offsetRadix } = useView();
  const [frame, width] = useWidth();
  const offsets = useMemo(() => offsetFormat(shown.size, offsetRadix), [shown.size, offsetRadix]);
  const { rowBytes, cellWidth } = fitBits(width - offsetColumnWidth(offsets), bitsRowBytes);
  // Custom properties are missing from the type of `style`.
  const style = {
    "--offset-width": `${offsetColumnWidth(offsets)}px`,
    "--cell-width": `${cellWidth}px`,
  } as CSSProperties;
  // The selection's row is known only once the width is.
  return (
    <div ref={frame} className="byte-view" style={style}>
      {width > 0 && <BitRows shown={shown} offsets={offsets} rowBytes={rowBytes} />}
    </div>
  );
}
