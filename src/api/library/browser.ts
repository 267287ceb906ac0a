/** The library's entry in a browser. One worker, started on first use, serves every file. */
import { releaseProxy, transfer, wrap, type Remote } from "comlink";
import { InputError } from "../errors";
import type { BrowserEngine } from "./browser-worker";
// The worker's code is text in this file: no bundler has to find it, and it needs no address of its own.
import EngineWorker from "./browser-worker?worker&inline";
import { libraryOn, WorkerCalls } from "./client";

export { LayoutError } from "../errors";

let running: { readonly remote: Remote<BrowserEngine>; readonly calls: WorkerCalls } | undefined;

function started() {
  if (running) return running;
  if (typeof Worker === "undefined") throw new Error("Byteloupe needs a Worker, which cannot be started here.");
  const worker = new EngineWorker({ name: "byteloupe" });
  const calls = new WorkerCalls();
  worker.addEventListener("error", ({ message }) => {
    worker.terminate();
    running = undefined;
    const reason = message || "if the page has a content security policy, it needs worker-src blob:";
    calls.lose(new Error(`Byteloupe's worker failed: ${reason}`));
  });
  running = { remote: wrap<BrowserEngine>(worker), calls };
  return running;
}

export const { compile, open } = libraryOn({
  diagnose(request) {
    const { remote, calls } = started();
    return calls.watch(() => remote.diagnose(request));
  },

  async open(source, choice) {
    if (typeof source === "string") throw new InputError("Only Node can open a path. Give a Blob or a Uint8Array.");
    const { remote, calls } = started();
    const input = source instanceof Uint8Array ? transfer(source, [source.buffer]) : source;
    const file = await calls.watch(() => remote.create());
    const disconnect = () => file[releaseProxy]();
    try {
      return { service: file, preset: await calls.watch(() => file.open(input, choice)), calls, disconnect };
    } catch (error) {
      disconnect();
      throw error;
    }
  },
});
