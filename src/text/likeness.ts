import { markedEncoding } from "./mark";

/** Enough of a file's start to judge by. */
export const GLANCE_BYTES = 4096;
/** Fewer bytes may lack controls by chance. */
const SHORTEST = 32;
const SPACING = new Set([0x09, 0x0a, 0x0c, 0x0d, 0x20]);
const ESCAPE = 0x1b;

/** A quick judgement that loads no tables: a byte-order mark, or words or lines with no controls among them. */
export function looksLikeText(start: Uint8Array): boolean {
  if (markedEncoding(start)) return true;
  const isControl = (byte: number) => byte < 0x20 && byte !== ESCAPE && !SPACING.has(byte);
  return start.length >= SHORTEST && start.some((byte) => SPACING.has(byte)) && !start.some(isControl);
}
