import { firstIndex } from "../../bytes/first-index";
import type { Difference } from "../../scan/compare/bytes";

/** One place in the side-by-side view. A side that has no byte there is undefined. */
export interface Slot {
  readonly a: number | undefined;
  readonly b: number | undefined;
  readonly isDifferent: boolean;
}

const widthOf = ({ fromA, toA, fromB, toB }: Difference) => Math.max(toA - fromA, toB - fromB);

/** Lays two files along one line, with gaps, so that equal bytes share a position. */
export class Alignment {
  readonly length: number;
  /** Where each difference starts. */
  readonly starts: readonly number[];

  /** Without `sizeA`, there are more differences than these, so the line ends with the last of them. */
  constructor(
    private readonly differences: readonly Difference[],
    sizeA: number | undefined,
  ) {
    let gaps = 0;
    this.starts = differences.map((difference) => {
      const start = difference.fromA + gaps;
      gaps += widthOf(difference) - (difference.toA - difference.fromA);
      return start;
    });
    this.length = (sizeA ?? differences.at(-1)?.toA ?? 0) + gaps;
  }

  at(position: number): Slot {
    const { a, b, difference } = this.locate(position);
    if (!difference) return { a, b, isDifferent: false };
    return { a: a < difference.toA ? a : undefined, b: b < difference.toB ? b : undefined, isDifferent: true };
  }

  /** The offset on each side of the first byte at or after a position. */
  offsetsFrom(position: number): { a: number; b: number } {
    const { a, b, difference } = this.locate(position);
    return { a: Math.min(a, difference?.toA ?? a), b: Math.min(b, difference?.toB ?? b) };
  }

  private locate(position: number) {
    const index = firstIndex(this.starts, (start) => start > position) - 1;
    const last = this.differences[index];
    if (!last) return { a: position, b: position };
    const inside = position - (this.starts[index] ?? 0);
    const beyond = inside - widthOf(last);
    return beyond < 0
      ? { a: last.fromA + inside, b: last.fromB + inside, difference: last }
      : { a: last.toA + beyond, b: last.toB + beyond };
  }
}
