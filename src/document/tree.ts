import { insertedLength, pieceLength, type ChangeSet, type Piece, type Splice } from "./change";
import { unite, type Extent } from "./piece";
import { collect, join, ropeOf, slice, type Rope } from "./rope";

/** A document: an immutable sequence of pieces. A splice costs the logarithm of their number, and reads nothing. */
export class PieceTree {
  readonly size: number;

  private constructor(private readonly rope: Rope) {
    this.size = rope?.length ?? 0;
  }

  static of(pieces: readonly Piece[]): PieceTree {
    return new PieceTree(ropeOf(pieces));
  }

  /** A file as it was opened. */
  static ofFile(size: number): PieceTree {
    return PieceTree.of([{ kind: "file", offset: 0, length: size }]);
  }

  /** Throws a RangeError if a splice lies outside the document. */
  apply(changes: ChangeSet): PieceTree {
    let rope = this.rope;
    for (const { from, to, insert } of changes) {
      const size = rope?.length ?? 0;
      if (!(Number.isInteger(from) && Number.isInteger(to) && from >= 0 && from <= to && to <= size))
        throw new RangeError(`Cannot replace bytes ${from} to ${to} of ${size}`);
      rope = join(join(slice(rope, 0, from), ropeOf(insert)), slice(rope, to, size));
    }
    return rope === this.rope ? this : new PieceTree(rope);
  }

  /** The change set that leads from `apply(changes)` back to this document. */
  invert(changes: ChangeSet): ChangeSet {
    const inverse: Splice[] = [];
    changes.reduce<PieceTree>((tree, splice) => {
      const { from, to } = splice;
      inverse.push({ from, to: from + insertedLength(splice), insert: tree.pieces(from, to) });
      return tree.apply([splice]);
    }, this);
    return inverse.reverse();
  }

  /** The pieces that make up a range, cut to fit it. */
  pieces(from = 0, to = this.size): Piece[] {
    return from < to ? collect(slice(this.rope, from, to)) : [];
  }

  /** The parts of a range whose bytes do not come from the file. */
  changedRanges(from = 0, to = this.size): Extent[] {
    const ranges: Extent[] = [];
    let at = Math.max(from, 0);
    for (const piece of this.pieces(from, to)) {
      const end = at + pieceLength(piece);
      if (piece.kind !== "file") ranges.push({ from: at, to: end });
      at = end;
    }
    return unite(ranges);
  }
}
