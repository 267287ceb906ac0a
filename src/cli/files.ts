import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { memorySource, type ByteSource } from "../bytes/source";
import { Failure } from "./failure";

const COPY_BYTES = 4 * 2 ** 20;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EISDIR: "it is a folder, not a file",
  EACCES: "permission denied",
  ENOSPC: "the disk is full",
};

function withFile<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error && "code" in error)) throw error;
    throw new Failure(`${path}: ${REASONS[String(error.code)] ?? error.message}`);
  }
}

/** Opens a file without reading it. `-`, a pipe and a file that states no size are read whole. */
export function openSource(path: string): ByteSource {
  return withFile(path, () => {
    const handle = path === "-" ? 0 : fs.openSync(path, "r");
    const status = fs.fstatSync(handle);
    if (!status.isFile() || status.size === 0) return memorySource(new Uint8Array(fs.readFileSync(handle)));
    return {
      size: status.size,
      read(byteOffset, length) {
        const bytes = new Uint8Array(length);
        for (let done = 0; done < length;) {
          const count = fs.readSync(handle, bytes, done, length - done, byteOffset + done);
          if (count === 0) throw new Failure(`${path}: the file got shorter while it was being read`);
          done += count;
        }
        return bytes;
      },
    };
  });
}

/** Reads a small file whole, such as a layout. */
export function readWhole(path: string, maxBytes: number): Uint8Array {
  const source = openSource(path);
  if (source.size > maxBytes) throw new Failure(`${path}: larger than the limit of ${maxBytes / 2 ** 20} MiB`);
  return source.read(0, source.size);
}

function copyInto(handle: number, source: ByteSource): void {
  for (let at = 0; at < source.size; at += COPY_BYTES) {
    fs.writeFileSync(handle, source.read(at, Math.min(COPY_BYTES, source.size - at)));
  }
}

/** Writes whole or not at all. The source may be reading from the same path; a link and its target's mode are kept. */
export function writeWhole(path: string, source: ByteSource): void {
  withFile(path, () => {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) return copyInto(fs.openSync(path, "w"), source);
    const target = existing ? fs.realpathSync(path) : path;
    const draft = join(dirname(target), `.${basename(target).slice(0, 100)}.${randomUUID()}`);
    const handle = fs.openSync(draft, "wx");
    try {
      if (existing) fs.fchmodSync(handle, existing.mode);
      copyInto(handle, source);
      fs.fsyncSync(handle);
      fs.renameSync(draft, target);
    } finally {
      fs.closeSync(handle);
      fs.rmSync(draft, { force: true });
    }
  });
}
