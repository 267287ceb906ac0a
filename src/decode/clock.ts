/** What lets synchronous decoding stop when its time is up, and go on later. */
import { InflatePool } from "../bytes/deflate";

/** Thrown when a time slice is used up. Work done so far is kept, so the same call can be made again. */
class Paused extends Error {}

const PAUSED = new Paused("The time slice is used up");
const TICKS_BETWEEN_LOOKS = 256;

/** Lets synchronous decoding run in time slices. Outside `slice` nothing ever pauses. */
export class Clock {
  private deadline = Infinity;
  private ticks = 0;

  /** Marks a point at which work can be resumed; `cost` is about the number of fields read since the last. */
  tick(cost = 1): void {
    this.ticks += cost;
    if (this.ticks < TICKS_BETWEEN_LOOKS) return;
    this.ticks = 0;
    if (this.deadline !== Infinity && performance.now() > this.deadline) throw PAUSED;
  }

  /** Counts work towards the next `tick`, at a point where it could not be resumed. */
  owe(cost: number): void {
    this.ticks += cost;
  }

  /** Runs work that could not resume, so must not pause. */
  unhurried<T>(work: () => T): T {
    const outer = this.deadline;
    this.deadline = Infinity;
    try {
      return work();
    } finally {
      this.deadline = outer;
    }
  }

  /** Runs `work` for about this long. Undefined means that it paused. */
  slice<T>(milliseconds: number, work: () => T): { value: T } | undefined {
    const outer = this.deadline;
    this.deadline = performance.now() + milliseconds;
    try {
      return { value: work() };
    } catch (error) {
      if (error instanceof Paused) return undefined;
      throw error;
    } finally {
      this.deadline = outer;
    }
  }
}

const ENTRIES_KEPT = 256;
const BYTES_KEPT = 320 * 2 ** 20;

/** The state of long work, such as a checksum or an inflation, so that it resumes after a pause and runs once. */
export class Memo {
  /** All that transforms have put out so far. */
  inflatedBytes = 0;
  readonly inflaters = new InflatePool();
  private readonly entries = new Map<string, { readonly heldBytes?: number }>();

  /** The state under a key; each key always stands for one kind of state. The least recently used are dropped. */
  resume<State extends object>(key: string, begin: () => State): State {
    const known = this.entries.get(key) as State | undefined;
    const state = known ?? begin();
    this.entries.delete(key);
    if (!known) this.makeRoom();
    this.entries.set(key, state);
    return state;
  }

  private makeRoom(): void {
    let held = 0;
    if (this.inflatedBytes > BYTES_KEPT) for (const state of this.entries.values()) held += state.heldBytes ?? 0;
    for (const [key, state] of this.entries) {
      if (this.entries.size < ENTRIES_KEPT && held <= BYTES_KEPT) return;
      held -= state.heldBytes ?? 0;
      this.entries.delete(key);
    }
  }
}
