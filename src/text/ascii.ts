/** Quick ways with ASCII, which most of the text in records is. */
import type { Encoding } from "./encoding";

/** Up to this length, making a string from its codes is faster than a call to `TextDecoder`. */
const SHORT_BYTES = 64;
/** A list of each length, so that a string is made in one step and leaves no garbage. */
const CODES = Array.from({ length: SHORT_BYTES + 1 }, (_, length) => Array.from({ length }, () => 0));
const EVERY_BYTE = Uint8Array.from({ length: 128 }, (_, byte) => byte);
const EVERY_CHARACTER = String.fromCharCode(...EVERY_BYTE);

const verdicts = new WeakMap<Encoding, boolean>();

/** Whether bytes that are all below 80 mean in this encoding what they do in ASCII. */
export function keepsAscii(encoding: Encoding): boolean {
  const verdict = verdicts.get(encoding) ?? encoding.decode(EVERY_BYTE).text === EVERY_CHARACTER;
  verdicts.set(encoding, verdict);
  return verdict;
}

export function isAscii(view: DataView, at: number, length: number): boolean {
  let all = 0;
  for (let index = 0; index < length; index++) all |= view.getUint8(at + index);
  return all < 0x80;
}

/** Undefined where the bytes are many, or not all ASCII. */
export function shortAsciiIn(view: DataView, at: number, length: number): string | undefined {
  const codes = length <= SHORT_BYTES ? CODES[length] : undefined;
  if (!codes) return undefined;
  let all = 0;
  for (let index = 0; index < length; index++) all |= codes[index] = view.getUint8(at + index);
  return all < 0x80 ? String.fromCharCode.apply(null, codes) : undefined;
}
