import type { TextSource } from "../../text/chunks";
import type { OffsetFormat } from "../grid/bytes/offsets";

/** In CSS pixels. */
export interface Metrics {
  readonly rowBytes: number;
  readonly byteWidth: number;
  readonly rowHeight: number;
  readonly offsets: OffsetFormat;
  readonly offsetWidth: number;
}

const ROW_SIZES = [128, 96, 64, 48, 32, 24, 16, 12, 8];
const NARROW_WIDTH = 500;
const DIGIT_WIDTH = 7.3;
const OFFSET_PADDING = 22;
const SHOWN_BYTE_WIDTH = 24;
const NARROW_LETTER_WIDTH = 9;
const WIDE_LETTER_WIDTH = 14;
const MARGIN_BYTES = 3;

/** Fits rows to a width. A character that starts near a row's end runs on into the margin, so it is never split. */
export function metricsFor(width: number, source: TextSource, radix: 10 | 16, showsBytes: boolean): Metrics {
  const { unitBytes } = source.encoding;
  const digits = Math.max(source.size.toString(radix).length, width < NARROW_WIDTH ? 4 : 8);
  const offsetWidth = Math.ceil(digits * DIGIT_WIDTH) + OFFSET_PADDING;
  const letterWidth = unitBytes === 1 ? NARROW_LETTER_WIDTH : WIDE_LETTER_WIDTH;
  const byteWidth = showsBytes ? SHOWN_BYTE_WIDTH : letterWidth / unitBytes;
  const fitting = (width - offsetWidth) / byteWidth - MARGIN_BYTES;
  const rowBytes = ROW_SIZES.find((count) => count <= fitting) ?? 8;
  return { rowBytes, byteWidth, rowHeight: showsBytes ? 54 : 24, offsets: { radix, digits }, offsetWidth };
}
