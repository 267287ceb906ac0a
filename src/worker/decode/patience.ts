import { Attempts } from "../../inspect/listing";
import type { JobContext } from "./job";

const ATTEMPT_MS = 6;
const REFRESH_MS = 200;

/** Lets slow reads go on for a while. Returns whether they came to an end. */
async function workOn({ slice }: Pick<JobContext, "slice">, unfinished: readonly (() => unknown)[]): Promise<boolean> {
  const until = performance.now() + REFRESH_MS;
  for (const work of unfinished) if (!(await slice(() => performance.now() < until && (work(), true)))) return false;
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
