/** Files on disk as sources, in Node. */
import { closeSync, fstatSync, openSync, readSync, statSync, type Stats } from "node:fs";
import { joinBytes, memorySource, type ByteSource } from "../bytes/source";
import { InputError } from "./errors";

/** The most that is taken from an input that can be read only once. */
const MAX_STREAM_BYTES = 2 ** 30;
const STREAM_CHUNK_BYTES = 64 * 1024;
const RETRY_MS = 5;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "part of the path is not a folder",
  EISDIR: "it is a folder, not a file",
  EACCES: "permission denied",
  ELOOP: "its symbolic links go round in a circle",
  EBADF: "it is not open for that",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
};

function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "syscall" in error && "code" in error ? String(error.code) : undefined;
}

/** An error of the system in plain words; any other as it is. */
export function diskError(path: string, error: unknown): unknown {
  const code = codeOf(error);
  return code === undefined ? error : new InputError(`${path || '""'}: ${REASONS[code] ?? error}`, { cause: error });
}

export function tooLarge(path: string, maxBytes: number): InputError {
  return new InputError(`${path}: larger than the limit of ${maxBytes / 2 ** 20} MiB`);
}

export class DiskFile implements ByteSource {
  readonly size: number;

  constructor(
    private readonly path: string,
    private handle: number | undefined,
    private readonly status: Stats,
  ) {
    this.size = status.size;
  }

  read(byteOffset: number, length: number): Uint8Array {
    const handle = this.opened();
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length;) {
      const count = readSync(handle, bytes, done, length - done, byteOffset + done);
      if (count === 0) throw new InputError(`${this.path}: the file got shorter while it was being read`);
      done += count;
    }
    return bytes;
  }

  /** Whether that is this file, under whatever name. */
  is(other: Stats | undefined): boolean {
    return other?.dev === this.status.dev && other.ino === this.status.ino;
  }

  /** Throws if the file has been written to since it was opened. */
  verifyUnchanged(): void {
    if (this.isAsOpened(fstatSync(this.opened()))) return;
    throw new InputError(`${this.path}: the file has changed on disk since it was opened. Open it again.`);
  }

  /** A later read opens the file again, if it is still there as it was. */
  release(): void {
    if (this.handle !== undefined) closeSync(this.handle);
    this.handle = undefined;
  }

  private isAsOpened(now: Stats | undefined): boolean {
    return this.is(now) && now?.size === this.size && now.mtimeMs === this.status.mtimeMs;
  }

  private opened(): number {
    if (this.handle !== undefined) return this.handle;
    if (!this.isAsOpened(statSync(this.path, { throwIfNoEntry: false })))
      throw new InputError(`${this.path}: the file was replaced while it was being read`);
    return (this.handle = openSync(this.path, "r"));
  }
}

/** Waits where another program has left the pipe non-blocking. */
function readSome(handle: number, into: Uint8Array): number {
  for (;;) {
    try {
      return readSync(handle, into);
    } catch (error) {
      if (codeOf(error) === "EOF") return 0;
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

function streamSource(path: string, handle: number, maxBytes: number): ByteSource {
  const buffer = new Uint8Array(STREAM_CHUNK_BYTES);
  const chunks: Uint8Array[] = [];
  for (let size = 0, count; (count = readSome(handle, buffer)) > 0;) {
    size += count;
    if (size > maxBytes) throw tooLarge(path, maxBytes);
    chunks.push(buffer.slice(0, count));
  }
  return memorySource(joinBytes(chunks));
}

interface Opening {
  /** For a file that is already open, which `path` then only names. */
  readonly descriptor?: number;
  readonly maxStreamBytes?: number;
}

/** Opens a file without reading it. A pipe, and a file that states no size, are read whole. */
export function openPath(path: string, { descriptor, maxStreamBytes = MAX_STREAM_BYTES }: Opening = {}): ByteSource {
  try {
    const handle = descriptor ?? openSync(path, "r");
    const status = fstatSync(handle);
    if (status.isFile() && status.size > 0) return new DiskFile(path, handle, status);
    try {
      return streamSource(path, handle, maxStreamBytes);
    } finally {
      if (descriptor === undefined) closeSync(handle);
    }
  } catch (error) {
    throw diskError(path, error);
  }
}
