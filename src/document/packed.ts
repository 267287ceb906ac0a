/** Pieces on their way to a worker. Tens of thousands of objects take the page a long time to post, and arrays do not. */
import type { Piece } from "./change";

/** Longer typed bytes are posted as they are, to spare a copy. */
const MAX_PACKED_BYTES = 1024;
const TYPED = -1;
const OTHER = -2;

export interface PackedPieces {
  /** Two numbers a piece: its offset in the file, or TYPED, or OTHER; and its length. */
  readonly table: Float64Array;
  /** The bytes of the TYPED pieces, end to end. */
  readonly typed: Uint8Array;
  readonly others: readonly Piece[];
}

export function packPieces(pieces: readonly Piece[]): PackedPieces {
  const table = new Float64Array(pieces.length * 2);
  const short: Uint8Array[] = [];
  const others: Piece[] = [];
  pieces.forEach((piece, index) => {
    if (piece.kind === "file") {
      table[index * 2] = piece.offset;
      table[index * 2 + 1] = piece.length;
    } else if (piece.kind === "bytes" && piece.bytes.length <= MAX_PACKED_BYTES) {
      table[index * 2] = TYPED;
      table[index * 2 + 1] = piece.bytes.length;
      short.push(piece.bytes);
    } else {
      table[index * 2] = OTHER;
      others.push(piece);
    }
  });
  const typed = new Uint8Array(short.reduce((sum, bytes) => sum + bytes.length, 0));
  let at = 0;
  for (const bytes of short) {
    typed.set(bytes, at);
    at += bytes.length;
  }
  return { table, typed, others };
}

export function unpackPieces({ table, typed, others }: PackedPieces): Piece[] {
  const pieces: Piece[] = [];
  const remaining = others.values();
  let at = 0;
  for (let index = 0; index < table.length; index += 2) {
    const [offset = 0, length = 0] = [table[index], table[index + 1]];
    if (offset === TYPED) {
      pieces.push({ kind: "bytes", bytes: typed.subarray(at, at + length) });
      at += length;
    } else {
      const other = offset === OTHER ? remaining.next().value : undefined;
      pieces.push(other ?? { kind: "file", offset, length });
    }
  }
  return pieces;
}
