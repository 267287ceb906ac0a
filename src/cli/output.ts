import { once } from "node:events";

const BATCH_CHARS = 65536;

export async function write(content: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(content)) await once(process.stdout, "drain");
}

/** Prints to standard output no faster than it is read, so that memory stays flat. */
export async function print(pieces: Iterable<string>): Promise<void> {
  let batch = "";
  for (const piece of pieces) {
    batch += piece;
    if (batch.length < BATCH_CHARS) continue;
    await write(batch);
    batch = "";
  }
  await write(batch);
}
