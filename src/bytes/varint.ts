import { integerAt } from "./bits";
import { exact, type Integer } from "./integer";

export type VarintFormat = "uleb128" | "sleb128" | "vlq" | "sqlite_varint" | "ber_length";

/** Enough for 512 bits. */
export const MAX_VARINT_BYTES = 74;

const SQLITE_BYTES = 9;
const HIGH_FIRST = { endian: "big", bitOrder: "msb" } as const;
/** So many groups of 7 bits fit a number. */
const SAFE_GROUPS = 7;

interface Varint {
  readonly value: Integer;
  readonly length: number;
}

/** ASN.1's length: one byte below 128, or else 128 plus a count, then that many bytes with the high one first. */
function decodeBerLength(bytes: Uint8Array, from: number, to: number): Varint | undefined {
  if (from >= to) return undefined;
  const first = bytes[from] ?? 0;
  if (first < 0x80) return { value: first, length: 1 };
  const length = 1 + first - 0x80;
  if (length > Math.min(to - from, MAX_VARINT_BYTES)) return undefined;
  return { value: integerAt(bytes, (from + 1) * 8, (length - 1) * 8, false, HIGH_FIRST), length };
}

function encodeBerLength(value: bigint, minLength: number): Uint8Array {
  if (value < 0x80n && minLength <= 1) return Uint8Array.of(Number(value));
  const count = Math.max(minLength - 1, Math.ceil(value.toString(16).length / 2));
  const byteAt = (at: number) => Number((value >> BigInt(8 * (count - at))) & 0xffn);
  return Uint8Array.from({ length: 1 + count }, (_, at) => (at === 0 ? 0x80 + count : byteAt(at)));
}

function decodeWide(bytes: Uint8Array, format: VarintFormat): Varint | undefined {
  const lowFirst = format === "uleb128" || format === "sleb128";
  let value = 0n;
  for (let at = 0; at < Math.min(bytes.length, MAX_VARINT_BYTES); at++) {
    const byte = bytes[at] ?? 0;
    if (format === "sqlite_varint" && at === SQLITE_BYTES - 1) {
      return { value: exact(BigInt.asIntN(64, (value << 8n) | BigInt(byte))), length: SQLITE_BYTES };
    }
    const group = BigInt(byte & 0x7f);
    value = lowFirst ? value | (group << BigInt(7 * at)) : (value << 7n) | group;
    if (byte < 0x80) {
      return { value: exact(format === "sleb128" ? BigInt.asIntN(7 * (at + 1), value) : value), length: at + 1 };
    }
  }
  return undefined;
}

/** The integer that starts at `from`. Undefined where the bytes end, or the limit is met, before it does. */
export function decodeVarint(bytes: Uint8Array, format: VarintFormat, from = 0, to = bytes.length): Varint | undefined {
  if (format === "ber_length") return decodeBerLength(bytes, from, to);
  const lowFirst = format === "uleb128" || format === "sleb128";
  let value = 0;
  let scale = 1;
  for (let at = from; at < to && at < from + SAFE_GROUPS; at++) {
    const byte = bytes[at] ?? 0;
    value = lowFirst ? value + (byte & 0x7f) * scale : value * 128 + (byte & 0x7f);
    scale *= 128;
    if (byte < 0x80)
      return { value: format === "sleb128" && byte >= 0x40 ? value - scale : value, length: at + 1 - from };
  }
  return decodeWide(bytes.subarray(from, to), format);
}

export function varintRange(format: VarintFormat): { min: bigint; max: bigint } {
  if (format === "sqlite_varint") return { min: -(1n << 63n), max: (1n << 63n) - 1n };
  return format === "sleb128" ? { min: -(1n << 511n), max: (1n << 511n) - 1n } : { min: 0n, max: (1n << 512n) - 1n };
}

/** In as few bytes as hold the value, but no fewer than `minLength`. The value must lie in `varintRange`. */
export function encodeVarint(integer: Integer, format: VarintFormat, minLength = 1): Uint8Array {
  if (format === "ber_length") return encodeBerLength(BigInt(integer), minLength);
  const value = format === "sqlite_varint" ? BigInt.asUintN(64, BigInt(integer)) : BigInt(integer);
  const wrap = format === "sleb128" ? BigInt.asIntN : BigInt.asUintN;
  let length = minLength;
  while (wrap(7 * length, value) !== value) length++;
  if (format === "sqlite_varint" && length >= SQLITE_BYTES) {
    const head = encodeVarint(value >> 8n, "vlq", SQLITE_BYTES - 1).map((byte) => byte | 0x80);
    return Uint8Array.of(...head, Number(value & 0xffn));
  }
  const lowFirst = format === "uleb128" || format === "sleb128";
  return Uint8Array.from({ length }, (_, at) => {
    const group = Number((value >> BigInt(7 * (lowFirst ? at : length - 1 - at))) & 0x7fn);
    return at < length - 1 ? group | 0x80 : group;
  });
}
