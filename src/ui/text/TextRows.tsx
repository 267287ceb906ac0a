import { useMemo } from "react";
import { spacedHex } from "../../notation/spaced-hex";
import { useHoveredField } from "../../store/field";
import { useFile } from "../../store/file";
import { FILE_SPACE } from "../../store/selection";
import { useShown } from "../../store/shown";
import type { TextSource } from "../../text/chunks";
import { characterSpans, spanContext, type CharacterSpan } from "../../text/spans";
import { formatOffset } from "../grid/bytes/offsets";
import { useBytes } from "../grid/useBytes";
import { useRecycledRows } from "../grid/useRecycledRows";
import type { VirtualScroll } from "../grid/useVirtualRows";
import { CharacterCell } from "./CharacterCell";
import type { Cursor } from "./cursor";
import type { Metrics } from "./metrics";
import { PlainCharacters } from "./PlainCharacters";

export const CURSOR_CELL_ID = "text-cursor";

interface TextRowsProps {
  readonly source: TextSource;
  readonly scroll: VirtualScroll;
  readonly metrics: Metrics;
  readonly cursor: Cursor;
  readonly showsBytes: boolean;
}

const overlaps = ({ byteOffset, byteLength }: CharacterSpan, start: number, end: number) =>
  byteOffset < end && byteOffset + byteLength > start;

export function TextRows({ source, scroll, metrics, cursor, showsBytes }: TextRowsProps) {
  const { rowBytes, byteWidth, offsets } = metrics;
  const [start, end] = [scroll.first * rowBytes, scroll.end * rowBytes];
  const context = spanContext(source.encoding, { start, end }, source.size);
  const { from, bytes, missing, isUnreadable } = useBytes(context.start, context.end);
  const spans = useMemo(
    () =>
      missing.length > 0
        ? undefined
        : characterSpans(source.encoding, { byteOffset: from, bytes }, { start, end }, source.unitShift),
    [source, from, bytes, missing, start, end],
  );
  const document = useFile((state) => state.document);
  const { space } = useShown();
  const pointed = useHoveredField(({ bits }) => (bits?.space === space ? bits : undefined));
  const changed =
    space === FILE_SPACE ? document.changedRanges(Math.min(start, source.size), Math.min(end, source.size)) : [];
  const cursorByte = cursor.head === cursor.end && cursor.start < cursor.end ? cursor.head - 1 : cursor.head;
  const bytesOf = (run: readonly CharacterSpan[]) => {
    const at = (run[0]?.byteOffset ?? from) - from;
    return bytes.subarray(at, at + run.reduce((sum, { byteLength }) => sum + byteLength, 0));
  };

  const { slots, isRacing } = useRecycledRows(scroll);

  return slots.map(({ row, key, order }) => {
    const rowStart = row * rowBytes;
    const inRow = spans?.filter(({ byteOffset }) => byteOffset >= rowStart && byteOffset < rowStart + rowBytes);
    const indent = inRow && showsBytes ? (inRow[0]?.byteOffset ?? source.size) - rowStart : 0;
    const isMarked = (span: CharacterSpan) => overlaps(span, cursor.start, Math.max(cursor.end, cursor.start + 1));
    const isPlain = isRacing && !inRow?.some(isMarked);
    return (
      <div key={key} style={{ order }} role="row" aria-rowindex={row + 1} className="text-row">
        <div role="rowheader" className="text-offset" style={{ marginRight: indent * byteWidth }}>
          {formatOffset(rowStart, offsets)}
        </div>
        {!inRow && (
          <div role="gridcell" className="muted">
            {isUnreadable ? "The file can no longer be read" : "Loading…"}
          </div>
        )}
        {inRow && isPlain && <PlainCharacters spans={inRow} bytes={showsBytes ? bytesOf(inRow) : undefined} />}
        {!isPlain &&
          inRow?.map((span, place) => {
            const isCursor = overlaps(span, cursorByte, cursorByte + 1);
            return (
              <CharacterCell
                key={place}
                id={isCursor ? CURSOR_CELL_ID : undefined}
                text={span.text}
                fault={span.fault}
                byteOffset={span.byteOffset}
                hex={spacedHex(bytesOf([span]))}
                showsBytes={showsBytes}
                isSelected={cursor.start < cursor.end && overlaps(span, cursor.start, cursor.end)}
                isCursor={isCursor && cursor.start === cursor.end}
                isPointed={pointed !== undefined && overlaps(span, pointed.start / 8, pointed.end / 8)}
                isChanged={changed.some((range) => overlaps(span, range.from, range.to))}
              />
            );
          })}
        {inRow && row === scroll.count - 1 && (
          <div
            id={cursorByte === source.size ? CURSOR_CELL_ID : undefined}
            role="gridcell"
            aria-label="End of the text"
            className="text-cell"
            data-start={source.size}
            data-length={0}
            data-cursor={cursorByte === source.size || undefined}
          />
        )}
      </div>
    );
  });
}
