import type { Endian } from "../../bytes/order";
import { lastBatch, type Pass } from "../batch";
import { ScanError, type ScanInput } from "../input";
import { readingsAt, type Column, type Rows } from "./readings";
import { guessStride, MAX_RECORD_BYTES } from "./stride";
import { starterLayout } from "./starter";

const SAMPLE_BYTES = 128 * 1024;
const MAX_HEADER_BYTES = 16 << 20;
const TYPED_ROWS = 300;
/** Fewer rows of a wide record are read, to bound the time. */
const TYPED_BYTES = 48 * 1024;
/** What one more field costs, in bits a record: the reason to prefer one wide field to its bytes. */
const FIELD_BITS = 1.4;
/** How much better the less usual of two readings must be. */
const MARGIN_BITS = 0.5;

export interface RecordGuess {
  readonly headerBytes: number;
  readonly recordBytes: number;
  readonly count: number;
  /** What is left after the last whole record. */
  readonly restBytes: number;
  /** Where the header holds the count. */
  readonly countField: { readonly offset: number; readonly size: number } | undefined;
  readonly endian: Endian;
  readonly columns: readonly Column[];
}

/** What the user already knows, and need not be guessed. */
export interface Known {
  readonly recordBytes?: number;
  readonly headerBytes?: number;
}

/** The cheapest way to cut the record into fields. */
function cut(rows: Rows, endian: Endian) {
  const best: { cost: number; columns: Column[]; endian: Endian }[] = [{ cost: 0, columns: [], endian }];
  for (let offset = 0; offset < rows.stride; offset++) {
    const before = best[offset];
    if (!before) continue;
    for (const { cost: own, ...column } of readingsAt(rows, offset, endian)) {
      const cost = before.cost + own + FIELD_BITS;
      const end = offset + column.size;
      if (cost < (best[end]?.cost ?? Infinity)) best[end] = { cost, columns: [...before.columns, column], endian };
    }
  }
  return best[rows.stride] ?? { cost: Infinity, columns: [], endian };
}

function rowsFrom(sample: Uint8Array, start: number, stride: number): Rows {
  const count = Math.min(TYPED_ROWS, Math.ceil(TYPED_BYTES / stride), Math.floor((sample.length - start) / stride));
  return { bytes: sample.subarray(start, start + count * stride), stride, count };
}

/** Skips leading rows that break the habits of the rest: they belong to the header. */
function headerLength(sample: Uint8Array, phase: number, stride: number): number {
  const rows = Math.floor((sample.length - phase) / stride);
  const settled = Math.floor(rows / 3);
  const at = (row: number, column: number) => sample[phase + row * stride + column] ?? 0;
  const steadyColumns = Array.from({ length: stride }, (_, column) => {
    const values = Array.from({ length: rows - settled }, (_, row) => at(settled + row, column));
    const changes = values.filter((value, row) => row > 0 && value !== values[row - 1]).length;
    return { column, seen: new Set(values), drifts: changes > 0 && changes < values.length / 5 };
  }).filter(({ seen, drifts }) => seen.size * 12 <= rows && seen.size <= 16 && !drifts);
  // A counter's high byte may be a little lower in the first rows.
  const isOdd = (row: number) =>
    steadyColumns.some(({ column, seen }) => [0, 1, 2, -1].every((slack) => !seen.has(at(row, column) + slack)));
  const lastOdd = Array.from({ length: Math.min(settled, Math.ceil(1024 / stride)) }, (_, row) =>
    isOdd(row),
  ).lastIndexOf(true);
  return phase + (lastOdd + 1) * stride;
}

function findCount(header: Uint8Array, count: number, endian: Endian): RecordGuess["countField"] {
  const view = new DataView(header.buffer, header.byteOffset, header.length);
  for (const size of [4, 2]) {
    for (let offset = 0; offset + size <= header.length; offset += 2) {
      if (view[size === 4 ? "getUint32" : "getUint16"](offset, endian === "little") === count) return { offset, size };
    }
  }
  return undefined;
}

/** Where the records may start: so that they reach the end of the file, or else at once, leaving some bytes over. */
function startsOf(sample: Uint8Array, fileBytes: number, stride: number, known: Known): number[] {
  if (known.headerBytes !== undefined) return [known.headerBytes];
  const toEnd = headerLength(sample, fileBytes % stride, stride);
  return toEnd > 0 && headerLength(sample, 0, stride) === 0 ? [toEnd, 0] : [toEnd];
}

/** Takes the file for records of one size, perhaps after a header. `sample` is its start. */
function guessRecords(sample: Uint8Array, fileBytes: number, known: Known = {}): RecordGuess | undefined {
  const stride = known.recordBytes ?? guessStride(sample.subarray(known.headerBytes));
  if (stride === undefined) return undefined;
  const [toEnd, fromStart] = startsOf(sample, fileBytes, stride, known).map((headerBytes) => {
    const rows = rowsFrom(sample, headerBytes, stride);
    if (rows.count < 2) return undefined;
    const [little, big] = [cut(rows, "little"), cut(rows, "big")];
    return { headerBytes, ...(big.cost < little.cost - MARGIN_BITS ? big : little) };
  });
  const best = fromStart && toEnd && fromStart.cost < toEnd.cost - MARGIN_BITS ? fromStart : toEnd;
  if (!best) return undefined;
  const { headerBytes, columns, endian } = best;
  const count = Math.floor((fileBytes - headerBytes) / stride);
  const countField = findCount(sample.subarray(0, headerBytes), count, endian);
  return {
    headerBytes,
    recordBytes: stride,
    count,
    restBytes: (fileBytes - headerBytes) % stride,
    countField,
    endian,
    columns,
  };
}

export interface Proposal {
  readonly guess: RecordGuess;
  readonly layout: string;
}

/** One proposal, or none if the bytes show no records. */
export async function* proposeRecords(input: ScanInput, known: Known = {}): Pass<Proposal> {
  const { recordBytes = 1, headerBytes = 0 } = known;
  if (recordBytes < 1 || recordBytes > MAX_RECORD_BYTES)
    throw new ScanError(`A record can be 1 to ${MAX_RECORD_BYTES} bytes long.`);
  if (headerBytes < 0 || headerBytes > MAX_HEADER_BYTES) throw new ScanError("A header can be up to 16 MiB long.");
  const sample = await input.read(0, Math.min(input.size, headerBytes + SAMPLE_BYTES));
  const guess = guessRecords(sample, input.size, known);
  yield lastBatch(guess ? [{ guess, layout: starterLayout(guess) }] : []);
}
