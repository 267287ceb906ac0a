export interface Row {
  work: string;
  ours: string;
  beside: string;
  result: string;
  target: string;
  isMet: boolean;
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

type Figures = Record<string, number>;

/** Runs the measurements in turn, round after round, so that a busy moment falls on all alike. Gives their medians. */
export async function medians(rounds: number, measurements: Record<string, () => Promise<Figures>>) {
  const samples = Object.fromEntries(Object.keys(measurements).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, measure] of Object.entries(measurements)) samples[name].push(await measure());
  }
  const middle = (runs: Figures[]): Figures =>
    Object.fromEntries(Object.keys(runs[0]).map((figure) => [figure, median(runs.map((run) => run[figure]))]));
  return Object.fromEntries(Object.entries(samples).map(([name, runs]) => [name, middle(runs)]));
}

const whole = (value: number) => Math.round(value).toLocaleString("en-US");

export const ms = (milliseconds: number) => `${whole(milliseconds)} ms`;
export const mb = (bytes: number) => `${whole(bytes / 1e6)} MB`;
export const moreMb = (bytes: number) => `${mb(Math.abs(bytes))} ${bytes < 0 ? "less" : "more"}`;
export const times = (ratio: number) => `${ratio.toFixed(ratio < 5 ? 2 : 1)}×`;
export const percent = (ratio: number) => `${Math.floor(ratio * 100)}%`;

export function markdownTable(rows: Row[]): string {
  const lines = [
    ["Work", "Byteloupe", "Beside", "Result", "Target", "Verdict"],
    Array(6).fill("---"),
    ...rows.map((row) => [row.work, row.ours, row.beside, row.result, row.target, row.isMet ? "met" : "**missed**"]),
  ];
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** What counts as flat: room for the index, and for garbage that waits to be collected. */
const FLAT_BYTES = 30e6;

export function growthRow(work: string, smallSize: string, { small, large }: Record<string, Figures>): Row {
  const [ratio, moreBytes] = [large.milliseconds / small.milliseconds, large.peakBytes - small.peakBytes];
  return {
    work,
    ours: ms(large.milliseconds),
    beside: `${smallSize}: ${ms(small.milliseconds)}`,
    result: `${times(ratio)} the time, ${moreMb(moreBytes)}`,
    target: `at most 11×, and ${mb(FLAT_BYTES)}`,
    isMet: ratio <= 11 && moreBytes <= FLAT_BYTES,
  };
}
