import { documentBlob } from "../../document/blob";
import type { Piece } from "../../document/change";
import { documentSource } from "../../document/source";
import { PieceTree } from "../../document/tree";
import { ScanError, sourceInput, type ScanInput } from "../../scan/input";
import { fileSource } from "../decode/file";

const CHUNK_BYTES = 1 << 20;
/** Streaming pays for each piece, so a document of more than this many is read in slices of its file. */
const MAX_STREAMED_PIECES = 256;

function openReader(blob: Blob): ReadableStreamBYOBReader | undefined {
  try {
    return blob.stream().getReader({ mode: "byob" });
  } catch {
    return undefined;
  }
}

async function* sliced(blob: Blob) {
  for (let at = 0; at < blob.size; at += 4 * CHUNK_BYTES) {
    yield new Uint8Array(await blob.slice(at, at + 4 * CHUNK_BYTES).arrayBuffer());
  }
}

/** Reads into one buffer again and again, which is several times faster than slices and leaves no garbage. */
async function* streamed(reader: ReadableStreamBYOBReader) {
  try {
    for (let buffer = new ArrayBuffer(CHUNK_BYTES); ;) {
      const { done, value } = await reader.read(new Uint8Array(buffer));
      if (done) return;
      yield value;
      buffer = value.buffer;
    }
  } finally {
    reader.cancel().catch(() => undefined);
  }
}

const unreadable = () =>
  new ScanError("The file can no longer be read. It may have been changed or moved by another program.");

export function blobInput(blob: Blob): ScanInput {
  return {
    size: blob.size,
    async read(byteOffset, length) {
      const buffer = await blob
        .slice(byteOffset, byteOffset + length)
        .arrayBuffer()
        .catch(() => undefined);
      if (buffer?.byteLength !== length) throw unreadable();
      return new Uint8Array(buffer);
    },
    async *chunks(from, to) {
      const part = blob.slice(from, to);
      const reader = openReader(part);
      let left = part.size;
      try {
        for await (const chunk of reader ? streamed(reader) : sliced(part)) {
          left -= chunk.length;
          yield chunk;
        }
      } catch {
        throw unreadable();
      }
      if (left > 0) throw unreadable();
    },
  };
}

export function documentInput(file: Blob, pieces: readonly Piece[]): ScanInput {
  const document = PieceTree.of(pieces);
  if (pieces.length <= MAX_STREAMED_PIECES) return blobInput(documentBlob(document, file));
  return sourceInput(documentSource(document, fileSource(file)), CHUNK_BYTES);
}
