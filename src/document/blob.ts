import type { Piece } from "./change";
import { repeatPattern } from "./piece";
import type { PieceTree } from "./tree";

const FILL_BLOCK_BYTES = 4 * 1024 * 1024;

/** A long fill is one block, referred to many times. */
function fillParts(pattern: Uint8Array, length: number): BlobPart[] {
  const blockBytes = Math.ceil(FILL_BLOCK_BYTES / pattern.length) * pattern.length;
  if (length <= blockBytes) return [repeatPattern(pattern, length)];
  const block = new Blob([repeatPattern(pattern, blockBytes)]);
  return [...Array<Blob>(Math.floor(length / blockBytes)).fill(block), block.slice(0, length % blockBytes)];
}

function partsOf(piece: Piece, file: Blob): BlobPart[] {
  switch (piece.kind) {
    case "file":
      return [file.slice(piece.offset, piece.offset + piece.length)];
    case "bytes":
      // No piece lies in shared memory, the one kind of buffer that a Blob refuses.
      return [piece.bytes as Uint8Array<ArrayBuffer>];
    case "fill":
      return fillParts(piece.pattern, piece.length);
  }
}

/** A range of a document as slices of its file and typed bytes. Nothing is read until the Blob is. */
export function documentBlob(document: PieceTree, file: Blob, from = 0, to = document.size): Blob {
  return new Blob(document.pieces(from, to).flatMap((piece) => partsOf(piece, file)));
}

/** Reads a range, clipped to the document. Rejects if the file has changed on disk. */
export async function readDocument(document: PieceTree, file: Blob, from: number, to: number): Promise<Uint8Array> {
  return new Uint8Array(await documentBlob(document, file, from, to).arrayBuffer());
}
