import { proxy, wrap, type Remote } from "comlink";
import type { JobInput, JobName, JobProgress, JobResult } from "../worker/decode/jobs";
import type { DecodeApi } from "../worker/decode/main";
import { watchWorker } from "./watched-worker";

export interface JobOptions<Name extends JobName> {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: JobProgress<Name>) => void;
}

/** One decode worker, from its start until it is lost. After that every call gives undefined. */
export class DecodeClient {
  private readonly remote: Remote<DecodeApi>;
  private readonly listeners = new Map<number, (progress: unknown) => void>();
  private readonly waiting = new Set<(nothing: undefined) => void>();
  private isLost = false;
  private lastId = 0;

  constructor(onLost: () => void) {
    const worker = new Worker(new URL("../worker/decode/main.ts", import.meta.url), { type: "module", name: "decode" });
    this.remote = wrap<DecodeApi>(worker);
    void this.remote.listen(proxy((id, progress) => this.listeners.get(id)?.(progress)));
    const stopWatching = watchWorker(worker, this.remote, () => {
      stopWatching();
      worker.terminate();
      this.isLost = true;
      onLost();
      for (const settle of this.waiting) settle(undefined);
    });
  }

  call<T>(send: (remote: Remote<DecodeApi>) => Promise<T>): Promise<T | undefined> {
    if (this.isLost) return Promise.resolve(undefined);
    return new Promise((resolve, reject) => {
      this.waiting.add(resolve);
      void send(this.remote)
        .then(resolve, reject)
        .finally(() => this.waiting.delete(resolve));
    });
  }

  /** Undefined where the job was cancelled or the document has moved on from `revision`. */
  async run<Name extends JobName>(
    revision: number,
    name: Name,
    input: JobInput<Name>,
    { signal, onProgress }: JobOptions<Name>,
  ): Promise<{ value: JobResult<Name> } | undefined> {
    if (signal?.aborted) return undefined;
    const id = ++this.lastId;
    const cancel = () => {
      this.listeners.delete(id);
      void this.call((remote) => remote.cancel(id));
    };
    signal?.addEventListener("abort", cancel);
    // The casts restore the types that the table of jobs gives this name, which a message does not carry.
    this.listeners.set(id, (progress) => onProgress?.(progress as JobProgress<Name>));
    try {
      const reply = await this.call((remote) => remote.run(id, revision, name, input));
      return signal?.aborted ? undefined : (reply as { value: JobResult<Name> } | undefined);
    } finally {
      signal?.removeEventListener("abort", cancel);
      this.listeners.delete(id);
    }
  }
}
