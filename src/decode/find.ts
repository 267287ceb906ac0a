import type { ByteRange } from "./node";
import { byteLength, bytesOf, search } from "./stream";

function standsAt(bytes: Uint8Array, needle: Uint8Array, at: number): boolean {
  return needle.every((byte, index) => bytes[at + index] === byte);
}

/** The offset of the needle's first match in the range, counted from the start of its space; -1 if there is none. */
export function findFirst(range: ByteRange, needle: Uint8Array): number {
  const hit = search(range, `first ${needle.join()}`, needle.length, (bytes) => {
    for (let at = 0; at + needle.length <= bytes.length; at++) {
      if (bytes[at] === needle[0] && standsAt(bytes, needle, at)) return at;
    }
    return -1;
  });
  return hit < 0 ? -1 : Math.floor(range.start / 8) + hit;
}

export function findLast(range: ByteRange, needle: Uint8Array): number {
  const bytes = bytesOf(range);
  for (let at = byteLength(range) - needle.length; at >= 0; at--) {
    if (bytes[at] === needle[0] && standsAt(bytes, needle, at)) return Math.floor(range.start / 8) + at;
  }
  return -1;
}
