/** Changes to ranges of bits, and how they become splices of bytes. */
import { bitsAt, writeBits } from "../../bytes/bits";
import type { BitOrder } from "../../bytes/order";
import { joinBytes, type ByteSource } from "../../bytes/source";
import { spliceBytes, type Splice } from "../../document/change";
import { EditRefused } from "../request";

/** The most that one edit builds, copies or shifts by bits. */
export const MAX_WRITTEN_BYTES = 256 * 2 ** 20;

/** The first `length` bits of `bytes`, in a bit order. */
export interface Bits {
  readonly bytes: Uint8Array;
  readonly length: number;
  readonly bitOrder: BitOrder;
}

/** Replaces the bits from `start` to `end`. */
export interface Patch {
  readonly start: number;
  readonly end: number;
  readonly content: Bits;
}

export function wholeBytes(bytes: Uint8Array, bitOrder: BitOrder): Bits {
  return { bytes, length: bytes.length * 8, bitOrder };
}

export function zeroBits(length: number, bitOrder: BitOrder): Bits {
  if (length > MAX_WRITTEN_BYTES * 8) throw tooMuch();
  return { bytes: new Uint8Array(Math.ceil(length / 8)), length, bitOrder };
}

export function tooMuch(): EditRefused {
  return new EditRefused("", `the edit would write more than the limit of ${MAX_WRITTEN_BYTES / 2 ** 20} MiB`);
}

export function growthOf({ start, end, content }: Patch): number {
  return content.length - (end - start);
}

export function copyBits(target: Uint8Array, to: number, { bytes, length, bitOrder }: Bits, from = 0): void {
  let done = 0;
  if (to % 8 === 0 && from % 8 === 0) {
    done = length - (length % 8);
    target.set(bytes.subarray(from / 8, (from + done) / 8), to / 8);
  }
  for (; done < length; done += 48) {
    const count = Math.min(48, length - done);
    writeBits(target, to + done, count, bitsAt(bytes, from + done, count, bitOrder), bitOrder);
  }
}

export function bitsOf(source: ByteSource, start: number, end: number, bitOrder: BitOrder): Bits {
  const bits = zeroBits(end - start, bitOrder);
  const first = Math.floor(start / 8);
  copyBits(bits.bytes, 0, { ...bits, bytes: source.read(first, Math.ceil(end / 8) - first) }, start % 8);
  return bits;
}

export function joinBits(parts: readonly Bits[], bitOrder: BitOrder): Bits {
  if (parts.every(({ length }) => length % 8 === 0))
    return wholeBytes(joinBytes(parts.map(({ bytes }) => bytes)), bitOrder);
  const joined = zeroBits(
    parts.reduce((sum, { length }) => sum + length, 0),
    bitOrder,
  );
  parts.reduce((at, part) => (copyBits(joined.bytes, at, part), at + part.length), 0);
  return joined;
}

/** A range of the source with patches, which lie in order inside it, applied. */
export function patchedBits(
  source: ByteSource,
  start: number,
  end: number,
  patches: readonly Patch[],
  bitOrder: BitOrder,
): Bits {
  const parts: Bits[] = [];
  let at = start;
  for (const patch of patches) {
    parts.push(bitsOf(source, at, patch.start, patch.content.bitOrder), patch.content);
    at = patch.end;
  }
  return joinBits([...parts, bitsOf(source, at, end, patches.at(-1)?.content.bitOrder ?? bitOrder)], bitOrder);
}

/** A long value that changes in one place is replaced only there. */
function trimmed(source: ByteSource, from: number, to: number, bytes: Uint8Array): Splice[] {
  const SHORT_BYTES = 16;
  const old = bytes.length > 0 ? source.read(from, Math.min(to - from, bytes.length)) : bytes;
  let head = 0;
  while (head < old.length && old[head] === bytes[head]) head++;
  if (head === bytes.length && head === to - from) return [];
  if (old.length <= SHORT_BYTES) return [spliceBytes(from, to, bytes)];
  const oldEnd = source.read(to - (old.length - head), old.length - head);
  let tail = 0;
  while (tail < oldEnd.length && oldEnd[oldEnd.length - 1 - tail] === bytes[bytes.length - 1 - tail]) tail++;
  return [spliceBytes(from + head, to - tail, bytes.slice(head, bytes.length - tail))];
}

/** The patches are in order, apart, and together grow by whole bytes. The splices run from the last to the first. */
export function splicesOf(source: ByteSource, patches: readonly Patch[]): Splice[] {
  const splices: Splice[] = [];
  let run: Patch[] = [];
  let growth = 0;
  patches.forEach((patch, index) => {
    run.push(patch);
    growth += growthOf(patch);
    const to = Math.ceil(patch.end / 8);
    const next = patches[index + 1];
    if (next && (growth % 8 !== 0 || next.start < to * 8)) return;
    if (growth % 8 !== 0) throw new EditRefused("", "the edit would leave part of a byte over");
    const from = Math.floor((run[0] ?? patch).start / 8);
    const isWhole =
      run.length === 1 &&
      patch.start % 8 === 0 &&
      patch.end % 8 === 0 &&
      patch.content.bytes.length * 8 === patch.content.length;
    const bits = isWhole ? patch.content : patchedBits(source, from * 8, to * 8, run, patch.content.bitOrder);
    splices.push(...trimmed(source, from, to, bits.bytes));
    run = [];
  });
  return splices.reverse();
}
