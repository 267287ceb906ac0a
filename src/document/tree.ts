import { insertedLength, type ChangeSet, type Piece, type Splice } from "./change";
import type { Extent } from "./piece";
import { append, changedExtents, collect, join, ropeOf, slice, type Rope } from "./rope";

const LEAST_SPLICES_AT_ONCE = 64;

/** The splices from an index on of which each lies before the last, so that none moves another. */
function runAt(changes: ChangeSet, first: number): Splice[] {
  let end = first + 1;
  while ((changes[end]?.to ?? Infinity) <= (changes[end - 1]?.from ?? 0)) end++;
  return changes.slice(first, end);
}

function spliced(rope: Rope, { from, to, insert }: Splice): Rope {
  return join(append(slice(rope, 0, from), ropeOf(insert)), slice(rope, to, Infinity));
}

/** Builds anew the part from the first of these splices to the last. They are in order and apart. */
function splicedAtOnce(rope: Rope, splices: readonly Splice[]): Rope {
  const start = splices[0]?.from ?? 0;
  const pieces: Piece[] = [];
  let at = start;
  for (const { from, to, insert } of splices) {
    if (at < from) collect(rope, at, from, pieces);
    for (const piece of insert) pieces.push(piece);
    at = to;
  }
  return spliced(rope, { from: start, to: at, insert: pieces });
}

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
    for (let done = 0; done < changes.length;) {
      const size = rope?.length ?? 0;
      const run = runAt(changes, done);
      for (const { from, to } of run) {
        if (!(Number.isInteger(from) && Number.isInteger(to) && from >= 0 && from <= to && to <= size))
          throw new RangeError(`Cannot replace bytes ${from} to ${to} of ${size}`);
      }
      if (run.length >= LEAST_SPLICES_AT_ONCE) rope = splicedAtOnce(rope, run.reverse());
      else for (const splice of run) rope = spliced(rope, splice);
      done += run.length;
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
    const pieces: Piece[] = [];
    if (from < to) collect(this.rope, from, to, pieces);
    return pieces;
  }

  /**
   * The parts of a range whose bytes do not come from the file. With a grain, a stretch of up to that many bytes may
   * count as changed throughout if any of it is; the cost then follows the number of grains, not that of the edits.
   */
  changedRanges(from = 0, to = this.size, grainBytes = 0): Extent[] {
    return changedExtents(this.rope, { from, to }, grainBytes);
  }

  isChanged(from: number, to: number): boolean {
    return this.changedRanges(from, to, Infinity).length > 0;
  }
}
