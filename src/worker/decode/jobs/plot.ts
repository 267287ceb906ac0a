import { RowReader, type Cell } from "../../../inspect/columns";
import type { Tree } from "../../../decode/tree/tree";
import { throttle, type JobContext } from "../job";
import { arrayAt, columnsAt, countOf, passRows } from "./arrays";

/** A longer range is sampled first, so that its outline shows at once. */
const SAMPLED_ROWS = 2_000_000;
const SAMPLES = 128;
const ROWS_A_SAMPLE = 256;
const PLOTS_KEPT = 32;

export interface PlotRequest {
  readonly path: string;
  readonly column: string;
  /** Elements from one index up to another; absent for all. */
  readonly range?: { readonly from: number; readonly to: number };
  readonly buckets: number;
}

/** The least and the greatest value in each of equal runs of elements; NaN where a run has none, or none yet. */
export interface Envelope {
  readonly count: number;
  readonly from: number;
  readonly to: number;
  readonly least: Float64Array;
  readonly greatest: Float64Array;
  /** The indexes of the elements that have those values. */
  readonly leastAt: Float64Array;
  readonly greatestAt: Float64Array;
}

interface Reading {
  readonly envelope: Envelope;
  /** Every element before this one is in the envelope. */
  readTo: number;
}

const readings = new WeakMap<Tree, Map<string, Reading>>();

/** The longest plots are kept, finished or not, so that going back to one does not read gigabytes again. */
function readingOf(tree: Tree, request: PlotRequest, count: number): Reading {
  const to = Math.min(request.range?.to ?? count, count);
  const from = Math.min(request.range?.from ?? 0, to);
  const key = JSON.stringify([request.path, request.column, request.buckets, from, to]);
  const kept = readings.get(tree) ?? new Map<string, Reading>();
  const blank = () => new Float64Array(Math.min(request.buckets, to - from)).fill(NaN);
  const reading = kept.get(key) ?? {
    envelope: { count, from, to, least: blank(), greatest: blank(), leastAt: blank(), greatestAt: blank() },
    readTo: from,
  };
  const longestFirst = [...kept].sort(([, a], [, b]) => b.readTo - b.envelope.from - (a.readTo - a.envelope.from));
  readings.set(tree, new Map(longestFirst.slice(0, PLOTS_KEPT)).set(key, reading));
  return reading;
}

function widening({ from, to, least, greatest, leastAt, greatestAt }: Envelope) {
  const buckets = least.length;
  return (cells: readonly Cell[], index: number) => {
    const cell = cells[0];
    const value =
      typeof cell === "number" ? cell : typeof cell === "bigint" || typeof cell === "boolean" ? Number(cell) : NaN;
    if (!Number.isFinite(value)) return;
    const bucket = Math.floor(((index - from) * buckets) / (to - from));
    if (!(value >= (least[bucket] ?? NaN))) {
      least[bucket] = value;
      leastAt[bucket] = index;
    }
    if (!(value <= (greatest[bucket] ?? NaN))) {
      greatest[bucket] = value;
      greatestAt[bucket] = index;
    }
  };
}

export async function plot(
  { tree, slice, report }: JobContext<{ fraction: number; envelope?: Envelope }>,
  request: PlotRequest,
): Promise<Envelope> {
  const array = await slice(() => arrayAt(tree, request.path));
  const reading = readingOf(tree, request, await countOf(array, slice, (fraction) => report({ fraction })));
  const { envelope } = reading;
  const { from, to } = envelope;
  const reader = new RowReader(array, columnsAt(array, [request.column]));
  const onRow = widening(envelope);
  for (let sample = 0; sample < SAMPLES && to - from > SAMPLED_ROWS && reading.readTo === from; sample++) {
    const at = from + Math.floor((sample * (to - from - ROWS_A_SAMPLE)) / (SAMPLES - 1));
    await slice(() => reader.read(at, at + ROWS_A_SAMPLE, onRow));
    report({ fraction: 0, envelope });
  }
  const draw = throttle(report);
  const onProgress = (readTo: number) => {
    reading.readTo = readTo;
    draw({ fraction: (readTo - from) / (to - from), envelope });
  };
  await passRows(reader, slice, { from: reading.readTo, to, onRow, onProgress });
  return envelope;
}
