import type { Tree } from "../../decode/tree";
import type { Findings } from "./findings";

export interface JobContext<Progress = never> {
  /** The tree of the document as it was when the job started. A new tree cancels the job. */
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
