/** Which bits and elements an edit has touched, and where the others have gone. */
import type { ArrayNode, Space } from "../../decode/node";
import { joinPath } from "../../decode/path";
import { CHUNK_BYTES } from "../../decode/stream";
import { pieceLength } from "../../document/change";
import type { PieceTree } from "../../document/tree";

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

interface Growing extends Stretch {
  readonly growth: number;
}

/** Changes that are in order and apart, placed in the bits from before them. */
export class Shifts {
  /** For each change, the growth of those before it; and last, of all. */
  private readonly sums = [0];

  constructor(private readonly changes: readonly Growing[]) {
    for (const [index, { growth }] of changes.entries()) this.sums.push((this.sums[index] ?? 0) + growth);
  }

  /** How far a bit moves that no change meets. */
  at(position: number): number {
    return this.sums[firstReaching(this.changes, position)] ?? 0;
  }

  /**
   * Whether a change lies inside a range or across its ends, or alters a size and borders on it. One that keeps its size
   * and lies inside one of the `spared` ranges does not count.
   */
  meets(start: number, end: number, spared?: readonly Stretch[]): boolean {
    for (let index = firstReaching(this.changes, start), change; (change = this.changes[index]); index++) {
      if (change.start > end) break;
      if (change.growth !== 0 || change.start === change.end) return true;
      if (change.end > start && change.start < end && !liesInAny(change, spared)) return true;
    }
    return false;
  }
}

function liesInAny(inner: Stretch, ranges: readonly Stretch[] = []): boolean {
  return ranges.some(({ start, end }) => start <= inner.start && inner.end <= end);
}

/** The bits that are new, in order; where bytes were only removed, an empty run. */
export function touchedRuns(sizeBefore: number, document: PieceTree): Stretch[] {
  const runs: Stretch[] = [];
  let [at, expected] = [0, 0];
  for (const piece of document.pieces()) {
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

export function keptRuns(sizeBefore: number, tree: PieceTree): KeptRun[] {
  const runs: KeptRun[] = [];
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

/** Elements from `from` up to `to` were replaced by `count` others. */
export interface Replacement {
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

export interface Renumbering extends Replacement {
  readonly array: ArrayNode;
}

export function inverse<Kind extends Replacement>(replacement: Kind): Kind {
  const { from, to, count } = replacement;
  return { ...replacement, to: from + count, count: to - from };
}

/** How many more elements there are afterwards; negative for fewer. */
export function elementsGained(replacements: readonly Replacement[]): number {
  return replacements.reduce((sum, { from, to, count }) => sum + count - (to - from), 0);
}

/** Undefined for an element that is replaced. */
export function indexAfter(index: number, replacements: readonly Replacement[]): number | undefined {
  let moved = index;
  for (const { from, to, count } of replacements) {
    if (moved >= from && moved < to) return undefined;
    if (moved >= to) moved += count - (to - from);
  }
  return moved;
}

/** Undefined for an element that is new. */
export function indexBefore(index: number, replacements: readonly Replacement[]): number | undefined {
  return indexAfter(index, replacements.map(inverse).reverse());
}

/** Undefined for a path inside an element that is replaced. */
export function renumbered(path: string, renumbering: Renumbering): string | undefined {
  const { array } = renumbering;
  const [, digits, rest] = path.startsWith(array.path)
    ? (/^\[(\d+)\](.*)$/.exec(path.slice(array.path.length)) ?? [])
    : [];
  if (digits === undefined) return path;
  const index = indexAfter(Number(digits), [renumbering]);
  return index === undefined ? undefined : joinPath(array.path, index) + rest;
}
