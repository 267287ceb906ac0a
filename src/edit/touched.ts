/** Which bits an edit has touched, and where the others have gone. */
import type { Space } from "../decode/node";
import { CHUNK_BYTES } from "../decode/stream";
import { pieceLength, type ChangeSet } from "../document/change";
import { PieceTree } from "../document/tree";

/** In bits, half-open. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
}

/** Bits from before the edit that are all still there, `shift` bits further on. The last has no end. */
export interface KeptRun extends Stretch {
  readonly shift: number;
}

/** The index of the first run that ends at or after a position. */
function firstReaching(runs: readonly Stretch[], position: number): number {
  let low = 0;
  for (let high = runs.length; low < high;) {
    const middle = (low + high) >>> 1;
    if ((runs[middle]?.end ?? 0) < position) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The bits that are new, in order; where bytes were only removed, an empty run. */
export function touchedRuns(sizeBefore: number, changes: ChangeSet): Stretch[] {
  const runs: Stretch[] = [];
  let [at, expected] = [0, 0];
  for (const piece of PieceTree.ofFile(sizeBefore).apply(changes).pieces()) {
    const end = at + pieceLength(piece);
    if (piece.kind !== "file") runs.push({ start: at * 8, end: end * 8 });
    else if (piece.offset !== expected) runs.push({ start: at * 8, end: at * 8 });
    if (piece.kind === "file") expected = piece.offset + piece.length;
    at = end;
  }
  return expected === sizeBefore ? runs : [...runs, { start: at * 8, end: at * 8 }];
}

/** The runs that lie in a range or border on it. Transformed bytes count as all that they are stored in. */
export function runsMeeting(runs: readonly Stretch[], space: Space, start: number, end: number): Stretch[] {
  if (space.origin) return runsMeeting(runs, space.origin.space, space.origin.start, space.origin.end);
  const low = firstReaching(runs, start);
  let high = low;
  while ((runs[high]?.start ?? Infinity) <= end && high < runs.length) high++;
  return runs.slice(low, high);
}

export function keptRuns(sizeBefore: number, changes: ChangeSet): KeptRun[] {
  const runs: KeptRun[] = [];
  const tree = PieceTree.ofFile(sizeBefore).apply(changes);
  let at = 0;
  for (const piece of tree.pieces()) {
    const length = pieceLength(piece);
    if (piece.kind === "file") {
      const isLast = piece.offset + length === sizeBefore && at + length === tree.size;
      const start = piece.offset * 8;
      runs.push({ start, end: isLast ? Infinity : start + length * 8, shift: at * 8 - start });
    }
    at += length;
  }
  return runs;
}

/** How many bytes two spaces have in common at their starts, or at their ends. */
function commonBytes({ reader: a }: Space, { reader: b }: Space, most: number, isFromEnd: boolean): number {
  for (let done = 0; done < most; done += CHUNK_BYTES) {
    const length = Math.min(CHUNK_BYTES, most - done);
    const [left = [], right = []] = [a, b].map((each) =>
      each.read(isFromEnd ? each.size - done - length : done, length),
    );
    for (let count = 0; count < length; count++) {
      const at = isFromEnd ? length - 1 - count : count;
      if (left[at] !== right[at]) return done + count;
    }
  }
  return most;
}

/** For transformed bytes, whose changes are not recorded: what is alike at both ends. */
export function keptRunsBetween(before: Space, after: Space): KeptRun[] {
  const [oldSize, newSize] = [before.reader.size, after.reader.size];
  const head = commonBytes(before, after, Math.min(oldSize, newSize), false);
  if (head === oldSize && head === newSize) return [{ start: 0, end: Infinity, shift: 0 }];
  const tail = commonBytes(before, after, Math.min(oldSize, newSize) - head, true);
  return [
    { start: 0, end: head * 8, shift: 0 },
    { start: (oldSize - tail) * 8, end: Infinity, shift: (newSize - oldSize) * 8 },
  ];
}

/** The run in which the bit at `from` lay, if that very bit is now at `to`. */
export function runCarrying(runs: readonly KeptRun[], from: number, to: number): KeptRun | undefined {
  const run = runs[firstReaching(runs, from + 1)];
  return run && run.start <= from && run.shift === to - from ? run : undefined;
}
