import type { Character, Encoding } from "./encoding";

export interface CharacterSpan extends Character {
  readonly byteOffset: number;
}

export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** Some of a file's bytes, and where in the file they begin. */
export interface ByteWindow {
  readonly byteOffset: number;
  readonly bytes: Uint8Array;
}

/** More than the longest character of any encoding, and a multiple of every code unit. */
const MARGIN_BYTES = 8;

/**
 * In encodings such as Shift-JIS, a byte's meaning depends on all that came before it. Each block of this size is read
 * from the last sure start before it, so a character depends on its offset alone, and never on what is on screen.
 */
const BLOCK_BYTES = 4096;
/** How far back a sure start is looked for. Past that, reading starts blindly. */
const LOOKBACK_BYTES = 64 * 1024;

const roundDown = (offset: number, step: number) => offset - (offset % step);

/** The bytes that `characterSpans` needs for a range. */
export function spanContext(encoding: Encoding, { start, end }: ByteRange, fileSize: number): ByteRange {
  const [step, back] = encoding.startsAfresh ? [BLOCK_BYTES, LOOKBACK_BYTES] : [MARGIN_BYTES, MARGIN_BYTES];
  return { start: Math.max(0, roundDown(start, step) - back), end: Math.min(fileSize, end + MARGIN_BYTES) };
}

/** Where to start a reader so that it is in step at `start`. */
export function readingStart(encoding: Encoding, window: ByteWindow, start: number, unitShift: number): number {
  const earliest = spanContext(encoding, { start, end: start }, Infinity).start;
  if (!encoding.startsAfresh) return earliest + (unitShift % encoding.unitBytes);
  let offset = roundDown(start, BLOCK_BYTES);
  while (offset > earliest && !encoding.startsAfresh(window.bytes, offset - window.byteOffset)) offset--;
  return offset;
}

/**
 * The characters that cover a range, in order; the first may begin before it and the last may end after it.
 * `window` holds at least `spanContext`. `unitShift` is the offset at which UTF-16 or UTF-32 units begin.
 */
export function characterSpans(
  encoding: Encoding,
  window: ByteWindow,
  range: ByteRange,
  unitShift = 0,
): CharacterSpan[] {
  const spans: CharacterSpan[] = [];
  const end = Math.min(range.end, window.byteOffset + window.bytes.length);
  for (let from = range.start; from < end;) {
    const to = encoding.startsAfresh ? Math.min(end, roundDown(from, BLOCK_BYTES) + BLOCK_BYTES) : end;
    const read = encoding.reader();
    let byteOffset = readingStart(encoding, window, from, unitShift);
    if (byteOffset > from) spans.push({ byteOffset: 0, byteLength: byteOffset, text: "\ufffd", fault: "cut short" });
    while (byteOffset < to) {
      const { text, byteLength, fault } = read(window.bytes, byteOffset - window.byteOffset);
      const isNew = spans.length === 0 ? byteOffset + byteLength > from : byteOffset >= from;
      if (isNew) spans.push({ byteOffset, byteLength, text, fault });
      byteOffset += byteLength;
    }
    from = to;
  }
  return spans;
}
