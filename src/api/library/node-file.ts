import { stat } from "node:fs/promises";
import type { ByteSource } from "../../bytes/source";
import { DiskFile, openPath } from "../disk";
import { OpenFile } from "../file";
import { FileService, type LayoutChoice } from "./service";

/** An open file in Node, which may come from the disk and be saved to it. */
export class NodeFile extends FileService {
  private disk: DiskFile | undefined;

  async open(path: string, choice: LayoutChoice): Promise<string | undefined> {
    try {
      return await this.load(this.sourceAt(path), choice);
    } catch (error) {
      this.disk?.release();
      throw error;
    }
  }

  override async save(path: string): Promise<string[]> {
    const { disk, file } = this;
    const { save } = await import("../save");
    const wasInput = disk?.is(await stat(path).catch(() => undefined));
    const warnings = await save(path, file.source, { inputs: disk ? [disk] : [] });
    // The edits are now in the file, and the bytes that they were made to are gone.
    if (wasInput) this.file = OpenFile.of(file.tree.layout, this.sourceAt(path));
    return warnings;
  }

  override async close(): Promise<void> {
    this.disk?.release();
    await super.close();
  }

  /** A program may keep a file open for long, and must not mix what it has read with what another has written. */
  private sourceAt(path: string): ByteSource {
    this.disk?.release();
    const source = openPath(path);
    this.disk = source instanceof DiskFile ? source : undefined;
    if (!(source instanceof DiskFile)) return source;
    return {
      size: source.size,
      read(byteOffset, length) {
        const bytes = source.read(byteOffset, length);
        source.verifyUnchanged();
        return bytes;
      },
    };
  }
}
