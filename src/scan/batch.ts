/** Results past this many are counted, not kept. */
export const MAX_KEPT = 100_000;

/** What a pass has found since its last batch. */
export interface Batch<Item> {
  readonly items: readonly Item[];
  /** How many it has found in all, kept or not. */
  readonly count: number;
  /** From 0 to 1. */
  readonly progress: number;
}

export type Pass<Item> = AsyncGenerator<Batch<Item>, void, undefined>;

/** Gathers a pass's results between batches. */
export class Tally<Item> {
  private items: Item[] = [];
  private count = 0;

  constructor(private readonly keep = MAX_KEPT) {}

  /** Counts one result, and says whether it should be made and passed to `push`. */
  admit(): boolean {
    return ++this.count <= this.keep;
  }

  push(item: Item): void {
    this.items.push(item);
  }

  batch(done: number, total: number): Batch<Item> {
    const { items, count } = this;
    this.items = [];
    return { items, count, progress: total > 0 ? done / total : 1 };
  }
}

export function lastBatch<Item>(items: readonly Item[]): Batch<Item> {
  return { items, count: items.length, progress: 1 };
}

/** Joins batches so that they come about this far apart. The first results are passed on at once. */
export async function* paced<Item>(pass: Pass<Item>, milliseconds: number): Pass<Item> {
  let held: Batch<Item>[] = [];
  let due = performance.now() + milliseconds;
  let hasResults = false;
  const joined = (last: Batch<Item>) => ({ ...last, items: held.flatMap((batch) => batch.items) });
  for await (const batch of pass) {
    held.push(batch);
    if (performance.now() < due && (hasResults || batch.count === 0)) continue;
    yield joined(batch);
    held = [];
    hasResults = batch.count > 0;
    due = performance.now() + milliseconds;
  }
  const last = held.at(-1);
  if (last) yield joined(last);
}
