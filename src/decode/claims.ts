/** In bits, half-open. */
export interface Interval {
  readonly start: number;
  readonly end: number;
}

/** The union of intervals that arrive in any order. */
export class Claims {
  private intervals: Interval[] = [];
  private merged = 0;

  add(start: number, end: number): void {
    if (end <= start) return;
    const { intervals } = this;
    const last = intervals[intervals.length - 1];
    if (last !== undefined && start <= last.end && end >= last.start) {
      intervals[intervals.length - 1] = { start: Math.min(start, last.start), end: Math.max(end, last.end) };
    } else intervals.push({ start, end });
    if (this.intervals.length > 1024 + this.merged * 2) this.merge();
  }

  /** What is left of the first `size` bits, in order. */
  gaps(size: number): Interval[] {
    this.merge();
    const gaps: Interval[] = [];
    let at = 0;
    for (const { start, end } of [...this.intervals, { start: size, end: size }]) {
      if (start > at) gaps.push({ start: at, end: start });
      at = end;
    }
    return gaps;
  }

  private merge(): void {
    const merged: Interval[] = [];
    for (const interval of this.intervals.sort((a, b) => a.start - b.start)) {
      const last = merged.at(-1);
      if (!last || interval.start > last.end) merged.push(interval);
      else merged[merged.length - 1] = { start: last.start, end: Math.max(last.end, interval.end) };
    }
    this.intervals = merged;
    this.merged = merged.length;
  }
}
