import type { Mark } from "../checkpoints";
import { Fault } from "../fault";
import type { Stream } from "../node";
import { UNSKIMMABLE, type Step } from "./sequence";

/** Steps over elements in the pages' own views, making no nodes. */
export class Skimmer {
  constructor(
    private readonly step: Step,
    /** Stands for all that the sizes depend on outside the elements. */
    readonly signature: string,
  ) {}

  /**
   * Goes on to element `toIndex`, but passes no element that ends after `limit`. It stops early at one that must be
   * read as a node: an empty one, a faulty one, or one whose size is stored across two pages.
   */
  skip(stream: Stream, from: Mark, toIndex: number, limit: number, onElement?: (index: number) => void): Mark {
    const { step } = this;
    let { index } = from;
    let offset = from.position / 8;
    const lastOffset = Math.floor(limit / 8);
    while (index < toIndex && offset < lastOffset) {
      const { view, start } = stream.space.reader.page(offset);
      const [pageEnd, room] = [view.byteLength, lastOffset - start];
      let at = (offset - start) | 0;
      try {
        while (index < toIndex && at < pageEnd) {
          const next = step(view, at);
          if (next > room || next === at) return { index, position: (start + at) * 8 };
          onElement?.(index);
          at = next;
          index++;
        }
      } catch (error) {
        if (error !== UNSKIMMABLE && !(error instanceof RangeError) && !(error instanceof Fault)) throw error;
        return { index, position: (start + at) * 8 };
      }
      offset = start + at;
    }
    return { index, position: offset * 8 };
  }
}
