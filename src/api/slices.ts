import type { Clock } from "../decode/clock";

const SLICE_MS = 8;
const GIVING_WAY_MS = 60;

/** Ends a job whose result nobody is waiting for. */
export class Cancelled extends Error {}

/** Lets waiting messages in, without the delay that browsers add to a timer. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(undefined);
  });
}

/** One job's share of a thread's time. */
export class Slices {
  isCancelled = false;
  private turnStart = performance.now();

  /** While `givesWay` holds, the job rests between slices and leaves most of the time to the others. */
  constructor(
    private readonly clock: Clock,
    private readonly givesWay = () => false,
  ) {}

  throwIfCancelled(): void {
    if (this.isCancelled) throw new Cancelled();
  }

  readonly run = async <T>(work: () => T, onPause?: () => void): Promise<T> => {
    for (let hasPaused = false; ; hasPaused = true) {
      if (hasPaused || performance.now() - this.turnStart > SLICE_MS) {
        await (this.givesWay() ? new Promise((resolve) => setTimeout(resolve, GIVING_WAY_MS)) : nextTask());
        this.turnStart = performance.now();
      }
      this.throwIfCancelled();
      const result = this.clock.slice(SLICE_MS, work);
      if (result) return result.value;
      onPause?.();
    }
  };
}
