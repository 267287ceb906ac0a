/** Each pass has a worker to itself, so passes do not wait for one another, and ending the worker cancels at once. */
import type { Batch } from "../scan/batch";
import type { ItemOf, Message, Order, PassName, Reply } from "../worker/scan/passes";

const ATTEMPTS = 2;
/** A worker reports several times a second. One that has been silent for this long has died or hung. */
const SILENCE_MILLISECONDS = 60_000;

export interface Listener<Item> {
  readonly signal?: AbortSignal;
  readonly onBatch: (batch: Batch<Item>) => void;
  /** The worker died and the pass starts again, so the batches so far are void. */
  readonly onRestart: () => void;
}

let idle: Worker | undefined;
const busy = new Set<Worker>();

/** Asks the passes under way to leave most of the processor to the page for a moment. */
export function slowPasses(): void {
  for (const worker of busy) worker.postMessage("give way" satisfies Message);
}

function takeWorker(): Worker {
  const worker =
    idle ?? new Worker(new URL("../worker/scan/main.ts", import.meta.url), { type: "module", name: "scan" });
  idle = undefined;
  busy.add(worker);
  return worker;
}

function attempt<Name extends PassName>(order: Order<Name>, { signal, onBatch }: Listener<ItemOf<Name>>) {
  return new Promise<"done" | "died">((resolve, reject) => {
    const worker = takeWorker();
    const listening = new AbortController();
    let watchdog = setTimeout(die, SILENCE_MILLISECONDS);

    function release(isSound: boolean) {
      clearTimeout(watchdog);
      listening.abort();
      busy.delete(worker);
      if (isSound && !idle) idle = worker;
      else worker.terminate();
    }
    function die() {
      release(false);
      resolve("died");
    }
    function cancel() {
      release(false);
      reject(signal?.reason);
    }
    function hear({ data }: MessageEvent<Reply<Name>>) {
      clearTimeout(watchdog);
      watchdog = setTimeout(die, SILENCE_MILLISECONDS);
      if (data.kind === "batch") return onBatch(data.batch);
      release(true);
      if (data.kind === "done") resolve("done");
      else reject(new Error(data.message));
    }

    const options = { signal: listening.signal };
    worker.addEventListener("message", hear, options);
    worker.addEventListener("error", die, options);
    worker.addEventListener("messageerror", die, options);
    signal?.addEventListener("abort", cancel, options);
    worker.postMessage(order);
  });
}

/** Rejects with an `AbortError` if it is cancelled, and otherwise with a message for the user. */
export async function runPass<Name extends PassName>(
  order: Order<Name>,
  listener: Listener<ItemOf<Name>>,
): Promise<void> {
  for (let tries = 0; tries < ATTEMPTS; tries++) {
    listener.signal?.throwIfAborted();
    if (tries > 0) listener.onRestart();
    if ((await attempt(order, listener)) === "done") return;
  }
  throw new Error("The scan stopped unexpectedly, twice. Your file and edits are untouched.");
}
