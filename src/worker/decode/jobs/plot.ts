import { columnsOf, RowReader, type Cell } from "../../../decode/columns";
import type { JobContext } from "../job";
import { arrayAt, countOf, passRows } from "./arrays";

/** A longer range is sampled first, so that its outline shows at once. */
const SAMPLED_ROWS = 2_000_000;
const SAMPLES = 128;
const ROWS_A_SAMPLE = 256;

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
}

export async function plot(
  context: JobContext<{ fraction: number; envelope?: Envelope }>,
  request: PlotRequest,
): Promise<Envelope> {
  const { tree, slice, report } = context;
  const array = await slice(() => arrayAt(tree, request.path));
  const count = await countOf(array, slice, (fraction) => report({ fraction }));
  const to = Math.min(request.range?.to ?? count, count);
  const from = Math.min(request.range?.from ?? 0, to);
  const buckets = Math.min(request.buckets, to - from);
  const [least, greatest] = [new Float64Array(buckets).fill(NaN), new Float64Array(buckets).fill(NaN)];
  const envelope = { count, from, to, least, greatest };
  const reader = new RowReader(
    array,
    columnsOf(array).filter(({ path }) => path === request.column),
  );

  const onRow = (cells: readonly Cell[], index: number) => {
    const cell = cells[0];
    const value =
      typeof cell === "number" ? cell : typeof cell === "bigint" || typeof cell === "boolean" ? Number(cell) : NaN;
    if (!Number.isFinite(value)) return;
    const bucket = Math.floor(((index - from) * buckets) / (to - from));
    if (!(value >= (least[bucket] ?? NaN))) least[bucket] = value;
    if (!(value <= (greatest[bucket] ?? NaN))) greatest[bucket] = value;
  };
  for (let sample = 0; sample < SAMPLES && to - from > SAMPLED_ROWS; sample++) {
    const at = from + Math.floor((sample * (to - from - ROWS_A_SAMPLE)) / (SAMPLES - 1));
    await slice(() => reader.read(at, at + ROWS_A_SAMPLE, onRow));
    report({ fraction: 0, envelope });
  }
  await passRows(reader, slice, { from, to, onRow, onProgress: (fraction) => report({ fraction, envelope }) });
  return envelope;
}
