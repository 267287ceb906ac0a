/** A run of a document's bytes. Pieces are plain data, so they cross to workers and into storage as they are. */
export type Piece =
  | { readonly kind: "file"; readonly offset: number; readonly length: number }
  | { readonly kind: "bytes"; readonly bytes: Uint8Array }
  | { readonly kind: "fill"; readonly pattern: Uint8Array; readonly length: number };

/** Replaces the bytes `from` to `to` (half-open). */
export interface Splice {
  readonly from: number;
  readonly to: number;
  readonly insert: readonly Piece[];
}

/** Splices applied in order: each counts its offsets in the result of those before it. */
export type ChangeSet = readonly Splice[];

export function pieceLength(piece: Piece): number {
  return piece.kind === "bytes" ? piece.bytes.length : piece.length;
}

export function insertedLength(splice: Splice): number {
  return splice.insert.reduce((sum, piece) => sum + pieceLength(piece), 0);
}

export function spliceBytes(from: number, to: number, bytes: Uint8Array): Splice {
  return { from, to, insert: bytes.length ? [{ kind: "bytes", bytes }] : [] };
}
