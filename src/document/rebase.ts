/**
 * Saving in place replaces the file that the history's pieces refer to. Bytes that are still in the document are
 * found again in the new file; the others must be read before it is written.
 */
import { pieceLength, type ChangeSet, type Piece } from "./change";
import { makeStep, startHistory, stepsOf, type History, type Step } from "./history";
import { slicePiece, unite, type Extent } from "./piece";
import { PieceTree } from "./tree";

/** Bytes of the old file, read before saving. */
export interface Rescued {
  readonly from: number;
  readonly bytes: Uint8Array;
}

/** A stretch of the old file, and the piece that stands for it after saving. */
interface Home extends Extent {
  readonly piece: Piece;
}

function survivors(document: PieceTree): Home[] {
  const homes: Home[] = [];
  let offset = 0;
  for (const piece of document.pieces()) {
    if (piece.kind === "file")
      homes.push({ from: piece.offset, to: piece.offset + piece.length, piece: { ...piece, offset } });
    offset += pieceLength(piece);
  }
  return homes;
}

/** The old file in terms of its homes. Stretches that have none are fills, which is how they are recognized. */
function oldFileFrom(homes: readonly Home[]): PieceTree {
  const hole = (length: number): Piece => ({ kind: "fill", pattern: Uint8Array.of(0), length });
  const pieces: Piece[] = [];
  let at = 0;
  for (const { from, to, piece } of homes.toSorted((a, b) => a.from - b.from)) {
    if (to <= at) continue;
    pieces.push(hole(Math.max(from - at, 0)), slicePiece(piece, Math.max(at - from, 0), to - from));
    at = to;
  }
  return PieceTree.of([...pieces, hole(Number.MAX_SAFE_INTEGER - at)]);
}

/** The ranges of the old file that undo or redo needs, and that saving the document would destroy. */
export function rangesToRescue({ document, past, future }: History): Extent[] {
  const oldFile = oldFileFrom(survivors(document));
  const splices = [
    ...stepsOf(past).flatMap((step) => step.inverse),
    ...stepsOf(future).flatMap((step) => step.changes),
  ];
  const needed = splices.flatMap((splice) => splice.insert).filter((piece) => piece.kind === "file");
  return unite(needed.flatMap(({ offset, length }) => oldFile.changedRanges(offset, offset + length)));
}

/** The same history over the saved file. `rescued` holds the bytes of each of `rangesToRescue(history)`. */
export function rebaseHistory({ document, past, future }: History, rescued: readonly Rescued[]): History {
  const kept = rescued.map(({ from, bytes }): Home => ({
    from,
    to: from + bytes.length,
    piece: { kind: "bytes", bytes },
  }));
  const oldFile = oldFileFrom([...survivors(document), ...kept]);
  const relocate = (piece: Piece): Piece[] => {
    if (piece.kind !== "file") return [piece];
    const pieces = oldFile.pieces(piece.offset, piece.offset + piece.length);
    if (pieces.some(({ kind }) => kind === "fill")) throw new Error(`Bytes at offset ${piece.offset} were not rescued`);
    return pieces;
  };

  const saved = PieceTree.ofFile(document.size);
  const replay = (steps: readonly Step[], changesOf: (step: Step) => ChangeSet): Step[] => {
    let tree = saved;
    return steps.map((old) => {
      const changes = changesOf(old).map((splice) => ({ ...splice, insert: splice.insert.flatMap(relocate) }));
      const step = makeStep(tree, changes, old.label);
      tree = step.after;
      return step;
    });
  };
  const done = replay(stepsOf(past), (step) => step.inverse).map(reversed);
  return startHistory(
    saved,
    done.reverse(),
    replay(stepsOf(future), (step) => step.changes),
  );
}

function reversed({ label, before, after, changes, inverse }: Step): Step {
  return { label, before: after, after: before, changes: inverse, inverse: changes };
}
