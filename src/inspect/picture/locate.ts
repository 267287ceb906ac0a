/** From a pixel to its bits, and back. */
import type { Interval } from "../../decode/claims";
import type { Raster } from "./raster";
import { visitRuns } from "./runs";

/** From the top left. */
export interface Pixel {
  readonly x: number;
  readonly y: number;
}

const flipped = ({ isBottomUp, height }: Raster, row: number) => (isBottomUp ? height - 1 - row : row);

export function bitsOfPixel(raster: Raster, { x, y }: Pixel): Interval | undefined {
  const row = flipped(raster, y);
  if (x < 0 || x >= raster.width || y < 0 || y >= raster.height) return undefined;
  if (!raster.isRunLength) {
    const start = raster.start + row * raster.stride + x * raster.depth;
    return start + raster.depth <= raster.end ? { start, end: start + raster.depth } : undefined;
  }
  let found: Interval | undefined;
  visitRuns(raster, (atX, atRow, _, start, end) => {
    if (atX === x && atRow === row) found = { start, end };
    return found !== undefined || atRow > row;
  });
  return found;
}

/** For a run, its first pixel. Undefined for padding, and outside the picture. */
export function pixelAtBit(raster: Raster, bit: number): Pixel | undefined {
  if (bit < raster.start || bit >= raster.end) return undefined;
  if (!raster.isRunLength) {
    const row = Math.floor((bit - raster.start) / raster.stride);
    const x = Math.floor((bit - raster.start - row * raster.stride) / raster.depth);
    return x < raster.width && row < raster.height ? { x, y: flipped(raster, row) } : undefined;
  }
  let found: Pixel | undefined;
  visitRuns(raster, (x, row, _, start, end) => {
    if (start <= bit && bit < end) found = { x, y: flipped(raster, row) };
    return end > bit;
  });
  return found;
}
