/**
 * The engine reads synchronously, and Node reads a Blob only asynchronously. So for a Blob the engine gets a thread,
 * which waits while the caller's thread reads for it.
 */
import { wrap } from "comlink";
import nodeEndpoint from "comlink/dist/esm/node-adapter";
import { MessageChannel, Worker, type MessagePort } from "node:worker_threads";
import { WorkerCalls, type Connection } from "./client";
import type { BlobFile } from "./node-thread";
import type { LayoutChoice } from "./service";

export interface BlobLine {
  readonly size: number;
  /** Takes the range to read, and gives its bytes. */
  readonly port: MessagePort;
  /** Becomes 1 once they have been posted. */
  readonly isAnswered: Int32Array;
}

function serve(blob: Blob): BlobLine {
  const { port1, port2 } = new MessageChannel();
  const isAnswered = new Int32Array(new SharedArrayBuffer(4));
  port1.on("message", async ([from, to]: [number, number]) => {
    const nothing = () => new ArrayBuffer(0);
    const buffer = await blob.slice(from, to).arrayBuffer().catch(nothing);
    port1.postMessage(buffer, [buffer]);
    Atomics.store(isAnswered, 0, 1);
    Atomics.notify(isAnswered, 0);
  });
  port1.unref();
  return { size: blob.size, port: port2, isAnswered };
}

export async function openBlob(blob: Blob, choice: LayoutChoice): Promise<Connection> {
  const line = serve(blob);
  // The build gives `node-thread.ts` this name.
  const entry = new URL("thread.js", import.meta.url);
  const thread = new Worker(entry, { workerData: line, transferList: [line.port], execArgv: [] });
  // A file that is left open does not keep the program from ending.
  const calls = new WorkerCalls((isBusy) => (isBusy ? thread.ref() : thread.unref()));
  thread.on("error", (error) => calls.lose(error));
  const service = wrap<BlobFile>(nodeEndpoint(thread));
  const disconnect = () => void thread.terminate();
  try {
    return { service, preset: await calls.watch(() => service.openBlob(choice)), calls, disconnect };
  } catch (error) {
    disconnect();
    throw error;
  }
}
