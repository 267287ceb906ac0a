import { randomUUID } from "node:crypto";
import { constants, rmSync, statSync, type Stats } from "node:fs";
import * as fs from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import type { ByteSource } from "../bytes/source";
import { fileFailure } from "./files";
import { write } from "./output";

const COPY_BYTES = 4 * 2 ** 20;
const ZEROS = Buffer.alloc(COPY_BYTES);
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function* chunksOf(source: ByteSource): Generator<Uint8Array> {
  for (let at = 0; at < source.size; at += COPY_BYTES) yield source.read(at, Math.min(COPY_BYTES, source.size - at));
}

/** Long runs of zeros are passed over, so a sparse file stays sparse. */
async function fill(file: fs.FileHandle, source: ByteSource): Promise<void> {
  let at = 0;
  for (const chunk of chunksOf(source)) {
    await file.truncate(at + chunk.length);
    for (let done = ZEROS.equals(chunk) ? chunk.length : 0; done < chunk.length;) {
      done += (await file.write(chunk, done, chunk.length - done, at + done)).bytesWritten;
    }
    at += chunk.length;
  }
  await file.sync();
}

/** Fills a draft beside the target, then renames it. The draft does not outlive a failure or an interrupt. */
async function replace(target: string, source: ByteSource, existing?: Stats): Promise<void> {
  const draft = join(dirname(target), `.${basename(target).slice(0, 50)}.${randomUUID()}`);
  const interrupt = (signal: NodeJS.Signals) => {
    rmSync(draft, { force: true });
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, interrupt);
  const file = await fs.open(draft, "wx");
  try {
    if (existing) {
      // Only root may give a file away; for anyone else it becomes their own.
      await file.chown(existing.uid, existing.gid).catch(() => undefined);
      await file.chmod(existing.mode);
    }
    await fill(file, source);
    await fs.rename(draft, target);
  } finally {
    await file.close();
    rmSync(draft, { force: true });
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

/**
 * Writes whole or not at all. The source may be reading from the same path; a link, and its target's mode and owner,
 * are kept. `-` is standard output.
 */
export async function writeWhole(path: string, source: ByteSource): Promise<void> {
  if (path === "-") {
    for (const chunk of chunksOf(source)) await write(chunk);
    return;
  }
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (!existing) return await replace(path, source);
    if (!existing.isFile()) return await fs.writeFile(path, chunksOf(source));
    await fs.access(path, constants.W_OK);
    await replace(await fs.realpath(path), source, existing);
  } catch (error) {
    throw fileFailure(path, error);
  }
}
