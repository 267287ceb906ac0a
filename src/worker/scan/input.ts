import { slicedBlob } from "../../document/blob";
import type { Piece } from "../../document/change";
import { documentSource } from "../../document/source";
import { PieceTree } from "../../document/tree";
import { ScanError, sourceInput, type ScanInput } from "../../scan/input";
import { blobSource } from "../../api/blob";

const SLICE_BYTES = 4 << 20;
const STREAM_BYTES = 1 << 20;
const STALL_MILLISECONDS = 1000;
/** Streaming pays for each piece, so a document of more than this many is read in slices of its file. */
const MAX_STREAMED_PIECES = 16;

function openReader(blob: Blob): ReadableStreamBYOBReader | undefined {
  try {
    return blob.stream().getReader({ mode: "byob" });
  } catch {
    return undefined;
  }
}

/**
 * Asks for a full buffer, since each read has a cost of its own. Undefined if the stream has ended, or has stalled: in
 * Chromium a read now and then never settles.
 */
function nextChunk(reader: ReadableStreamBYOBReader, buffer: ArrayBuffer, remaining: number) {
  return new Promise<Uint8Array<ArrayBuffer> | undefined>((resolve, reject) => {
    const timer = setTimeout(resolve, STALL_MILLISECONDS, undefined);
    reader
      .read(new Uint8Array(buffer), { min: Math.min(buffer.byteLength, remaining) })
      .then(({ done, value }) => resolve(done ? undefined : value), reject)
      .finally(() => clearTimeout(timer));
  });
}

/**
 * Reads into one buffer again and again, which is several times faster than slices and leaves no garbage.
 * Gives the number of bytes read, which may be only some, or none.
 */
async function* streamed(blob: Blob): AsyncGenerator<Uint8Array, number> {
  const reader = openReader(blob);
  let read = 0;
  try {
    for (let buffer = new ArrayBuffer(STREAM_BYTES); reader && read < blob.size;) {
      const chunk = await nextChunk(reader, buffer, blob.size - read);
      if (!chunk) break;
      read += chunk.length;
      yield chunk;
      buffer = chunk.buffer;
    }
    return read;
  } finally {
    reader?.cancel().catch(() => undefined);
  }
}

const unreadable = () =>
  new ScanError("The file can no longer be read. It may have been changed or moved by another program.");

export function blobInput(blob: Blob): ScanInput {
  async function read(byteOffset: number, length: number): Promise<Uint8Array> {
    const part = blob.slice(byteOffset, byteOffset + length);
    const buffer = await part.arrayBuffer().catch(() => undefined);
    if (buffer?.byteLength !== length) throw unreadable();
    return new Uint8Array(buffer);
  }

  async function* chunks(from: number, to: number) {
    for (let at = from; at < to;) {
      try {
        at += yield* streamed(blob.slice(at, to));
      } catch {
        throw unreadable();
      }
      // Where streaming stops short or is not to be had, a slice carries on.
      const length = Math.min(SLICE_BYTES, to - at);
      if (length > 0) yield await read(at, length);
      at += length;
    }
  }
  return { size: blob.size, read, chunks };
}

export function documentInput(file: Blob, pieces: readonly Piece[]): ScanInput {
  if (pieces.length <= MAX_STREAMED_PIECES) return blobInput(slicedBlob(pieces, file));
  return sourceInput(documentSource(PieceTree.of(pieces), blobSource(file)), SLICE_BYTES);
}
