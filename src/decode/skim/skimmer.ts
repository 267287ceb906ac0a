import type { Mark } from "../checkpoints";
import { Fault } from "../fault";
import type { Stream } from "../node";
import { hopOver, type HeaderHops } from "./hops";
import { UNSKIMMABLE, type Route } from "./sequence";

/**
 * An element that starts this near the end of a page is read from a copy that takes in the start of the next page.
 * Reading past a view is caught, but the engine then stops trusting that read and makes it several times slower.
 */
const SEAM_BYTES = 256;
/** Offsets up to this stay small integers in every engine. */
const FARTHEST_STEP = 2 ** 30 - 1;

type OnElement = (index: number) => void;

/** Steps over elements in the pages' own views, making no nodes. */
export class Skimmer {
  /** Where the last run ended, in bytes of its view. */
  private at = 0;

  constructor(
    private readonly route: Route,
    /** Stands for all that the sizes depend on outside the elements. */
    readonly signature: string,
  ) {}

  /**
   * Goes on to element `toIndex`, but passes no element that ends after `limit`. It stops early at one that must be
   * read as a node: an empty one, a faulty one, or one that is too long to read from one page.
   */
  skip(stream: Stream, from: Mark, toIndex: number, limit: number, onElement?: OnElement): Mark {
    const { reader } = stream.space;
    let { index } = from;
    let offset = from.position / 8;
    const lastOffset = Math.floor(limit / 8);
    while (index < toIndex && offset < lastOffset) {
      const page = reader.page(offset);
      const seam = page.end < lastOffset ? Math.min(SEAM_BYTES, page.bytes.length >> 2) : 0;
      const isAtSeam = offset >= page.end - seam;
      const { view, bytes, start } = isAtSeam ? reader.span(offset, Math.min(2 * seam, reader.size - offset)) : page;
      const stop = ((isAtSeam ? page.end : page.end - seam) - start) | 0;
      const room = Math.min(lastOffset - start, FARTHEST_STEP) | 0;
      this.at = (offset - start) | 0;
      const { header } = this.route;
      if (header && !onElement) index += this.sprint(header, bytes, stop, room, Math.min(toIndex - index, stop) | 0);
      index += this.run(view, stop, room, Math.min(toIndex - index, stop) | 0, index, onElement);
      offset = start + this.at;
      if (this.at < stop) break;
    }
    return { index, position: offset * 8 };
  }

  /** As `run`, but only for as long as the hops know their way. */
  private sprint([a, b]: HeaderHops, bytes: Uint8Array, stop: number, room: number, most: number): number {
    const [offsetA, learnedA, offsetB, learnedB] = [a.offset | 0, a.learned, b.offset | 0, b.learned];
    const tail = (this.route.tailBytes - 2) | 0;
    const last = Math.min(stop, bytes.length - Math.max(offsetA, offsetB)) | 0;
    let { at } = this;
    let passed = 0;
    for (; passed < most && at < last; passed++) {
      const first = learnedA[bytes[at + offsetA] ?? 0] ?? 0;
      const second = learnedB[bytes[at + offsetB] ?? 0] ?? 0;
      const next = at + first + second + tail;
      if (first === 0 || second === 0 || next > room || next === at) break;
      at = next;
    }
    this.at = at;
    return passed;
  }

  /** Passes up to `most` elements that start before `stop` and end by `room`, and gives their number. */
  private run(view: DataView, stop: number, room: number, most: number, index: number, onElement?: OnElement): number {
    const { step, hops, tailBytes } = this.route;
    let { at } = this;
    let passed = 0;
    try {
      for (; passed < most && at < stop; passed++) {
        const hopped = hops === undefined ? -1 : hopOver(hops, view, at);
        const next = hopped < 0 ? step(view, at) : hopped + tailBytes;
        if (next > room || next === at) break;
        onElement?.(index + passed);
        at = next;
      }
    } catch (error) {
      if (error !== UNSKIMMABLE && !(error instanceof RangeError) && !(error instanceof Fault)) throw error;
    }
    this.at = at;
    return passed;
  }
}
