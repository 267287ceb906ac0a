/** Tells elements that were put into an array, or taken out of it, from elements that were changed. */
import type { ArrayNode } from "../decode/node";
import { rangeOf, sliceOf } from "../decode/stream";

/** Runs a read of the tree to its end, however often it pauses. */
export type Slice = <T>(work: () => T) => Promise<T>;

/** How many elements in a row can be found inserted, unless they are the whole difference in length. */
const MAX_SHIFT = 128;
/** An element is judged by this many of its first bytes. */
const PRINT_BYTES = 256;
/** A match is judged by a run of elements of about this many bytes. */
const RUN_BYTES = 16;
const PRINTS_KEPT = 8 * MAX_SHIFT;
const MAX_PATIENCE = 512;

type Print = Uint8Array | undefined;

/** From 0 for equal elements to 1. */
function distance(a: Print, b: Print): number {
  if (!a || !b) return a === b ? 0 : 1;
  const length = Math.max(a.length, b.length);
  let differing = 0;
  for (let index = 0; index < length; index++) if (a[index] !== b[index]) differing++;
  return differing / (length || 1);
}

function printsOf(array: ArrayNode): (index: number) => Print {
  const prints = new Map<number, Print>();
  return (index) => {
    if (prints.has(index)) return prints.get(index);
    if (prints.size > PRINTS_KEPT) prints.clear();
    const node = array.child(index);
    const print =
      node && sliceOf(rangeOf(node.stream.space, node.start, node.end(), node.order.bitOrder), 0, PRINT_BYTES).slice();
    prints.set(index, print);
    return print;
  };
}

export class Realigner {
  private readonly printA: (index: number) => Print;
  private readonly printB: (index: number) => Print;
  /** Where every element differs a little, searching at each would be slow: fruitless searches get rarer. */
  private patience = 0;
  private nextSearch = 0;
  private usualDistance = 0;

  constructor(
    private readonly a: ArrayNode,
    private readonly b: ArrayNode,
    private readonly slice: Slice,
  ) {
    [this.printA, this.printB] = [printsOf(a), printsOf(b)];
  }

  /** How many elements `b` has here that `a` lacks; negative for the other way round, and 0 if these two are a pair. */
  async shiftAt(indexA: number, indexB: number): Promise<number> {
    const size = await this.slice(() => this.printA(indexA)?.length || 1);
    const run = Math.max(2, Math.ceil(RUN_BYTES / size));
    const apart = (skipA: number, skipB: number) =>
      this.slice(() => {
        let sum = 0;
        for (let step = 0; step < run; step++)
          sum += distance(this.printA(indexA + skipA + step), this.printB(indexB + skipB + step));
        return sum / run;
      });

    const here = await apart(0, 0);
    if (here === 0 || (indexA < this.nextSearch && here < 1.5 * this.usualDistance) || (await apart(1, 1)) === 0)
      return 0;
    let [best, least] = [0, here * 0.7];
    for (const shift of await this.candidates(indexA, indexB)) {
      const shifted = await apart(Math.max(0, -shift), Math.max(0, shift));
      // If the two fall in step again by themselves, the elements between were only changed.
      if (shifted < least && shifted < (await apart(Math.abs(shift), Math.abs(shift))))
        [best, least] = [shift, shifted];
      if (least === 0) break;
    }
    this.patience =
      best === 0 && indexA <= this.nextSearch + MAX_SHIFT ? Math.min(2 * this.patience + 1, MAX_PATIENCE) : 0;
    this.nextSearch = indexA + this.patience;
    this.usualDistance = here;
    return best;
  }

  /** The likeliest first. Plain numbers resemble each other by chance, so they shift only towards equal lengths. */
  private async candidates(indexA: number, indexB: number): Promise<number[]> {
    const [leftA, leftB] = await this.slice(() => [this.a.count() - indexA, this.b.count() - indexB]);
    const extra = leftB - leftA;
    const isPlain = ["int", "float", "bool", "varint"].includes(this.a.type.element.kind);
    const near = Array.from({ length: MAX_SHIFT }, (_, index) => [index + 1, -index - 1]).flat();
    return [...near, extra].filter(
      (shift) =>
        shift !== 0 && shift < leftB && -shift < leftA && (!isPlain || (shift / extra > 0 && shift / extra <= 1)),
    );
  }
}
