import { ScanError, type Extent, type ScanInput } from "./input";

/** Reads an input forwards through one fixed buffer, so that what lies ahead is contiguous. */
export class Tape {
  /** The offset of the next byte. */
  position: number;
  private chunks: AsyncIterator<Uint8Array> | undefined;
  private unread: Uint8Array = new Uint8Array(0);
  private head = 0;
  private tail = 0;

  constructor(
    private readonly input: ScanInput,
    private readonly extent: Extent,
    private readonly buffer: Uint8Array,
  ) {
    this.position = extent.from;
  }

  get remaining(): number {
    return this.extent.to - this.position;
  }

  /**
   * The next `length` bytes, or all that remain. Valid until the next call; `length` must fit the buffer.
   * If it is the buffer's own length, the result starts at the start of the buffer.
   */
  async peek(length: number): Promise<Uint8Array> {
    const wanted = Math.min(length, this.remaining);
    if (this.head + length > this.buffer.length) {
      this.buffer.copyWithin(0, this.head, this.tail);
      this.tail -= this.head;
      this.head = 0;
    }
    while (this.tail < this.head + wanted) {
      if (this.unread.length === 0) this.unread = await this.nextChunk();
      const taken = this.unread.subarray(0, this.head + wanted - this.tail);
      this.buffer.set(taken, this.tail);
      this.tail += taken.length;
      this.unread = this.unread.subarray(taken.length);
    }
    return this.buffer.subarray(this.head, this.head + wanted);
  }

  /** Moves on. Going past what has been peeked at reads nothing. */
  async skip(length: number): Promise<void> {
    this.position += length;
    this.head += length;
    if (this.head > this.tail) await this.close();
  }

  async close(): Promise<void> {
    await this.chunks?.return?.();
    this.chunks = undefined;
    this.unread = new Uint8Array(0);
    this.head = this.tail = 0;
  }

  private async nextChunk(): Promise<Uint8Array> {
    this.chunks ??= this.input.chunks(this.position, this.extent.to)[Symbol.asyncIterator]();
    const next = await this.chunks.next();
    if (next.done) throw new ScanError("The file ended early. It may have been changed by another program.");
    return next.value;
  }
}

/** A stretch of an input, with the bytes around it that a result starting inside it may need. */
export interface Window {
  /** Starts at the start of the buffer. */
  readonly bytes: Uint8Array;
  /** The offset of `bytes[0]` in the input. */
  readonly start: number;
  /** The indexes at which results belong to this window. */
  readonly from: number;
  readonly to: number;
}

/** Small enough to stay in the processor's cache between being copied and being searched. */
const WINDOW_BYTES = 128 * 1024;

/** How far a result can look back. */
export const LEAD_BYTES = 128;

export function windowCapacity(reach: number, windowBytes = WINDOW_BYTES): number {
  return LEAD_BYTES + windowBytes + reach;
}

/** Covers an extent with windows, each with `LEAD_BYTES` before it and `reach` bytes after, where the input has them. */
export async function* windows(input: ScanInput, extent: Extent, reach: number, buffer: Uint8Array) {
  const tape = new Tape(
    input,
    { from: Math.max(0, extent.from - LEAD_BYTES), to: Math.min(input.size, extent.to + reach) },
    buffer,
  );
  try {
    for (let at = extent.from; at < extent.to;) {
      const bytes = await tape.peek(buffer.length);
      const start = tape.position;
      const end = Math.min(extent.to, at + buffer.length - reach - LEAD_BYTES);
      yield { bytes, start, from: at - start, to: end - start } satisfies Window;
      await tape.skip(Math.max(0, end - LEAD_BYTES - start));
      at = end;
    }
  } finally {
    await tape.close();
  }
}
