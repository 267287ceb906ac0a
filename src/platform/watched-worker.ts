const PING_MS = 1000;
/** Counted in pings rather than in time, since timers stop while a machine sleeps or a tab is frozen. */
const MAX_MISSED_PINGS = 15;

export interface Watched {
  ping(): Promise<unknown>;
  /** Takes a lock for as long as the worker lives, and gives its name; undefined where there are no locks. */
  holdLock(): Promise<string | undefined>;
}

/** Calls `onLost` if the worker fails to load, throws, ends or stops answering. Returns the way to stop watching. */
export function watchWorker(worker: Worker, remote: Watched, onLost: () => void): () => void {
  const watching = new AbortController();
  const { signal } = watching;
  const lose = () => signal.aborted || onLost();
  worker.addEventListener("error", lose, { signal });

  // No event tells that a worker has ended, but its lock comes free.
  void remote.holdLock().then(async (name) => {
    if (name) await navigator.locks.request(name, { signal }, lose).catch(() => undefined);
  });

  let missed = 0;
  const timer = setInterval(() => {
    if (missed++ === 0) void remote.ping().then(() => (missed = 0));
    else if (missed > MAX_MISSED_PINGS) lose();
  }, PING_MS);

  return () => {
    watching.abort();
    clearInterval(timer);
  };
}
