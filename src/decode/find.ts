import type { ByteRange, Value } from "./node";
import { bytesOf, search } from "./stream";
import { integerIn, is, toRange } from "./values";

/** A list of texts or of bytes is several needles; a list of integers is the bytes of one. */
export function needlesIn(value: Value): Uint8Array[] {
  const isSeveral = is(value, "list") && value.items.some((item) => integerIn(item) === undefined);
  return (isSeveral ? value.items : [value]).map((needle) => bytesOf(toRange(needle)));
}

function matcher(needles: readonly Uint8Array[]): (bytes: Uint8Array, at: number) => boolean {
  const isFirst = new Uint8Array(256);
  for (const [first] of needles) if (first !== undefined) isFirst[first] = 1;
  return (bytes, at) =>
    isFirst[bytes[at] ?? 0] === 1 &&
    needles.some((needle) => needle.every((byte, index) => bytes[at + index] === byte));
}

/** The offset of the first match of any needle, counted from the start of the range's space; -1 if there is none. */
export function findFirst(range: ByteRange, needles: readonly Uint8Array[]): number {
  const standsAt = matcher(needles);
  const longest = Math.max(...needles.map(({ length }) => length));
  const hit = search(range, `first ${needles.join(";")}`, longest, (bytes) => {
    for (let at = 0; at < bytes.length; at++) if (standsAt(bytes, at)) return at;
    return -1;
  });
  return hit < 0 ? -1 : Math.floor(range.start / 8) + hit;
}

export function findLast(range: ByteRange, needles: readonly Uint8Array[]): number {
  const standsAt = matcher(needles);
  const bytes = bytesOf(range);
  for (let at = bytes.length - 1; at >= 0; at--) if (standsAt(bytes, at)) return Math.floor(range.start / 8) + at;
  return -1;
}
