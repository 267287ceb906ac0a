import { once } from "node:events";

const BATCH_CHARS = 65536;
const BATCH_MS = 100;

async function write(content: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(content)) await once(process.stdout, "drain");
}

/**
 * Prints to standard output no faster than it is read, so that memory stays flat. A long search gives empty pieces,
 * which keep what it has found from waiting for a full batch.
 */
export class Printer {
  private batch = "";
  private writtenAt = performance.now();

  async add(pieces: Iterable<string>): Promise<void> {
    for (const piece of pieces) {
      this.batch += piece;
      const isLate = !piece && this.batch && performance.now() > this.writtenAt + BATCH_MS;
      if (isLate || this.batch.length >= BATCH_CHARS) await this.flush();
    }
  }

  async flush(): Promise<void> {
    await write(this.batch);
    [this.batch, this.writtenAt] = ["", performance.now()];
  }
}

export async function print(pieces: Iterable<string>): Promise<void> {
  const printer = new Printer();
  await printer.add(pieces);
  await printer.flush();
}
