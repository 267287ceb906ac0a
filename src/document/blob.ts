import { pieceLength, type Piece } from "./change";
import { repeatPattern, type Extent } from "./piece";
import { copyPieces, rangesToRead } from "./source";
import type { PieceTree } from "./tree";

const FILL_BLOCK_BYTES = 4 * 1024 * 1024;
/** Each slice of a Blob costs the browser about as much as reading this many bytes. */
const SLICE_COST_BYTES = 32 * 1024;
const GATHERED_BYTES = 4 * 1024 * 1024;
const PARTS_AT_ONCE = 256;
const PIECES_READ_AT_ONCE = 2048;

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

/** Pieces as slices of their file and typed bytes. Nothing is read until the Blob is. For a few pieces only. */
export function slicedBlob(pieces: readonly Piece[], file: Blob): Blob {
  return new Blob(pieces.flatMap((piece) => partsOf(piece, file)));
}

/** Some at a time, since the gaps between pieces are read too. */
async function readPieces(pieces: readonly Piece[], file: Blob): Promise<Uint8Array<ArrayBuffer>> {
  const read = async ({ from, to }: Extent) => {
    const bytes = new Uint8Array(await file.slice(from, to).arrayBuffer());
    if (bytes.length !== to - from) throw new Error("The file has been shortened by another program.");
    return { from, bytes };
  };
  const joined = new Uint8Array(pieces.reduce((sum, piece) => sum + pieceLength(piece), 0));
  let at = 0;
  for (let index = 0; index < pieces.length; index += PIECES_READ_AT_ONCE) {
    const some = pieces.slice(index, index + PIECES_READ_AT_ONCE);
    at += copyPieces(some, await Promise.all(rangesToRead(some).map(read)), joined.subarray(at));
  }
  return joined;
}

/** Reads a range, clipped to the document. Rejects if the file can no longer be read. */
export function readDocument(document: PieceTree, file: Blob, from: number, to: number): Promise<Uint8Array> {
  return readPieces(document.pieces(from, to), file);
}

/** Runs of short pieces, and each long piece by itself. */
function runsOf(pieces: readonly Piece[]): Piece[][] {
  const runs: Piece[][] = [];
  let room = 0;
  for (const piece of pieces) {
    const length = pieceLength(piece);
    const isShort = length <= SLICE_COST_BYTES;
    if (!isShort || length > room) {
      runs.push([]);
      room = isShort ? GATHERED_BYTES : 0;
    }
    runs.at(-1)?.push(piece);
    room -= length;
  }
  return runs;
}

/**
 * A range of a document as a Blob. Long stretches of the file are slices of it, which are not read until the Blob is.
 * Where edits lie close together, the bytes between them are read now.
 */
export async function documentBlob(document: PieceTree, file: Blob, from = 0, to = document.size): Promise<Blob> {
  const blobs: Blob[] = [];
  let sliced: Piece[] = [];
  for (const run of runsOf(document.pieces(from, to))) {
    const isGathered = run.length > 3;
    if (!isGathered) sliced.push(...run);
    if (!isGathered && sliced.length < PARTS_AT_ONCE) continue;
    blobs.push(slicedBlob(sliced, file));
    sliced = [];
    if (isGathered) blobs.push(new Blob([await readPieces(run, file)]));
    else await new Promise((resolve) => setTimeout(resolve));
  }
  return new Blob([...blobs, slicedBlob(sliced, file)]);
}
