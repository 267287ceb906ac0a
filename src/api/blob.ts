/** A Blob as a source. */
import type { ByteSource } from "../bytes/source";

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

export const UNREADABLE = "The file can no longer be read. It may have been changed or moved by another program.";

/** Works only in a worker. */
export function blobSource(file: Blob): ByteSource {
  const reader = new FileReaderSync();
  const readOrNothing = (part: Blob) => {
    try {
      return new Uint8Array(reader.readAsArrayBuffer(part));
    } catch {
      return undefined;
    }
  };
  return {
    size: file.size,
    read(byteOffset, length) {
      const bytes = readOrNothing(file.slice(byteOffset, byteOffset + length));
      if (bytes?.length === length) return bytes;
      throw new Error(UNREADABLE);
    },
  };
}

const LONGEST_READ_BYTES = 2 * 2 ** 20;
/** Several passes may be moving through the file at once, each in a place of its own. */
const WINDOWS_KEPT = 4;

interface Window {
  readonly start: number;
  readonly end: number;
  readonly bytes: Uint8Array;
}

/** A read of a file costs much the same at any small size, so reads that follow on from one another fetch ever more. */
export function withReadAhead(source: ByteSource): ByteSource {
  let windows: Window[] = [];

  function fetch(start: number, length: number): Window {
    const before = windows.find((window) => window.start <= start && start <= window.end);
    const ahead = Math.min((before?.bytes.length ?? 0) * 2, LONGEST_READ_BYTES, source.size - start);
    const bytes = source.read(start, Math.max(length, ahead));
    windows = windows.filter((window) => window !== before);
    return { start, end: start + bytes.length, bytes };
  }

  return {
    size: source.size,
    read(byteOffset, length) {
      if (length > LONGEST_READ_BYTES) return source.read(byteOffset, length);
      const end = byteOffset + length;
      const window = windows.find((kept) => kept.start <= byteOffset && end <= kept.end) ?? fetch(byteOffset, length);
      windows = [window, ...windows.filter((kept) => kept !== window)].slice(0, WINDOWS_KEPT);
      // A copy, so that a cached page does not keep its whole window alive.
      return window.bytes.slice(byteOffset - window.start, end - window.start);
    },
  };
}
