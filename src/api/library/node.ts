/** The library's entry in Node. The engine runs on the caller's thread, but for a large Blob. */
import { memorySource } from "../../bytes/source";
import { libraryOn } from "./client";
import { NodeFile } from "./node-file";
import { Layouts } from "./service";

export { LayoutError } from "../errors";

/** Up to this size, reading a Blob whole costs less than a thread does. */
const SMALL_BLOB_BYTES = 16 * 2 ** 20;

const layouts = new Layouts();

export const { compile, open } = libraryOn({
  diagnose: (request) => layouts.diagnose(request),

  async open(source, choice) {
    const service = new NodeFile(layouts);
    if (typeof source === "string") return { service, preset: await service.open(source, choice) };
    const isBytes = source instanceof Uint8Array;
    if (!isBytes && source.size > SMALL_BLOB_BYTES) return (await import("./node-blob")).openBlob(source, choice);
    const bytes = isBytes ? source : new Uint8Array(await source.arrayBuffer());
    return { service, preset: await service.load(memorySource(bytes), choice) };
  },
});
