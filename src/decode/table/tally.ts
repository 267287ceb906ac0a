import type { Integer } from "../../bytes/integer";

/** Distinct values that are counted in one column. Past that, only those already met go on being counted. */
const MAX_DISTINCT = 65_536;
const COMMONEST = 3;

export type Key = Integer | string;

/** The figures of one column. NaN counts as a value, but not toward the least, the greatest or the mean. */
export class Tally {
  count = 0;
  least: Key | undefined;
  greatest: Key | undefined;
  isOverfull = false;
  private numbers = 0;
  private sum = 0;
  /** What rounding has dropped from the sum. */
  private lost = 0;
  private readonly counts = new Map<Key, number>();

  add(value: Key): void {
    this.count++;
    const seen = this.counts.get(value);
    if (seen !== undefined || this.counts.size < MAX_DISTINCT) this.counts.set(value, (seen ?? 0) + 1);
    else this.isOverfull = true;
    if (Number.isNaN(value)) return;
    if (this.least === undefined || value < this.least) this.least = value;
    if (this.greatest === undefined || value > this.greatest) this.greatest = value;
    if (typeof value === "string") return;
    const number = Number(value);
    const sum = this.sum + number;
    this.lost += Math.abs(this.sum) >= Math.abs(number) ? this.sum - sum + number : number - sum + this.sum;
    this.sum = sum;
    this.numbers++;
  }

  get mean(): number | undefined {
    return this.numbers ? (this.sum + (Number.isFinite(this.sum) ? this.lost : 0)) / this.numbers : undefined;
  }

  /** Values that occur more than once, with their counts. */
  get commonest(): [Key, number][] {
    return [...this.counts]
      .filter(([, count]) => count > 1)
      .sort((a, b) => b[1] - a[1])
      .slice(0, COMMONEST);
  }
}
