const INTERVAL_MS = 400;

/** For a report that is costly to make or to draw: passes over the calls that follow closely on one that ran. */
export function seldom<Args extends unknown[]>(send: (...args: Args) => void): (...args: Args) => void {
  let last = -Infinity;
  return (...args) => {
    if (performance.now() - last < INTERVAL_MS) return;
    send(...args);
    last = performance.now();
  };
}
