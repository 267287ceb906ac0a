import { bitsAt } from "../../bytes/bits";
import { Fault } from "../../decode/fault";
import type { Raster } from "./raster";

const MAX_CODED_BYTES = 64 * 2 ** 20;

/** `row` counts in the order stored. A repeated pixel's bits are those of its whole run. True stops the walk. */
export type PixelVisitor = (x: number, row: number, value: number, start: number, end: number) => boolean | undefined;

/** Visits the pixels of BMP's run-length coding at 4, 8 or 24 bits. Those that it jumps over are left out. */
export function visitRuns({ space, start, end, depth, width, height }: Raster, visit: PixelVisitor): void {
  if (end - start > MAX_CODED_BYTES * 8)
    throw new Fault(`the coded pixels are past the limit of ${MAX_CODED_BYTES / 2 ** 20} MiB`);
  const bytes = space.reader.read(start / 8, (end - start) / 8);
  const valueAt = (bit: number) => bitsAt(bytes, bit, depth, depth === 24 ? "lsb" : "msb");
  let [at, x, row] = [0, 0, 0];
  while (at + 1 < bytes.length && row < height) {
    const [repeat = 0, code = 0] = bytes.subarray(at, at + 2);
    if (repeat > 0) {
      const next = at + 1 + Math.ceil(depth / 8);
      for (let index = 0; index < repeat && x < width; index++) {
        const value = valueAt(at * 8 + 8 + (depth === 4 ? (index % 2) * 4 : 0));
        if (visit(x++, row, value, start + at * 8, start + next * 8)) return;
      }
      at = next;
    } else if (code > 2) {
      for (let index = 0, bit = at * 8 + 16; index < code && x < width && bit < end - start; index++, bit += depth) {
        if (visit(x++, row, valueAt(bit), start + bit, start + bit + depth)) return;
      }
      at += 2 + Math.ceil((code * depth) / 16) * 2;
    } else if (code === 1) {
      return;
    } else {
      [x, row, at] = code === 0 ? [0, row + 1, at + 2] : [x + (bytes[at + 2] ?? 0), row + (bytes[at + 3] ?? 0), at + 4];
    }
  }
}
