/** The entry of the thread that `node-blob.ts` starts. */
import { expose } from "comlink";
import nodeEndpoint from "comlink/dist/esm/node-adapter";
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import type { ByteSource } from "../../bytes/source";
import { UNREADABLE, withReadAhead } from "../blob";
import type { BlobLine } from "./node-blob";
import { NodeFile } from "./node-file";
import { Layouts, type LayoutChoice } from "./service";

function sourceOver({ size, port, isAnswered }: BlobLine): ByteSource {
  return {
    size,
    read(byteOffset, length) {
      Atomics.store(isAnswered, 0, 0);
      port.postMessage([byteOffset, byteOffset + length]);
      // A notice that was meant for the read before may come late.
      while (Atomics.load(isAnswered, 0) === 0) Atomics.wait(isAnswered, 0, 0);
      const bytes = new Uint8Array(receiveMessageOnPort(port)?.message);
      if (bytes.length !== length) throw new Error(UNREADABLE);
      return bytes;
    },
  };
}

export class BlobFile extends NodeFile {
  openBlob(choice: LayoutChoice): Promise<string | undefined> {
    return this.load(withReadAhead(sourceOver(workerData)), choice);
  }
}

if (parentPort) expose(new BlobFile(new Layouts()), nodeEndpoint(parentPort));
