/** Elements from one index up to another. */
export interface Range {
  readonly from: number;
  readonly to: number;
}

const FEWEST = 4;

/** The nearest range of that length that lies inside the array. */
export function within(from: number, length: number, count: number): Range {
  const span = Math.min(count, Math.max(FEWEST, Math.round(length)));
  const start = Math.max(0, Math.min(Math.round(from), count - span));
  return { from: start, to: start + span };
}

/** `around` stays where it is on screen. */
export function zoomed({ from, to }: Range, factor: number, count: number, around = (from + to) / 2): Range {
  return within(around - (around - from) * factor, (to - from) * factor + Number(factor > 1), count);
}

/** By a share of its own length. */
export function panned({ from, to }: Range, share: number, count: number): Range {
  return within(from + (to - from) * share, to - from, count);
}
