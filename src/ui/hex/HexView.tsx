import { useMemo, useRef, useState, type CSSProperties, type KeyboardEvent } from "react";
import { selectField } from "../../store/field";
import { useShown } from "../../store/shown";
import { textColumnEncoding, useText } from "../../store/text";
import { inTurn } from "../../store/turns";
import { typeBackspace, typeDigit, typeText, useTyping } from "../../store/typing";
import { useView } from "../../store/view";
import { encodingOf } from "../../text/encodings";
import { spanContext } from "../../text/spans";
import { ByteGrid } from "../grid/bytes/ByteGrid";
import { activeCellId, spanIn } from "../grid/bytes/cells";
import { activeCell } from "../grid/bytes/cursor";
import { typedCharacter } from "../grid/bytes/keys";
import { offsetColumnWidth, offsetFormat } from "../grid/bytes/offsets";
import { buildRows } from "../grid/bytes/rows";
import { ShownBar } from "../grid/bytes/ShownBar";
import { useByteScroll } from "../grid/bytes/useByteScroll";
import { useMarks } from "../grid/bytes/useMarks";
import { useWidth } from "../grid/bytes/useWidth";
import { useBytes } from "../grid/useBytes";
import { BitStrip } from "./BitStrip";
import { fitRow } from "./fit";
import { glyphsOf } from "./glyphs";
import { hexHeadings, hexLanes, type HexColumn } from "./lanes";
import { TypingBox } from "./TypingBox";
import "./HexView.css";

function typeDigits(text: string): void {
  for (const digit of text.normalize("NFKC").match(/[0-9a-f]/gi) ?? [])
    void inTurn(() => typeDigit(parseInt(digit, 16)));
}

export function HexView() {
  const shown = useShown();
  const { hexRowBytes, groupBytes, offsetRadix, isInserting } = useView();
  const halfTypedAt = useTyping(({ run }) => run?.halfTypedAt);
  const [typingIn, setTypingIn] = useState<HexColumn>("hex");
  const [hovered, setHovered] = useState<number>();
  const grid = useRef<HTMLDivElement>(null);
  const box = useRef<HTMLTextAreaElement>(null);

  const [frame, width] = useWidth();
  const offsets = useMemo(() => offsetFormat(shown.size, offsetRadix), [shown.size, offsetRadix]);
  const { rowBytes, cellWidth, hexWidth } = fitRow(width - offsetColumnWidth(offsets), groupBytes, hexRowBytes);
  const scroll = useByteScroll("hex", shown, rowBytes);
  const { first, end } = scroll;
  const [from, to] = [Math.min(first * rowBytes, shown.size), Math.min(end * rowBytes, shown.size)];

  const encoding = encodingOf(useText(textColumnEncoding));
  const unitShift = useText((state) => state.unitShift);
  const context = spanContext(encoding, { start: from, end: to }, shown.size);
  const window = useBytes(context.start, context.end);
  const glyphs = useMemo(
    () => glyphsOf({ encoding, unitShift }, window, from, to),
    [encoding, unitShift, window, from, to],
  );
  const marks = useMarks(shown, from, to, hovered);
  const headings = useMemo(() => hexHeadings(rowBytes, groupBytes, offsetRadix), [rowBytes, groupBytes, offsetRadix]);
  const rows = useMemo(() => {
    const glyphAt = (byteOffset: number) => glyphs[byteOffset - from];
    const content = { window, glyphAt, marks, groupBytes, typingIn, halfTypedAt };
    return buildRows(first, end, { rowBytes, sizeBytes: shown.size, offsets }, (bytes) => hexLanes(content, bytes));
  }, [first, end, from, rowBytes, shown.size, offsets, window, glyphs, marks, groupBytes, typingIn, halfTypedAt]);

  const active = activeCell(marks.selection, 8);
  const isActiveDrawn = active >= first * rowBytes * 8 && active < end * rowBytes * 8;
  const activeId = isActiveDrawn ? activeCellId("hex", typingIn, active) : undefined;

  function focus(column: HexColumn, element: HTMLElement | null) {
    element?.focus({ preventScroll: true });
    setTypingIn(column);
  }

  function type(text: string) {
    if (typingIn === "text") void inTurn(() => typeText(text));
    else typeDigits(text);
  }

  function onKeyDown(event: KeyboardEvent) {
    const character = typedCharacter(event);
    // The text box hears its own keys, except that some systems drop a character typed with Ctrl and Alt for AltGr.
    const isOurs = event.target === grid.current || (event.target === box.current && event.ctrlKey);
    if (!isOurs || character === undefined) return;
    event.preventDefault();
    type(character);
  }

  // Custom properties are missing from the type of `style`.
  const style = {
    "--offset-width": `${offsetColumnWidth(offsets)}px`,
    "--cell-width": `${cellWidth}px`,
    "--hex-width": `${hexWidth}px`,
  } as CSSProperties;
  return (
    <div
      ref={frame}
      className="byte-view"
      style={style}
      data-typing-in={typingIn}
      data-inserting={isInserting || undefined}
    >
      <ShownBar shown={shown} isUnreadable={window.isUnreadable} />
      <ByteGrid
        view="hex"
        label="Hex"
        gridRef={grid}
        scroll={scroll}
        geometry={{ cellBits: 8, rowBits: rowBytes * 8, sizeBits: shown.size * 8 }}
        marks={marks}
        headings={headings}
        rows={rows}
        activeId={activeId}
        onHover={setHovered}
        onFocus={() => setTypingIn("hex")}
        onKeyDown={onKeyDown}
        onPress={({ column }, isTouch) => {
          if (column === "text") focus("text", isTouch ? grid.current : box.current);
          else focus("hex", grid.current);
        }}
        onTap={({ column }, { isTouch, wasActive }) => {
          if (isTouch && wasActive) focus(column === "text" ? "text" : "hex", box.current);
        }}
        onDoubleClick={({ position }) => {
          const span = spanIn(marks.spans, position, position + 8);
          if (span && !span.isPadding) void selectField(span.path);
        }}
        input={
          <TypingBox
            boxRef={box}
            column={typingIn}
            activeId={activeId}
            onFocus={() => setTypingIn("text")}
            onText={type}
            onBackspace={() => void inTurn(typeBackspace)}
          />
        }
      />
      <BitStrip />
    </div>
  );
}
