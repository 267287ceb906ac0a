export interface Row {
  work: string;
  ours: string;
  beside: string;
  result: string;
  target: string;
  /** Undefined where something that the row needs is missing. */
  isMet: boolean | undefined;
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

export const whole = (value: number) => Math.round(value).toLocaleString("en-US");

export const ms = (milliseconds: number) => `${whole(milliseconds)} ms`;
export const mb = (bytes: number) => `${whole(bytes / 1e6)} MB`;
export const moreMb = (bytes: number) => `${mb(Math.abs(bytes))} ${bytes < 0 ? "less" : "more"}`;
export const times = (ratio: number) => `${ratio.toFixed(ratio < 5 ? 2 : 1)}×`;
export const percent = (ratio: number) => `${Math.floor(ratio * 100)}%`;

const VERDICTS = { true: "met", false: "**missed**", undefined: "**not measured**" };

export function markdownTable(rows: Row[]): string {
  const lines = [
    ["Work", "Byteloupe", "Beside", "Result", "Target", "Verdict"],
    Array(6).fill("---"),
    ...rows.map((row) => [row.work, row.ours, row.beside, row.result, row.target, VERDICTS[row.isMet]]),
  ];
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export const cost = ({ milliseconds, peakBytes }: Figures) =>
  peakBytes === undefined ? ms(milliseconds) : `${ms(milliseconds)}, ${mb(peakBytes)}`;

/** `ratio` is our time over that of the fastest peer. */
function compared(work: string, ours: Figures, peers: Record<string, Figures>) {
  const beside = Object.entries(peers).map(([name, figures]) => `${name}: ${cost(figures)}`);
  const ratio = ours.milliseconds / Math.min(...Object.values(peers).map(({ milliseconds }) => milliseconds));
  return { cells: { work, ours: cost(ours), beside: beside.join("; ") }, ratio };
}

export function fasterRow(work: string, ours: Figures, peers: Record<string, Figures>, least: number): Row {
  const { cells, ratio } = compared(work, ours, peers);
  return { ...cells, result: `${times(1 / ratio)} as fast`, target: `at least ${least}×`, isMet: 1 / ratio >= least };
}

export function slowerRow(work: string, ours: Figures, peers: Record<string, Figures>, most: number): Row {
  const { cells, ratio } = compared(work, ours, peers);
  return { ...cells, result: `${times(ratio)} the time`, target: `within ${most}×`, isMet: ratio <= most };
}

export function notMeasured(work: string, reason: string, ours?: Figures): Row {
  return { work, ours: ours ? cost(ours) : "", beside: reason, result: "", target: "", isMet: undefined };
}

/** What counts as flat: room for the index, and for garbage that waits to be collected. */
const FLAT_BYTES = 30e6;

export function growthRow(work: string, { small, large }: Record<string, Figures>, smallSize = "A tenth of it"): Row {
  const [ratio, moreBytes] = [large.milliseconds / small.milliseconds, large.peakBytes - small.peakBytes];
  return {
    work,
    ours: cost(large),
    beside: `${smallSize}: ${cost(small)}`,
    result: `${times(ratio)} the time, ${moreMb(moreBytes)}`,
    target: `at most 11×, and ${mb(FLAT_BYTES)}`,
    isMet: ratio <= 11 && moreBytes <= FLAT_BYTES,
  };
}
