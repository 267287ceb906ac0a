/** Integers and bytes at any bit position. A type of whole bytes follows the byte order; others the bit order alone. */
import { exact, type Integer } from "./integer";
import type { BitOrder, Order } from "./order";
import { memorySource, type ByteSource } from "./source";

const SAFE_BITS = 53;

/** Up to 53 bits as an unsigned number. */
export function bitsAt(bytes: Uint8Array, position: number, bits: number, bitOrder: BitOrder): number {
  let value = 0;
  let scale = 1;
  let at = Math.floor(position / 8);
  for (let used = position % 8, left = bits; left > 0; used = 0) {
    const take = Math.min(8 - used, left);
    const part = ((bytes[at++] ?? 0) >> (bitOrder === "msb" ? 8 - used - take : used)) & ((1 << take) - 1);
    if (bitOrder === "msb") value = value * (1 << take) + part;
    else value += part * scale;
    scale *= 1 << take;
    left -= take;
  }
  return value;
}

function covering(source: ByteSource, position: number, bits: number): Uint8Array {
  return source.read(Math.floor(position / 8), Math.ceil(((position % 8) + bits) / 8));
}

/** Bytes that need not start on a byte border. */
export function readBytes(source: ByteSource, position: number, length: number, bitOrder: BitOrder): Uint8Array {
  const bytes = covering(source, position, length * 8);
  const shift = position % 8;
  return shift === 0 ? bytes : Uint8Array.from({ length }, (_, at) => bitsAt(bytes, shift + at * 8, 8, bitOrder));
}

function wideBitsAt(bytes: Uint8Array, position: number, bits: number, bitOrder: BitOrder): bigint {
  if (bits <= SAFE_BITS) return BigInt(bitsAt(bytes, position, bits, bitOrder));
  const head = Math.floor(bits / 2);
  const first = wideBitsAt(bytes, position, head, bitOrder);
  const second = wideBitsAt(bytes, position + head, bits - head, bitOrder);
  return bitOrder === "msb" ? (first << BigInt(bits - head)) | second : first | (second << BigInt(head));
}

/** Up to 6 bytes as an unsigned number. */
function wholeBytesAt(bytes: Uint8Array, position: number, length: number, { endian, bitOrder }: Order): number {
  const first = Math.floor(position / 8);
  const isAligned = first * 8 === position;
  let value = 0;
  for (let index = 0; index < length; index++) {
    const at = endian === "big" ? index : length - 1 - index;
    value = value * 256 + (isAligned ? (bytes[first + at] ?? 0) : bitsAt(bytes, position + at * 8, 8, bitOrder));
  }
  return value;
}

const SPANS = Array.from({ length: SAFE_BITS + 1 }, (_, bits) => 2 ** bits);

/** `position` counts bits from the start of `bytes`. Up to 53 bits, nothing is allocated. */
export function integerAt(bytes: Uint8Array, position: number, bits: number, signed: boolean, order: Order): Integer {
  const isWhole = bits % 8 === 0;
  if (bits <= SAFE_BITS) {
    const value = isWhole
      ? wholeBytesAt(bytes, position, bits / 8, order)
      : bitsAt(bytes, position, bits, order.bitOrder);
    return signed && value * 2 >= (SPANS[bits] ?? 0) ? value - (SPANS[bits] ?? 0) : value;
  }
  const direction = order.endian === "big" ? "msb" : "lsb";
  const value = isWhole
    ? wideBitsAt(readBytes(memorySource(bytes), position, bits / 8, order.bitOrder), 0, bits, direction)
    : wideBitsAt(bytes, position, bits, order.bitOrder);
  return exact(signed ? BigInt.asIntN(bits, value) : value);
}

export function readInteger(
  source: ByteSource,
  position: number,
  bits: number,
  signed: boolean,
  order: Order,
): Integer {
  return integerAt(covering(source, position, bits), position % 8, bits, signed, order);
}

/** Writes the low `bits` of a value, and leaves every other bit of the target as it was. */
export function writeBits(target: Uint8Array, position: number, bits: number, value: Integer, order: BitOrder): void {
  const pattern = BigInt(value);
  let at = Math.floor(position / 8);
  for (let used = position % 8, done = 0; done < bits; used = 0, at++) {
    const take = Math.min(8 - used, bits - done);
    const part = Number(BigInt.asUintN(take, pattern >> BigInt(order === "msb" ? bits - done - take : done)));
    const shift = order === "msb" ? 8 - used - take : used;
    target[at] = ((target[at] ?? 0) & ~(((1 << take) - 1) << shift)) | (part << shift);
    done += take;
  }
}

function writeBytes(target: Uint8Array, position: number, bytes: Uint8Array, bitOrder: BitOrder): void {
  if (position % 8 === 0) target.set(bytes, position / 8);
  else bytes.forEach((byte, at) => writeBits(target, position + at * 8, 8, byte, bitOrder));
}

/** The inverse of `readInteger`. The caller has checked that the value fits. */
export function writeInteger(target: Uint8Array, position: number, bits: number, value: Integer, order: Order): void {
  if (bits % 8 !== 0) return writeBits(target, position, bits, value, order.bitOrder);
  const bytes = new Uint8Array(bits / 8);
  writeBits(bytes, 0, bits, value, order.endian === "big" ? "msb" : "lsb");
  writeBytes(target, position, bytes, order.bitOrder);
}
