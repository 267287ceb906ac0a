import type { Key } from "./tally";

function isBefore(a: Key | null | undefined, b: Key | null | undefined, isDescending: boolean): boolean {
  const [isALast, isBLast] = [
    a === null || a === undefined || Number.isNaN(a),
    b === null || b === undefined || Number.isNaN(b),
  ];
  if (isALast || isBLast || a === null || a === undefined || b === null || b === undefined) return !isALast;
  if ((typeof a === "string") !== (typeof b === "string")) return typeof b === "string";
  return isDescending ? a > b : a < b;
}

/**
 * The places of the keys in sorted order, by a stable merge sort; absent values and NaN come last either way. It
 * yields its progress often, so that it can share the worker and be cancelled.
 */
export function* sortedPlaces(keys: readonly (Key | null)[], isDescending: boolean): Generator<number, Uint32Array> {
  const { length } = keys;
  const passes = Math.ceil(Math.log2(length));
  let [from, to] = [new Uint32Array(length).map((_, place) => place), new Uint32Array(length)];
  for (let run = 1, pass = 0; run < length; run *= 2, pass++) {
    for (let at = 0, left = 0, right = 0, middle = 0, end = 0; at < length; at++) {
      if (at === end)
        [left, right, middle, end] = [at, at + run, Math.min(at + run, length), Math.min(at + 2 * run, length)];
      const takesRight =
        left >= middle || (right < end && isBefore(keys[from[right] ?? 0], keys[from[left] ?? 0], isDescending));
      to[at] = from[takesRight ? right++ : left++] ?? 0;
      if (at % 65_536 === 65_535) yield (pass + at / length) / passes;
    }
    [from, to] = [to, from];
  }
  return from;
}
