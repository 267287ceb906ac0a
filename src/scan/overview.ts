import type { Pass } from "./batch";
import { entropy } from "./entropy";
import type { Extent, ScanInput } from "./input";

const MAX_CELLS = 512;
const MIN_CELL_BYTES = 32;
const SAMPLE_BYTES = 1024;
const SAMPLES_AT_ONCE = 16;
/** The first look takes every so many cells. */
const COARSE_STEP = 8;
/** A larger file is measured whole only on request; otherwise each cell gets a longer sample. */
const MEASURED_BYTES = 64 << 20;
const REFINED_SAMPLE_BYTES = 8192;

/** What one stretch of the file is like. A later cell replaces what earlier ones said of its bytes. */
export interface OverviewCell extends Extent {
  /** In bits a byte. */
  readonly entropy: number;
  /** The entropy as a share of what so many random bytes would show. */
  readonly disorder: number;
  /** The shares of zeros, of ASCII text, of other bytes below 80, and of the rest. */
  readonly classes: readonly [zero: number, text: number, control: number, high: number];
  readonly isSampled: boolean;
}

function addCounts(counts: Float64Array, bytes: Uint8Array): Float64Array {
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] ?? 0;
    counts[byte] = (counts[byte] ?? 0) + 1;
  }
  return counts;
}

function describe(extent: Extent, counts: Float64Array): OverviewCell {
  const sum = (from: number, to: number) => counts.subarray(from, to).reduce((a, b) => a + b, 0);
  const total = sum(0, 256);
  const [zero, text, high] = [sum(0, 1), sum(9, 11) + sum(13, 14) + sum(0x20, 0x7f), sum(0x80, 256)];
  const bits = entropy(counts);
  const randomBits = -Math.log2(1 / 256 + 1 / total);
  return {
    ...extent,
    entropy: bits,
    disorder: total > 1 ? Math.min(1, bits / randomBits) : 0,
    classes: [zero / total, text / total, (total - zero - text - high) / total, high / total],
    isSampled: total < extent.to - extent.from,
  };
}

function divide(size: number, count: number): Extent[] {
  const border = (index: number) => (index === count ? size : Math.floor((size / count) * index));
  return Array.from({ length: count }, (_, index) => ({ from: border(index), to: border(index + 1) }));
}

async function sample(input: ScanInput, cell: Extent, length: number): Promise<OverviewCell> {
  const bytes = await input.read(cell.from, Math.min(length, cell.to - cell.from));
  return describe(cell, addCounts(new Float64Array(256), bytes));
}

async function* sampled(input: ScanInput, cells: readonly Extent[], length: number) {
  for (let index = 0; index < cells.length; index += SAMPLES_AT_ONCE) {
    yield await Promise.all(cells.slice(index, index + SAMPLES_AT_ONCE).map((cell) => sample(input, cell, length)));
  }
}

async function* measured(input: ScanInput, cells: readonly Extent[]) {
  const counts = new Float64Array(256);
  let [position, index] = [0, 0];
  for await (let chunk of input.chunks(0, input.size)) {
    const finished: OverviewCell[] = [];
    for (let cell = cells[index]; cell && chunk.length > 0; cell = cells[index]) {
      const part = chunk.subarray(0, cell.to - position);
      addCounts(counts, part);
      position += part.length;
      chunk = chunk.subarray(part.length);
      if (position < cell.to) break;
      finished.push(describe(cell, counts));
      counts.fill(0);
      index++;
    }
    yield finished;
  }
}

/** Cells that cover the file: a few samples at once, then every cell, measured whole if the file is small enough. */
export async function* surveyBytes(input: ScanInput, { isWhole }: { readonly isWhole: boolean }): Pass<OverviewCell> {
  const cells = divide(input.size, Math.min(MAX_CELLS, Math.ceil(input.size / MIN_CELL_BYTES)));
  let count = 0;
  if (input.size > MAX_CELLS * SAMPLE_BYTES) {
    for await (const items of sampled(input, divide(input.size, MAX_CELLS / COARSE_STEP), SAMPLE_BYTES)) {
      yield { items, count: (count += items.length), progress: 0 };
    }
  }
  const refined =
    isWhole || input.size <= MEASURED_BYTES ? measured(input, cells) : sampled(input, cells, REFINED_SAMPLE_BYTES);
  let done = 0;
  for await (const items of refined) {
    done += items.length;
    yield { items, count: count + done, progress: done / cells.length };
  }
}
