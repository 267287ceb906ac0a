import type { ByteSource } from "../bytes/source";
import type { ChangeSet, Piece } from "./change";
import { repeatPattern } from "./piece";
import { PieceTree } from "./tree";

function readPiece(piece: Piece, file: ByteSource): Uint8Array {
  switch (piece.kind) {
    case "file":
      return file.read(piece.offset, piece.length);
    case "bytes":
      return piece.bytes;
    case "fill":
      return repeatPattern(piece.pattern, piece.length);
  }
}

/** File pieces at most this far apart are fetched in one read, since a read costs much the same at any small size. */
const JOINED_READ_BYTES = 128 * 1024;

/** The file, with the stretch that several nearby pieces share already read. */
function prefetched(pieces: readonly Piece[], file: ByteSource): ByteSource {
  const inFile = pieces.filter((piece) => piece.kind === "file");
  const from = inFile.reduce((least, piece) => Math.min(least, piece.offset), Infinity);
  const to = inFile.reduce((most, piece) => Math.max(most, piece.offset + piece.length), 0);
  const wanted = inFile.reduce((sum, piece) => sum + piece.length, 0);
  if (inFile.length < 2 || to - from > wanted + JOINED_READ_BYTES) return file;
  const bytes = file.read(from, to - from);
  return { size: file.size, read: (offset, length) => bytes.subarray(offset - from, offset - from + length) };
}

/** The bytes of a document whose file pieces lie in `file`. */
export function documentSource(document: PieceTree, file: ByteSource): ByteSource {
  return {
    size: document.size,
    read(byteOffset, length) {
      if (byteOffset < 0 || byteOffset + length > document.size)
        throw new RangeError(`Cannot read ${length} bytes at offset ${byteOffset} of ${document.size}`);
      const pieces = document.pieces(byteOffset, byteOffset + length);
      if (pieces.length === 1 && pieces[0]) return readPiece(pieces[0], file);
      const source = prefetched(pieces, file);
      const joined = new Uint8Array(length);
      let at = 0;
      for (const piece of pieces) {
        const bytes = readPiece(piece, source);
        joined.set(bytes, at);
        at += bytes.length;
      }
      return joined;
    },
  };
}

/** A source as it would be after a change set, without copying it. File pieces in the changes refer to `source`. */
export function changedSource(source: ByteSource, changes: ChangeSet): ByteSource {
  return documentSource(PieceTree.ofFile(source.size).apply(changes), source);
}
