import { ENCODINGS } from "../../text/catalog";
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
/** Leaves a gap between the code points under letters of one byte. */
const ROOMY_BYTE_WIDTH = 30;
const NARROW_LETTER_WIDTH = 9;
const WIDE_LETTER_WIDTH = 14;
const MARGIN_BYTES = 3;

function isOneByteALetter(id: string): boolean {
  return ENCODINGS.some((info) => info.id === id && info.group !== "Unicode" && info.group !== "East Asian");
}

/** Fits rows to a width. A character that starts near a row's end runs on into the margin, so it is never split. */
export function metricsFor(width: number, source: TextSource, radix: 10 | 16, showsBytes: boolean): Metrics {
  const { unitBytes } = source.encoding;
  const digits = Math.max(source.size.toString(radix).length, width < NARROW_WIDTH ? 4 : 8);
  const offsetWidth = Math.ceil(digits * DIGIT_WIDTH) + OFFSET_PADDING;
  const letterWidth = unitBytes === 1 ? NARROW_LETTER_WIDTH : WIDE_LETTER_WIDTH;
  const leastWidth = showsBytes ? SHOWN_BYTE_WIDTH : letterWidth / unitBytes;
  const room = width - offsetWidth;
  const margin = isOneByteALetter(source.encoding.id) ? 0 : MARGIN_BYTES;
  const rowBytes = ROW_SIZES.find((count) => (count + MARGIN_BYTES) * leastWidth <= room) ?? 8;
  const stretched = Math.min(Math.floor(room / (rowBytes + margin)), ROOMY_BYTE_WIDTH);
  const byteWidth = showsBytes ? Math.max(leastWidth, stretched) : leastWidth;
  return { rowBytes, byteWidth, rowHeight: showsBytes ? 54 : 24, offsets: { radix, digits }, offsetWidth };
}
