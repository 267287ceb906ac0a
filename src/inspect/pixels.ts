/** A raster's pixels: drawing them, and the way from a pixel to its bits and back. */
import { bitsAt, readInteger } from "../bytes/bits";
import type { Interval } from "../decode/problems/survey";
import { Fault } from "../decode/fault";
import { MAX_SIDE, type Colouring, type Raster } from "./picture";

const MAX_CODED_BYTES = 64 * 2 ** 20;

/** `row` counts in the order stored. A repeated pixel's bits are those of its whole run. True stops the walk. */
type PixelVisitor = (x: number, row: number, value: number, start: number, end: number) => boolean | undefined;

/** Visits the pixels of BMP's run-length coding at 4, 8 or 24 bits. Those that it jumps over are left out. */
function visitRuns({ space, start, end, depth, width, height }: Raster, visit: PixelVisitor): void {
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

/** Red, green, blue and alpha, row by row from the top. Each pixel stands for `stepX` by `stepY` of the picture's. */
export interface Bitmap {
  readonly width: number;
  readonly height: number;
  readonly stepX: number;
  readonly stepY: number;
  readonly pixels: Uint8ClampedArray<ArrayBuffer>;
}

type Ink = (value: number, pixels: Uint8ClampedArray, at: number) => void;

function channel(mask: number, otherwise: number): (value: number) => number {
  if (mask === 0) return () => otherwise;
  const shift = 31 - Math.clz32(mask & -mask);
  const top = mask >>> shift;
  return (value) => Math.round((((value & mask) >>> shift) * 255) / top);
}

function inkFor(colouring: Exclude<Colouring, { kind: "linear" }>): Ink {
  if (colouring.kind === "palette") {
    return (value, pixels, at) => {
      for (let part = 0; part < 3; part++) pixels[at + part] = colouring.colours[value * 3 + part] ?? 0;
      pixels[at + 3] = 255;
    };
  }
  const { masks } = colouring;
  const [red, green, blue, alpha] = [
    channel(masks.red, 0),
    channel(masks.green, 0),
    channel(masks.blue, 0),
    channel(masks.alpha, 255),
  ];
  return (value, pixels, at) => {
    pixels[at] = red(value);
    pixels[at + 1] = green(value);
    pixels[at + 2] = blue(value);
    pixels[at + 3] = alpha(value);
  };
}

function srgb(light: number): number {
  return 255 * (light <= 0.0031308 ? light * 12.92 : 1.055 * light ** (1 / 2.4) - 0.055);
}

/** Draws a raster. `paint` may pause between rows, and then resumes. Pixels that the file lacks stay transparent. */
export class Painter {
  readonly bitmap: Bitmap;
  private nextRow = 0;

  constructor(private readonly raster: Raster) {
    const [stepX = 1, stepY = 1] = [raster.width, raster.height].map((side) => Math.ceil(side / MAX_SIDE) || 1);
    const [width, height] = [Math.ceil(raster.width / stepX), Math.ceil(raster.height / stepY)];
    this.bitmap = { width, height, stepX, stepY, pixels: new Uint8ClampedArray(width * height * 4) };
  }

  get progress(): number {
    return this.nextRow / (this.bitmap.height || 1);
  }

  paint(): Bitmap {
    const { raster, bitmap } = this;
    const { colouring } = raster;
    const ink = colouring.kind === "linear" ? undefined : inkFor(colouring);
    if (raster.isRunLength && ink) {
      visitRuns(raster, (x, row, value) => {
        const y = flipped(raster, row);
        const isSampled = x % bitmap.stepX === 0 && y % bitmap.stepY === 0;
        if (isSampled) ink(value, bitmap.pixels, ((y / bitmap.stepY) * bitmap.width + x / bitmap.stepX) * 4);
        return false;
      });
      return bitmap;
    }
    while (this.nextRow < bitmap.height) {
      this.paintRow(this.nextRow, ink);
      this.nextRow++;
      raster.space.clock.tick(256);
    }
    return bitmap;
  }

  private paintRow(row: number, ink: Ink | undefined): void {
    const { space, start, end, stride, depth, endian, bitOrder } = this.raster;
    const { width, stepX, stepY, pixels } = this.bitmap;
    const first = start + flipped(this.raster, row * stepY) * stride;
    const direction = depth % 8 !== 0 || first % 8 !== 0 ? bitOrder : endian === "big" ? "msb" : "lsb";
    for (let x = 0, bit = first; x < width && bit + depth <= end; x++, bit += depth * stepX) {
      const at = (row * width + x) * 4;
      if (ink) {
        const page = space.reader.span(Math.floor(bit / 8), Math.ceil(((bit % 8) + depth) / 8));
        ink(bitsAt(page.bytes, bit - page.start * 8, depth, direction), pixels, at);
        continue;
      }
      const light = (part: number) =>
        Number(readInteger(space.reader, bit + part * 16, 16, true, { endian, bitOrder })) / 8192;
      pixels.set([srgb(light(2)), srgb(light(1)), srgb(light(0)), light(3) * 255], at);
    }
  }
}
