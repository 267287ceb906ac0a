/** What a job is given, and the ways in which it shares its time. */
import type { OpenFile } from "../../api/file";
import type { Tree } from "../../decode/tree/tree";
import { Attempts } from "../../inspect/listing";
import type { Findings } from "./findings";

export interface JobContext<Progress = never> {
  /** As it was when the job started. A change to it cancels the job. */
  readonly file: OpenFile;
  readonly tree: Tree;
  /** What the background survey has found in that tree so far. */
  readonly findings: Findings;
  /**
   * Runs `work` until it returns, calling it again each time that it pauses, and lets the worker answer other calls
   * in between. `onPause` is the place to report progress. Rejects once the job is cancelled.
   */
  readonly slice: <T>(work: () => T, onPause?: () => void) => Promise<T>;
  /** Sends progress, or a partial result, to the page. Reports that follow closely on another are dropped. */
  readonly report: (progress: Progress) => void;
}

/** Input, progress and result cross to the page, so they are plain data: never a node. "Nothing" is null, not undefined. */
export type Job<Input, Result, Progress = never> = (context: JobContext<Progress>, input: Input) => Promise<Result>;

const ATTEMPT_MS = 6;
const REFRESH_MS = 200;
const THROTTLE_MS = 400;

/** Lets slow reads go on for a while. Returns whether they came to an end. */
async function workOn({ slice }: Pick<JobContext, "slice">, unfinished: readonly (() => unknown)[]): Promise<boolean> {
  const until = performance.now() + REFRESH_MS;
  for (const work of unfinished) {
    const hasEnded = await slice(() => {
      if (performance.now() >= until) return false;
      work();
      return true;
    });
    if (!hasEnded) return false;
  }
  return true;
}

/** Reports what can be had at once, again and again as slow reads advance, and gives the result when it is whole. */
export async function progressively<T>(context: JobContext<T>, build: (attempts: Attempts) => T): Promise<T> {
  for (let milliseconds = ATTEMPT_MS; ;) {
    const attempts = new Attempts(context.tree.clock, milliseconds);
    const result = build(attempts);
    if (attempts.unfinished.length === 0) return result;
    context.report(result);
    // A read that ends here but not in an attempt was not kept, and needs a longer attempt.
    if (await workOn(context, attempts.unfinished)) milliseconds *= 2;
  }
}

/** For a job that answers at once, with what is known so far. */
export function quickAttempts({ tree }: Pick<JobContext, "tree">): Attempts {
  return new Attempts(tree.clock, ATTEMPT_MS);
}

/** For a report that is costly to make or to draw: passes over the calls that follow closely on one that ran. */
export function throttle<Args extends unknown[]>(send: (...args: Args) => void): (...args: Args) => void {
  let last = -Infinity;
  return (...args) => {
    if (performance.now() - last < THROTTLE_MS) return;
    send(...args);
    last = performance.now();
  };
}
