import { Reader } from "../bytes/reader";
import { Clock } from "../decode/clock";
import { Memo } from "../decode/memo";
import type { Stream } from "../decode/node";
import { wholeOf } from "../decode/stream";
import { copyBits, MAX_WRITTEN_BYTES, tooMuch, type Bits } from "./patch";

const PAGE_BYTES = 4096;

/** Zeros without a practical end, which can be written to while they are being decoded. */
export class Draft {
  readonly stream: Stream;
  private readonly pages = new Map<number, Uint8Array>();

  /** Writing begins at the bit `start`, so that positions mean what they will in the file. */
  constructor(
    private readonly start: number,
    fileBytes: () => number,
  ) {
    const source = { size: 2 ** 48, read: (from: number, length: number) => this.read(from, length) };
    const reader = new Reader(source, { pageBytes: PAGE_BYTES });
    this.stream = wholeOf({ id: "draft", reader, clock: new Clock(), memo: new Memo(), fileBytes });
  }

  write(position: number, bits: Bits): void {
    if (position + bits.length - this.start > MAX_WRITTEN_BYTES * 8) throw tooMuch();
    const from = Math.floor(position / 8);
    const bytes = this.copy(from, Math.ceil((position + bits.length) / 8) - from);
    copyBits(bytes, position % 8, bits);
    this.eachPart(from, bytes.length, (part, at) => part.set(bytes.subarray(at, at + part.length)));
  }

  private page(start: number): Uint8Array {
    const page = this.pages.get(start) ?? new Uint8Array(PAGE_BYTES);
    this.pages.set(start, page);
    return page;
  }

  private eachPart(from: number, length: number, visit: (part: Uint8Array, at: number) => void): void {
    for (let at = 0; at < length;) {
      const inPage = (from + at) % PAGE_BYTES;
      const part = this.page(from + at - inPage).subarray(inPage, inPage + length - at);
      visit(part, at);
      at += part.length;
    }
  }

  private copy(from: number, length: number): Uint8Array {
    if (length > MAX_WRITTEN_BYTES || from * 8 - this.start > MAX_WRITTEN_BYTES * 8) throw tooMuch();
    const bytes = new Uint8Array(length);
    this.eachPart(from, length, (part, at) => bytes.set(part, at));
    return bytes;
  }

  /** A whole page is handed out as it is, so that a reader's cache sees later writes. */
  private read(from: number, length: number): Uint8Array {
    if (from * 8 - this.start > MAX_WRITTEN_BYTES * 8) throw tooMuch();
    return from % PAGE_BYTES === 0 && length === PAGE_BYTES ? this.page(from) : this.copy(from, length);
  }
}
