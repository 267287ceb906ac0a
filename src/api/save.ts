/** Writes a source to disk, in Node. */
import { randomUUID } from "node:crypto";
import { constants, createWriteStream, rmSync, statSync, type Stats } from "node:fs";
import * as fs from "node:fs/promises";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { pipeline } from "node:stream/promises";
import type { ByteSource } from "../bytes/source";
import { visibleText } from "../text/visible";
import { DiskFile, diskError } from "./disk";

const COPY_BYTES = 4 * 2 ** 20;
const ZEROS = Buffer.alloc(COPY_BYTES);
/** Where a process finds its own descriptors. `/dev/stdout` and `/dev/stderr` are links into it. */
const DESCRIPTORS = new RegExp(`^/(dev|proc/${process.pid}(/task/\\d+)?)/fd$`);

export interface SaveOptions {
  /** Those that read the file being replaced are released first: Windows does not rename onto a file that is open. */
  readonly inputs: readonly ByteSource[];
  /** Is given the path of the draft before that is made. Its result is called once the draft is gone. */
  readonly onDraft?: (path: string) => () => void;
}

function* chunksOf(source: ByteSource): Generator<Uint8Array> {
  for (let at = 0; at < source.size; at += COPY_BYTES) yield source.read(at, Math.min(COPY_BYTES, source.size - at));
}

/** Long runs of zeros are passed over, so a sparse file stays sparse. */
async function fill(file: fs.FileHandle, source: ByteSource, existing?: Stats): Promise<void> {
  if (existing) {
    // Only root may give a file away; for anyone else it becomes their own.
    await file.chown(existing.uid, existing.gid).catch(() => undefined);
    await file.chmod(existing.mode);
  }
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

/** Fills a draft beside the target, then renames it. The draft does not outlive a failure. */
async function replace(target: string, source: ByteSource, options: SaveOptions, existing?: Stats): Promise<void> {
  const draft = join(dirname(target), `.${basename(target).slice(0, 50)}.${randomUUID()}`);
  const onGone = options.onDraft?.(draft);
  try {
    const file = await fs.open(draft, "wx");
    await fill(file, source, existing).finally(() => file.close());
    for (const input of options.inputs) if (input instanceof DiskFile && input.is(existing)) input.release();
    await fs.rename(draft, target);
  } finally {
    rmSync(draft, { force: true });
    onGone?.();
  }
}

/** The path at the end of any symbolic links, where there need be no file yet, or the descriptor that they lead to. */
async function destinationOf(path: string): Promise<string | number> {
  const folder = await fs.realpath(dirname(path));
  const name = basename(path);
  if (DESCRIPTORS.test(folder) && /^\d+$/.test(name)) return Number(name);
  const link = await fs.readlink(path).catch(() => undefined);
  if (link === undefined) return join(folder, name, path.endsWith("/") || path.endsWith(sep) ? sep : "");
  // `join` would cancel a `..` against a folder that is itself a link.
  return destinationOf(isAbsolute(link) ? link : folder + sep + link);
}

/** Writes on from where the descriptor stands, so that what the shell opened with `>>` is appended to. */
function writeInto(descriptor: number, source: ByteSource): Promise<void> {
  if (descriptor === 1) return pipeline(chunksOf(source), process.stdout, { end: false });
  return pipeline(chunksOf(source), createWriteStream("", { fd: descriptor, autoClose: false }));
}

/**
 * Writes a file whole or not at all, and gives warnings. The source may be reading from that file, and cannot be read
 * afterwards if it is. A symbolic link, and its target's mode and owner, are kept.
 */
export async function save(path: string | number, source: ByteSource, options: SaveOptions): Promise<string[]> {
  if (typeof path === "number") return writeInto(path, source).then(() => []);
  try {
    // This comes first because it fails on a circle of links.
    const existing = statSync(path, { throwIfNoEntry: false });
    const destination = await destinationOf(path);
    if (typeof destination === "number") await writeInto(destination, source);
    else if (existing && !existing.isFile()) await fs.writeFile(path, chunksOf(source));
    else {
      if (existing) await fs.access(path, constants.W_OK);
      await replace(destination, source, options, existing);
      if (existing && existing.nlink > 1) return [`the other hard links to ${visibleText(path)} keep the old bytes`];
    }
    return [];
  } catch (error) {
    throw diskError(path, error);
  }
}
