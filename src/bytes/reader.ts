import type { ByteSource } from "./source";

export interface Page {
  /** The offset of its first byte in the source. */
  readonly start: number;
  readonly end: number;
  readonly bytes: Uint8Array;
  readonly view: DataView;
}

export interface Paging {
  readonly pageBytes?: number;
  readonly pagesKept?: number;
}

const TRAILING_PAGES = 4;

function pageOf(start: number, bytes: Uint8Array): Page {
  return { start, end: start + bytes.length, bytes, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length) };
}

/** Reads a source through a cache of pages. Only a value that straddles two pages is copied. */
export class Reader implements ByteSource {
  readonly size: number;
  private readonly pageBytes: number;
  private readonly pagesKept: number;
  private readonly pages = new Map<number, Page>();
  private last = pageOf(0, new Uint8Array(0));
  private loadedTo = 0;
  /** How many pages have been loaded one after the other. */
  private streak = 0;

  constructor(
    readonly source: ByteSource,
    { pageBytes = 65536, pagesKept = 128 }: Paging = {},
  ) {
    this.size = source.size;
    this.pageBytes = pageBytes;
    this.pagesKept = pagesKept;
  }

  /** The page that holds the byte at this offset. */
  page(byteOffset: number): Page {
    if (byteOffset >= this.last.start && byteOffset < this.last.end) return this.last;
    if (!(byteOffset >= 0 && byteOffset < this.size)) throw new RangeError(`No byte at offset ${byteOffset}`);
    const start = byteOffset - (byteOffset % this.pageBytes);
    const page = this.pages.get(start) ?? this.load(start);
    this.pages.delete(start);
    this.pages.set(start, page);
    return (this.last = page);
  }

  /** A pass longer than the cache gives up its own pages, so that the others stay and its own are collected young. */
  private load(start: number): Page {
    const { pages, pageBytes, pagesKept } = this;
    const page = pageOf(start, this.source.read(start, Math.min(pageBytes, this.size - start)));
    this.streak = start === this.loadedTo ? this.streak + 1 : 0;
    this.loadedTo = page.end;
    if (this.streak > pagesKept) pages.delete(start - TRAILING_PAGES * pageBytes);
    if (pages.size >= pagesKept) pages.delete(pages.keys().next().value ?? start);
    return page;
  }

  /** A page, or a small copy, that holds all of these bytes. */
  span(byteOffset: number, length: number): Page {
    const page = this.page(byteOffset);
    return byteOffset + length <= page.end ? page : pageOf(byteOffset, this.read(byteOffset, length));
  }

  byte(byteOffset: number): number {
    const page = this.page(byteOffset);
    return page.view.getUint8(byteOffset - page.start);
  }

  read(byteOffset: number, length: number): Uint8Array {
    if (length === 0) return new Uint8Array(0);
    if (length > this.pageBytes) return this.source.read(byteOffset, length);
    const page = this.page(byteOffset);
    const from = byteOffset - page.start;
    if (byteOffset + length <= page.end) return page.bytes.subarray(from, from + length);
    const joined = new Uint8Array(length);
    const head = page.bytes.subarray(from);
    joined.set(head);
    joined.set(this.page(page.end).bytes.subarray(0, length - head.length), head.length);
    return joined;
  }
}
