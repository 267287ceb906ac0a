/** Closures that read one stored value. Reading outside the view throws a `RangeError`. */
import { readBytes, readInteger } from "../../bytes/bits";
import { decodeFloat, FLOAT_FORMATS } from "../../bytes/float";
import type { Integer } from "../../bytes/integer";
import type { Order } from "../../bytes/order";
import { memorySource } from "../../bytes/source";
import { decodeVarint, type VarintFormat } from "../../bytes/varint";
import type { FloatType, IntType } from "../../layout/model";
import { isAscii, keepsAscii, shortAsciiIn } from "../../text/ascii";
import type { Encoding } from "../../text/encoding";
import { orderFor } from "../numbers";
import { UNSKIMMABLE, type Load, type Step } from "./sequence";

function bytesIn(view: DataView, at: number, length: number): Uint8Array {
  if (length < 0 || at + length > view.byteLength) throw UNSKIMMABLE;
  return new Uint8Array(view.buffer, view.byteOffset + at, length);
}

function covering(view: DataView, at: number, position: number, bits: number) {
  return memorySource(bytesIn(view, at, Math.ceil((position + bits) / 8)));
}

/** `position` is in bits of the segment. */
export function integerLoad(type: IntType, position: number, inForce: Order): Load<Integer> {
  const { bits, signed } = type;
  const order = orderFor(type, inForce);
  const little = order.endian === "little";
  const offset = Math.floor(position / 8);
  const skipped = position % 8;
  if (skipped === 0 && bits === 8) {
    return signed ? (view, at) => view.getInt8(at + offset) : (view, at) => view.getUint8(at + offset);
  }
  if (skipped === 0 && bits === 16) {
    return signed
      ? (view, at) => view.getInt16(at + offset, little)
      : (view, at) => view.getUint16(at + offset, little);
  }
  if (skipped === 0 && bits === 32) {
    return signed
      ? (view, at) => view.getInt32(at + offset, little)
      : (view, at) => view.getUint32(at + offset, little);
  }
  if (!signed && skipped + bits <= 8) {
    const shift = order.bitOrder === "msb" ? 8 - skipped - bits : skipped;
    return (view, at) => (view.getUint8(at + offset) >> shift) & ((1 << bits) - 1);
  }
  const general: Load<Integer> = (view, at) =>
    readInteger(covering(view, at + offset, skipped, bits), skipped, bits, signed, order);
  if (skipped !== 0 || bits !== 64) return general;
  const [low, high] = little ? [offset, offset + 4] : [offset + 4, offset];
  return (view, at) => {
    const top = signed ? view.getInt32(at + high, little) : view.getUint32(at + high, little);
    const value = top * 2 ** 32 + view.getUint32(at + low, little);
    return Number.isSafeInteger(value) ? value : general(view, at);
  };
}

export function narrowLoad(load: Load<Integer>): Load {
  return (view, at) => {
    const value = load(view, at);
    if (typeof value === "bigint") throw UNSKIMMABLE;
    return value;
  };
}

export function floatLoad({ format, endian: pinned }: FloatType, position: number, order: Order): Load {
  const endian = pinned ?? order.endian;
  const little = endian === "little";
  const offset = position / 8;
  if (position % 8 === 0 && format === "f32") return (view, at) => view.getFloat32(at + offset, little);
  if (position % 8 === 0 && format === "f64") return (view, at) => view.getFloat64(at + offset, little);
  const { bytes } = FLOAT_FORMATS[format];
  return (view, at) =>
    decodeFloat(readBytes(covering(view, at, position, bytes * 8), position, bytes, order.bitOrder), format, endian);
}

/** The length of a variable-length integer of up to 8 bytes. */
export function varintLength(offset: number): Load {
  return (view, at) => {
    for (let length = 1; length <= 8; length++) if (view.getUint8(at + offset + length - 1) < 0x80) return length;
    throw UNSKIMMABLE;
  };
}

export function varintLoad(format: VarintFormat, offset: number): Load<Integer> {
  const length = varintLength(offset);
  const small = format === "sleb128" ? 0x40 : 0x80;
  return (view, at) => {
    const first = view.getUint8(at + offset);
    return first < small ? first : (decodeVarint(bytesIn(view, at + offset, length(view, at)), format)?.value ?? 0);
  };
}

/** The length of single bytes up to and with a terminator. */
export function terminatedLength(terminator: number, offset: number): Load {
  return (view, at) => {
    let length = 0;
    while (view.getUint8(at + offset + length++) !== terminator);
    return length;
  };
}

export function lengthBeforeNul(offset: number, size: Load): Load {
  return (view, at) => {
    const stored = size(view, at);
    let length = 0;
    while (length < stored && view.getUint8(at + offset + length) !== 0) length++;
    return length;
  };
}

export function bytesLoad(offset: number, length: Load): Load<Uint8Array> {
  return (view, at) => bytesIn(view, at + offset, length(view, at));
}

export function textLoad(offset: number, size: Load, encoding: Encoding): Load<string> {
  const mayBeAscii = keepsAscii(encoding);
  return (view, at) => {
    const length = size(view, at);
    const ascii = mayBeAscii ? shortAsciiIn(view, at + offset, length) : undefined;
    return ascii ?? encoding.decode(bytesIn(view, at + offset, length)).text;
  };
}

/** Gives up on an element whose text is invalid. */
export function textCheck(offset: number, size: Load, encoding: Encoding): Step {
  const mayBeAscii = keepsAscii(encoding);
  return (view, at) => {
    const length = size(view, at);
    if (mayBeAscii && isAscii(view, at + offset, length)) return at;
    if (encoding.decode(bytesIn(view, at + offset, length)).invalidAt !== undefined) throw UNSKIMMABLE;
    return at;
  };
}
