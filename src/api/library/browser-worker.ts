/** The entry of the library's worker in a browser. */
import { expose, proxy, transfer } from "comlink";
import { memorySource } from "../../bytes/source";
import { blobSource, withReadAhead } from "../blob";
import { FileService, Layouts, type LayoutChoice } from "./service";

class BrowserFile extends FileService {
  open(input: Blob | Uint8Array, choice: LayoutChoice): Promise<string | undefined> {
    return this.load(input instanceof Uint8Array ? memorySource(input) : withReadAhead(blobSource(input)), choice);
  }

  override async bytes(): Promise<Uint8Array<ArrayBuffer>> {
    const bytes = await super.bytes();
    return transfer(bytes, [bytes.buffer]);
  }
}

const layouts = new Layouts();
const engine = { diagnose: layouts.diagnose.bind(layouts), create: () => proxy(new BrowserFile(layouts)) };

export type BrowserEngine = typeof engine;

expose(engine);
