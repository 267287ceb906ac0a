import type { Clock } from "../../decode/clock";

/** Gives slow reads a moment, and remembers those that did not finish, so that the rest can be shown meanwhile. */
export class Attempts {
  readonly unfinished: (() => unknown)[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly milliseconds: number,
  ) {}

  /** Undefined where `work` needs longer. Each that does halves the time for the rest, which bounds the total. */
  try<T>(work: () => T): T | undefined {
    const result = this.clock.slice(this.milliseconds / 2 ** this.unfinished.length, work);
    if (!result) this.unfinished.push(work);
    return result?.value;
  }
}
