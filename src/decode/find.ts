import type { ByteRange, Value } from "./node";
import { bytesOf, search } from "./stream";
import { integerIn, is, toRange } from "./values";

export interface Needles {
  readonly key: string;
  readonly longest: number;
  standsAt(bytes: Uint8Array, at: number): boolean;
}

/** A list of texts or of bytes is several needles; a list of integers is the bytes of one. */
export function needlesIn(value: Value): Needles {
  const isSeveral = is(value, "list") && value.items.some((item) => integerIn(item) === undefined);
  const needles = (isSeveral ? value.items : [value]).map((needle) => bytesOf(toRange(needle)));
  const isFirst = new Uint8Array(256);
  for (const [first] of needles) if (first !== undefined) isFirst[first] = 1;
  const matchesAt = (bytes: Uint8Array, at: number) =>
    needles.some((needle) => needle.every((byte, index) => bytes[at + index] === byte));
  return {
    key: `first ${needles.join(";")}`,
    longest: Math.max(...needles.map(({ length }) => length)),
    standsAt: (bytes, at) => isFirst[bytes[at] ?? 0] === 1 && matchesAt(bytes, at),
  };
}

/** The offset of the first match of any needle, counted from the start of the range's space; -1 if there is none. */
export function findFirst(range: ByteRange, { key, longest, standsAt }: Needles): number {
  const hit = search(range, key, longest, (bytes) => {
    for (let at = 0; at < bytes.length; at++) if (standsAt(bytes, at)) return at;
    return -1;
  });
  return hit < 0 ? -1 : Math.floor(range.start / 8) + hit;
}

export function findLast(range: ByteRange, { standsAt }: Needles): number {
  const bytes = bytesOf(range);
  for (let at = bytes.length - 1; at >= 0; at--) if (standsAt(bytes, at)) return Math.floor(range.start / 8) + at;
  return -1;
}
