import { exact, type Integer } from "./integer";

export type VarintFormat = "uleb128" | "sleb128" | "vlq" | "sqlite_varint" | "ber_length";

/** Enough for 512 bits. */
export const MAX_VARINT_BYTES = 74;

const SQLITE_BYTES = 9;

/** ASN.1's length: one byte below 128, or else 128 plus a count, then that many bytes with the high one first. */
function decodeBerLength(bytes: Uint8Array): { value: Integer; length: number } | undefined {
  const [first] = bytes;
  if (first === undefined) return undefined;
  if (first < 0x80) return { value: first, length: 1 };
  const length = 1 + first - 0x80;
  if (length > Math.min(bytes.length, MAX_VARINT_BYTES)) return undefined;
  return { value: exact(bytes.subarray(1, length).reduce((value, byte) => (value << 8n) | BigInt(byte), 0n)), length };
}

function encodeBerLength(value: bigint, minLength: number): Uint8Array {
  if (value < 0x80n && minLength <= 1) return Uint8Array.of(Number(value));
  const count = Math.max(minLength - 1, Math.ceil(value.toString(16).length / 2));
  const byteAt = (at: number) => Number((value >> BigInt(8 * (count - at))) & 0xffn);
  return Uint8Array.from({ length: 1 + count }, (_, at) => (at === 0 ? 0x80 + count : byteAt(at)));
}

/** Undefined where the bytes end, or the limit is met, before the integer does. */
export function decodeVarint(bytes: Uint8Array, format: VarintFormat): { value: Integer; length: number } | undefined {
  if (format === "ber_length") return decodeBerLength(bytes);
  const lowFirst = format === "uleb128" || format === "sleb128";
  let value = 0n;
  for (let at = 0; at < Math.min(bytes.length, MAX_VARINT_BYTES); at++) {
    const byte = bytes[at] ?? 0;
    if (at === 0 && byte < 0x40) return { value: byte, length: 1 };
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
