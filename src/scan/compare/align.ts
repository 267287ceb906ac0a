/**
 * Aligns two runs of bytes that are in memory. Long common stretches anchor the alignment, and what lies between them
 * is aligned by shorter ones, so that records which merely look alike do not pull it out of step.
 */

/** Takes each difference in order, as indexes into the two runs. */
export type Report = (fromA: number, toA: number, fromB: number, toB: number) => void;

export const LONGEST_ANCHOR = 1024;
const ANCHOR_BYTES = [LONGEST_ANCHOR, 128, 24, 6];
/** Further off than this, only one place in `SPARSE_STEP` is indexed. */
const DENSE_BYTES = 4096;
const SPARSE_STEP = 16;
const MULTIPLIER = 0x01000193;

export function commonPrefix(a: Uint8Array, b: Uint8Array): number {
  const length = Math.min(a.length, b.length);
  let at = 0;
  if (length >= 256) {
    const [viewA, viewB] = [new DataView(a.buffer, a.byteOffset), new DataView(b.buffer, b.byteOffset)];
    while (at + 4 <= length && viewA.getInt32(at, true) === viewB.getInt32(at, true)) at += 4;
  }
  while (at < length && a[at] === b[at]) at++;
  return at;
}

function commonSuffix(a: Uint8Array, b: Uint8Array): number {
  const limit = Math.min(a.length, b.length);
  let length = 0;
  while (length < limit && a[a.length - 1 - length] === b[b.length - 1 - length]) length++;
  return length;
}

/** Calls `visit` with a rolling hash of the stretches of `length` bytes; if `isSparse`, of those that the hash picks. */
function eachHash(
  bytes: Uint8Array,
  length: number,
  isSparse: boolean,
  visit: (hash: number, at: number) => void,
): void {
  let [hash, leaving] = [0, 1];
  for (let index = 0; index < length; index++) {
    hash = (Math.imul(hash, MULTIPLIER) + (bytes[index] ?? 0)) | 0;
    leaving = Math.imul(leaving, MULTIPLIER);
  }
  const picked = isSparse ? SPARSE_STEP - 1 : 0;
  for (let at = 0; at + length <= bytes.length; at++) {
    const mixed = Math.imul(hash, 0x9e3779b1);
    if (((mixed >>> 28) & picked) === 0) visit(mixed >>> 4, at);
    hash = (Math.imul(hash, MULTIPLIER) + (bytes[at + length] ?? 0) - Math.imul(leaving, bytes[at] ?? 0)) | 0;
  }
}

interface Anchor {
  readonly a: number;
  readonly b: number;
}

/** The first common stretch at the same index of both. */
function anchorInStep(a: Uint8Array, b: Uint8Array, length: number): Anchor | undefined {
  for (let at = 0, run = 0, end = Math.min(a.length, b.length); at < end; at++) {
    run = a[at] === b[at] ? run + 1 : 0;
    if (run === length) return { a: at + 1 - length, b: at + 1 - length };
  }
  return undefined;
}

function anchorWithin(a: Uint8Array, b: Uint8Array, length: number): Anchor | undefined {
  const isSparse = Math.max(a.length, b.length) > DENSE_BYTES + length;
  const slots = 2 ** Math.ceil(Math.log2(1 + (2 * b.length) / (isSparse ? SPARSE_STEP : 1)));
  const [places, hashes] = [new Int32Array(slots).fill(-1), new Int32Array(slots)];
  eachHash(b, length, isSparse, (hash, at) => {
    const slot = hash & (slots - 1);
    if (places[slot] !== -1) return;
    places[slot] = at;
    hashes[slot] = hash;
  });
  let best = anchorInStep(a, b, length);
  let distance = best?.a ?? Infinity;
  eachHash(a, length, isSparse, (hash, at) => {
    const other = places[hash & (slots - 1)] ?? -1;
    if (other < 0 || hashes[hash & (slots - 1)] !== hash || Math.max(at, other) >= distance) return;
    if (commonPrefix(a.subarray(at, at + length), b.subarray(other)) < length) return;
    best = { a: at, b: other };
    distance = Math.max(at, other);
  });
  return best;
}

/** The nearest place at which both have `length` bytes in common. Its cost follows its distance. */
export function nearestAnchor(a: Uint8Array, b: Uint8Array, length: number): Anchor | undefined {
  if (Math.min(a.length, b.length) < length) return undefined;
  for (let reach = 2 * length; ; reach *= 8) {
    const anchor = anchorWithin(a.subarray(0, reach), b.subarray(0, reach), length);
    if (anchor || reach >= Math.max(a.length, b.length)) return anchor;
  }
}

/** Reports each run of bytes that differ at the same index. Both must be equally long. */
export function compareInStep(a: Uint8Array, b: Uint8Array, report: Report): void {
  for (let at = commonPrefix(a, b); at < a.length; at++) {
    if (a[at] === b[at]) continue;
    const from = at;
    while (at < a.length && a[at] !== b[at]) at++;
    report(from, at, from, at);
  }
}

/** The share of bytes that are the same at the same index. */
export function shareInStep(a: Uint8Array, b: Uint8Array): number {
  let same = 0;
  for (let at = 0; at < a.length; at++) if (a[at] === b[at]) same++;
  return same / a.length;
}

/** `level` is the index of the longest anchor that is still worth looking for. */
export function align(wholeA: Uint8Array, wholeB: Uint8Array, level: number, report: Report): void {
  const prefix = commonPrefix(wholeA, wholeB);
  const suffix = commonSuffix(wholeA.subarray(prefix), wholeB.subarray(prefix));
  let [atA, atB] = [prefix, prefix];
  const [endA, endB] = [wholeA.length - suffix, wholeB.length - suffix];
  const shifted: Report = (fromA, toA, fromB, toB) => report(atA + fromA, atA + toA, atB + fromB, atB + toB);
  const length = ANCHOR_BYTES[level];

  while (atA < endA || atB < endB) {
    const [a, b] = [wholeA.subarray(atA, endA), wholeB.subarray(atB, endB)];
    const isLast = level >= ANCHOR_BYTES.length - 1 && atA === prefix;
    if (isLast && a.length === b.length && shareInStep(a, b) >= 0.5) return compareInStep(a, b, shifted);
    if (length === undefined) return shifted(0, a.length, 0, b.length);
    const anchor = nearestAnchor(a, b, length) ?? { a: a.length, b: b.length };
    align(a.subarray(0, anchor.a), b.subarray(0, anchor.b), level + 1, shifted);
    const same = commonPrefix(a.subarray(anchor.a), b.subarray(anchor.b));
    atA += anchor.a + same;
    atB += anchor.b + same;
  }
}
