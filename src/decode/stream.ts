import { readBytes } from "../bytes/bits";
import type { BitOrder } from "../bytes/order";
import { Reader } from "../bytes/reader";
import { memorySource } from "../bytes/source";
import { Clock, Memo } from "./clock";
import { describeBits, Fault, MAX_VALUE_BYTES } from "./fault";
import type { ByteRange, Space, Stream } from "./node";

/** Long runs of bytes are read in pieces of this size, with a chance to pause between them. */
export const CHUNK_BYTES = 65536;

export function wholeOf(space: Space): Stream {
  return { kind: "stream", space, start: 0, end: space.reader.size * 8 };
}

export function rangeOf(space: Space, start: number, end: number, bitOrder?: BitOrder): ByteRange {
  return { kind: "range", space, start, end, bitOrder };
}

/** Whether a position is on a byte border. The low bits of any safe integer survive `&`. */
export function isWhole(bits: number): boolean {
  return (bits & 7) === 0;
}

export function toByteBorder(bits: number): number {
  return Math.ceil(bits / 8) * 8;
}

/** Most such bytes are only compared or summed, so the rest is made on demand. */
class HeldSpace implements Space {
  readonly id = "";
  private parts: Pick<Space, "reader" | "clock" | "memo"> | undefined = undefined;

  constructor(readonly held: Uint8Array) {}

  private get made() {
    return (this.parts ??= { reader: new Reader(memorySource(this.held)), clock: new Clock(), memo: new Memo() });
  }
  get reader() {
    return this.made.reader;
  }
  get clock() {
    return this.made.clock;
  }
  get memo() {
    return this.made.memo;
  }
}

/** Bytes that are in no file, as a value. */
export function bytesValue(bytes: Uint8Array): ByteRange {
  return rangeOf(new HeldSpace(bytes), 0, bytes.length * 8);
}

export function byteLength(range: { readonly start: number; readonly end: number }): number {
  return Math.ceil((range.end - range.start) / 8);
}

/** At most `length` of the range's bytes. One that ends inside a byte is read to the border. */
export function sliceOf(range: ByteRange, from: number, length: number): Uint8Array {
  const { space } = range;
  const start = isWhole(range.end - range.start) ? range.start : range.start - (range.start & 7);
  const count = Math.min(length, Math.ceil((range.end - start) / 8) - from);
  if (!(count > 0)) return new Uint8Array(0);
  if (start === 0 && from === 0 && space.held?.length === count) return space.held;
  return readBytes(space.reader, start + from * 8, count, range.bitOrder ?? "msb");
}

/** Hands over a range's bytes where they lie, if that is in one piece; else as a copy. For short ranges. */
export function withBytes<Context, Result>(
  range: ByteRange,
  context: Context,
  take: (context: Context, bytes: Uint8Array, from: number, to: number) => Result,
): Result {
  const { space, start, end } = range;
  const isInBytes = isWhole(start) && isWhole(end);
  if (isInBytes && space.held !== undefined) return take(context, space.held, start / 8, end / 8);
  const page = isInBytes && end > start ? space.reader.page(start / 8) : undefined;
  if (page && end / 8 <= page.end) return take(context, page.bytes, start / 8 - page.start, end / 8 - page.start);
  const bytes = bytesOf(range);
  return take(context, bytes, 0, bytes.length);
}

export function bytesOf(range: ByteRange): Uint8Array {
  if (byteLength(range) > MAX_VALUE_BYTES) throw tooLong();
  return sliceOf(range, 0, Infinity);
}

export function tooLong(): Fault {
  return new Fault(`a value is longer than the limit of ${MAX_VALUE_BYTES / 2 ** 20} MiB`);
}

export function streamName(stream: Stream): string {
  if (stream.end < stream.space.reader.size * 8) return "its region";
  return stream.space.origin ? "the decoded data" : "the file";
}

export function describeShortfall(stream: Stream, start: number, bits: number): string {
  const left = Math.max(0, stream.end - start);
  const found = left === 0 ? "ends here" : `has only ${describeBits(left)} left`;
  return `needs ${describeBits(bits)}, but ${streamName(stream)} ${found}`;
}

export function need(stream: Stream, start: number, bits: number): void {
  if (start + bits > stream.end) throw new Fault(describeShortfall(stream, start, bits));
}

/**
 * Looks through a range a chunk at a time. `look` gives the offset that it wants within the bytes, or -1; each chunk
 * has `overlap` bytes of the next. The result is in bytes from the range's start, or -1. `key` names the search.
 */
export function search(range: ByteRange, key: string, overlap: number, look: (bytes: Uint8Array) => number): number {
  const FIRST_BYTES = 256;
  const length = byteLength(range);
  const near = look(sliceOf(range, 0, FIRST_BYTES + overlap));
  if (near >= 0 || length <= FIRST_BYTES + overlap) return near;
  const { memo, clock, id } = range.space;
  const state = memo.resume(`search ${key} ${id} ${range.start} ${range.end}`, () => ({ at: FIRST_BYTES, hit: -1 }));
  while (state.hit < 0 && state.at < length) {
    const found = look(sliceOf(range, state.at, CHUNK_BYTES + overlap));
    if (found >= 0) state.hit = state.at + found;
    state.at += CHUNK_BYTES;
    clock.tick(256);
  }
  return state.hit;
}
