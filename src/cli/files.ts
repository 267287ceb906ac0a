import { closeSync, fstatSync, openSync, readSync, type Stats } from "node:fs";
import { joinBytes, memorySource, type ByteSource } from "../bytes/source";
import { Failure } from "./failure";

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

let isInputTaken = false;
/** The files that sources read from, by their handles. */
const openFiles = new Map<number, Stats>();

function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "syscall" in error && "code" in error ? String(error.code) : undefined;
}

/** An error of the system in plain words; any other as it is. */
export function fileFailure(path: string, error: unknown): unknown {
  const code = codeOf(error);
  return code === undefined ? error : new Failure(`${path || '""'}: ${REASONS[code] ?? error}`);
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

function tooLarge(path: string, maxBytes: number): Failure {
  return new Failure(`${path}: larger than the limit of ${maxBytes / 2 ** 20} MiB`);
}

function streamSource(path: string, handle: number, maxBytes: number): ByteSource {
  const buffer = new Uint8Array(STREAM_CHUNK_BYTES);
  const chunks: Uint8Array[] = [];
  for (let size = 0, count; (count = readSome(handle, buffer)) > 0;) {
    if ((size += count) > maxBytes) throw tooLarge(path, maxBytes);
    chunks.push(buffer.slice(0, count));
  }
  return memorySource(joinBytes(chunks));
}

function fileSource(path: string, handle: number, status: Stats): ByteSource {
  openFiles.set(handle, status);
  return {
    size: status.size,
    read(byteOffset, length) {
      if (openFiles.get(handle) !== status) throw new Failure(`${path}: the file was replaced while it was being read`);
      const bytes = new Uint8Array(length);
      for (let done = 0; done < length;) {
        const count = readSync(handle, bytes, done, length - done, byteOffset + done);
        if (count === 0) throw new Failure(`${path}: the file got shorter while it was being read`);
        done += count;
      }
      return bytes;
    },
  };
}

function standardInput(): number {
  if (isInputTaken) throw new Failure("Only one input can be -, which is standard input.");
  isInputTaken = true;
  return 0;
}

/** Opens a file without reading it. A pipe, and a file that states no size, are read whole. `-` is standard input. */
export function openSource(path: string, maxStreamBytes = MAX_STREAM_BYTES): ByteSource {
  try {
    const handle = path === "-" ? standardInput() : openSync(path, "r");
    const status = fstatSync(handle);
    if (status.isFile() && status.size > 0) return fileSource(path, handle, status);
    const source = streamSource(path, handle, maxStreamBytes);
    if (path !== "-") closeSync(handle);
    return source;
  } catch (error) {
    throw fileFailure(path, error);
  }
}

/** Ends every source that reads this file, under whatever name. Windows does not rename onto a file that is open. */
export function closeSourcesOf({ dev, ino }: Stats): void {
  for (const [handle, status] of openFiles) {
    if (status.dev !== dev || status.ino !== ino) continue;
    openFiles.delete(handle);
    closeSync(handle);
  }
}

/** Reads a small file whole, such as a layout. */
export function readWhole(path: string, maxBytes: number): Uint8Array {
  const source = openSource(path, maxBytes);
  if (source.size > maxBytes) throw tooLarge(path, maxBytes);
  return source.read(0, source.size);
}
