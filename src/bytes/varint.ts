import { exact, type Integer } from "./integer";

export type VarintFormat = "uleb128" | "sleb128" | "vlq" | "sqlite_varint";

/** Enough for 512 bits. */
export const MAX_VARINT_BYTES = 74;

const SQLITE_BYTES = 9;

/** Undefined where the bytes end, or the limit is met, before the integer does. */
export function decodeVarint(bytes: Uint8Array, format: VarintFormat): { value: Integer; length: number } | undefined {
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
