import { compact } from "./integer";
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

const NO_PAGE = pageOf(0, new Uint8Array(0));

/** Reads a source through a cache of pages. Only a value that straddles two pages is copied. */
export class Reader implements ByteSource {
  readonly size: number;
  private readonly pageBytes: number;
  private readonly pagesKept: number;
  private pages: Map<number, Page> | undefined = undefined;
  private last = NO_PAGE;
  private before = NO_PAGE;
  private loadedTo = 0;
  /** How many pages have been loaded one after the other. */
  private streak = 0;

  constructor(
    readonly source: ByteSource,
    { pageBytes = 65536, pagesKept = 128 }: Paging = {},
  ) {
    this.size = compact(source.size);
    this.pageBytes = pageBytes;
    this.pagesKept = pagesKept;
  }

  /** The page that holds the byte at this offset. */
  page(byteOffset: number): Page {
    const { last } = this;
    return byteOffset >= last.start && byteOffset < last.end ? last : this.turnTo(byteOffset);
  }

  /** Reading often goes to and fro between two pages, such as a header's and a record's. */
  private turnTo(byteOffset: number): Page {
    const { before } = this;
    const page = byteOffset >= before.start && byteOffset < before.end ? before : this.find(byteOffset);
    this.before = this.last;
    return (this.last = page);
  }

  private find(byteOffset: number): Page {
    if (!(byteOffset >= 0 && byteOffset < this.size)) throw new RangeError(`No byte at offset ${byteOffset}`);
    if (this.size <= this.pageBytes) return pageOf(0, this.source.read(0, this.size));
    const pages = (this.pages ??= new Map<number, Page>());
    const start = byteOffset - (byteOffset % this.pageBytes);
    const page = pages.get(start) ?? this.load(start, pages);
    pages.delete(start);
    pages.set(start, page);
    return page;
  }

  /** A pass longer than the cache gives up its own pages, so that the others stay and its own are collected young. */
  private load(start: number, pages: Map<number, Page>): Page {
    const { pageBytes, pagesKept } = this;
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
