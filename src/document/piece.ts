import type { Piece } from "./change";

/** Half-open, in bytes. */
export interface Extent {
  readonly from: number;
  readonly to: number;
}

/** The part of a piece from `from` to `to`, counted from its start. Nothing is read, and only a pattern is copied. */
export function slicePiece(piece: Piece, from: number, to: number): Piece {
  switch (piece.kind) {
    case "file":
      return { kind: "file", offset: piece.offset + from, length: to - from };
    case "bytes":
      return { kind: "bytes", bytes: piece.bytes.subarray(from, to) };
    case "fill":
      return { kind: "fill", pattern: rotate(piece.pattern, from % piece.pattern.length), length: to - from };
  }
}

function rotate(pattern: Uint8Array, by: number): Uint8Array {
  if (by === 0) return pattern;
  const rotated = new Uint8Array(pattern.length);
  rotated.set(pattern.subarray(by));
  rotated.set(pattern.subarray(0, by), pattern.length - by);
  return rotated;
}

/** `length` bytes of a pattern that is not empty. */
export function repeatPattern(pattern: Uint8Array, length: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(length);
  bytes.set(pattern.subarray(0, length));
  for (let filled = pattern.length; filled < length; filled *= 2) bytes.copyWithin(filled, 0, filled);
  return bytes;
}

/** The same bytes as sorted extents that neither touch nor overlap. Gaps of up to `gapBytes` are closed. */
export function unite(extents: readonly Extent[], gapBytes = 0): Extent[] {
  const united: Extent[] = [];
  for (const extent of extents.toSorted((a, b) => a.from - b.from)) {
    const last = united.at(-1);
    if (last && extent.from <= last.to + gapBytes)
      united[united.length - 1] = { from: last.from, to: Math.max(last.to, extent.to) };
    else united.push(extent);
  }
  return united;
}
