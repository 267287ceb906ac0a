import type { ByteSource } from "../bytes/source";
import { pieceLength, type ChangeSet, type Piece } from "./change";
import { repeatPattern, unite, type Extent } from "./piece";
import { PieceTree } from "./tree";

function readPiece(piece: Piece, file: Pick<ByteSource, "read">): Uint8Array {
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
const JOINED_GAP_BYTES = 16 * 1024;

/** Bytes that have been read from the file. */
interface Stretch {
  readonly from: number;
  readonly bytes: Uint8Array;
}

/** The few ranges of the file, in order, that hold all the file pieces among these. */
export function rangesToRead(pieces: readonly Piece[]): Extent[] {
  const inFile = pieces.filter((piece) => piece.kind === "file");
  return unite(
    inFile.map(({ offset, length }) => ({ from: offset, to: offset + length })),
    JOINED_GAP_BYTES,
  );
}

function readStretches(stretches: readonly Stretch[], byteOffset: number, length: number): Uint8Array {
  let [low, high] = [0, stretches.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if ((stretches[middle]?.from ?? 0) <= byteOffset) low = middle;
    else high = middle;
  }
  const { from = 0, bytes = new Uint8Array() } = stretches[low] ?? {};
  return bytes.subarray(byteOffset - from, byteOffset - from + length);
}

/** Writes the bytes of the pieces, given those of their `rangesToRead`. Returns how many. */
export function copyPieces(pieces: readonly Piece[], stretches: readonly Stretch[], into: Uint8Array): number {
  const file = { read: (byteOffset: number, length: number) => readStretches(stretches, byteOffset, length) };
  let at = 0;
  for (const piece of pieces) {
    into.set(readPiece(piece, file), at);
    at += pieceLength(piece);
  }
  return at;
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
      const stretches = rangesToRead(pieces).map(({ from, to }) => ({ from, bytes: file.read(from, to - from) }));
      const joined = new Uint8Array(length);
      copyPieces(pieces, stretches, joined);
      return joined;
    },
  };
}

/** A source as it would be after a change set, without copying it. File pieces in the changes refer to `source`. */
export function changedSource(source: ByteSource, changes: ChangeSet): ByteSource {
  return documentSource(PieceTree.ofFile(source.size).apply(changes), source);
}
