import type { Paging } from "../bytes/reader";
import { pieceLength } from "./change";
import { repeatPattern, type Extent } from "./piece";
import type { PieceTree } from "./tree";

/** The bytes `from` up to `to`, as far as they have arrived. */
export interface ByteWindow extends Extent {
  readonly bytes: Uint8Array;
  /** Where `bytes` holds nothing yet. */
  readonly missing: readonly Extent[];
  /** Set where the missing bytes will not come, because the file can no longer be read. */
  readonly isUnreadable?: boolean;
}

/** Undefined outside the window, and for a byte that is still loading. */
export function byteIn({ from, bytes, missing }: ByteWindow, byteOffset: number): number | undefined {
  return missing.some((gap) => byteOffset >= gap.from && byteOffset < gap.to) ? undefined : bytes[byteOffset - from];
}

type Page = Uint8Array | "loading" | "failed";

/**
 * Reads documents without waiting. It keeps pages of the file, not of the document, so no edit makes one stale and
 * edited bytes show at once.
 */
export class PageCache {
  /** Grows whenever a read has ended. */
  arrivals = 0;
  private readonly pageBytes: number;
  private readonly pagesKept: number;
  /** By offset, the least recently used first. */
  private readonly pages = new Map<number, Page>();
  private readonly listeners = new Set<() => void>();

  constructor(
    private readonly file: Blob,
    { pageBytes = 65536, pagesKept = 128 }: Paging = {},
  ) {
    this.pageBytes = pageBytes;
    this.pagesKept = pagesKept;
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  /** What is known of a range, clipped to the document. The rest is fetched, and subscribers hear when it is there. */
  window(document: PieceTree, start: number, end: number): ByteWindow {
    const from = Math.min(Math.max(start, 0), document.size);
    const to = Math.max(Math.min(end, document.size), from);
    const bytes = new Uint8Array(to - from);
    const missing: Extent[] = [];
    let isUnreadable = false;
    let pagesUsed = 0;
    let at = 0;
    for (const piece of document.pieces(from, to)) {
      if (piece.kind === "bytes") bytes.set(piece.bytes, at);
      else if (piece.kind === "fill") bytes.set(repeatPattern(piece.pattern, piece.length), at);
      else
        for (let done = 0; done < piece.length; pagesUsed++) {
          const inPage = (piece.offset + done) % this.pageBytes;
          const length = Math.min(this.pageBytes - inPage, piece.length - done);
          const page = this.page(piece.offset + done - inPage);
          if (typeof page === "string") missing.push({ from: from + at + done, to: from + at + done + length });
          else bytes.set(page.subarray(inPage, inPage + length), at + done);
          isUnreadable ||= page === "failed";
          done += length;
        }
      at += pieceLength(piece);
    }
    this.trim(this.pagesKept + pagesUsed);
    return { from, to, bytes, missing, isUnreadable };
  }

  private page(offset: number): Page {
    const page = this.pages.get(offset);
    this.pages.delete(offset);
    this.pages.set(offset, page ?? "loading");
    if (!page) void this.load(offset);
    return page ?? "loading";
  }

  private async load(offset: number): Promise<void> {
    const slice = this.file.slice(offset, offset + this.pageBytes);
    const page = await slice.arrayBuffer().then<Page, Page>(
      (buffer) => (buffer.byteLength === slice.size ? new Uint8Array(buffer) : "failed"),
      () => "failed",
    );
    this.pages.set(offset, page);
    this.arrivals++;
    for (const listener of this.listeners) listener();
  }

  private trim(count: number): void {
    for (const offset of this.pages.keys()) {
      if (this.pages.size <= count) return;
      this.pages.delete(offset);
    }
  }
}
