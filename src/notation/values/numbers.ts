import {
  decodeFloat,
  encodeFloat,
  FLOAT_FORMATS,
  floatParts,
  formatFloat,
  parseDecimal,
  roundFloat,
  type FloatFormat,
} from "../../bytes/float";
import { integerRange } from "../../bytes/integer";
import { decodeVarint, encodeVarint, varintRange, type VarintFormat } from "../../bytes/varint";
import { bytesOf, fixedType, hexDigits, typedInteger, unsignedOf, type ValueType } from "./type";

export function integer(bits: number, signed: boolean): ValueType {
  return fixedType({
    name: `${signed ? "i" : "u"}${bits}`,
    description: `${signed ? "Signed" : "Unsigned"} integer of ${bits} bits`,
    byteLength: bits / 8,
    show: (pattern) => ({
      text: String(signed ? BigInt.asIntN(bits, pattern) : pattern),
      detail: `0x${hexDigits(pattern, bits / 4)}`,
    }),
    parse: (text) => typedInteger(text, integerRange(bits, signed)),
  });
}

export function float(format: FloatFormat): ValueType {
  const byteLength = FLOAT_FORMATS[format].bytes;
  return fixedType({
    name: format,
    description: `Floating-point number of ${byteLength * 8} bits`,
    byteLength,
    show: (pattern) => ({ text: formatFloat(decodeFloat(bytesOf(pattern, byteLength, "big"), format, "big"), format) }),
    parse(text) {
      const value = parseDecimal(text);
      if (value === undefined) throw new Error("Type a number, such as 1.5, -2e-3, inf or nan");
      if (/\d/.test(text) && !Number.isFinite(roundFloat(value, format)))
        throw new Error(`That is too large for ${format}`);
      return unsignedOf(encodeFloat(value, format, "big"), "big");
    },
  });
}

export function floatFields(format: FloatFormat): ValueType {
  const { bytes: byteLength, exponentBits, mantissaBits } = FLOAT_FORMATS[format];
  const bias = 2 ** (exponentBits - 1) - 1;
  return fixedType({
    name: `${format} parts`,
    description: `Sign, stored exponent (its bias is ${bias}) and mantissa`,
    byteLength,
    show(pattern) {
      const { negative, exponent, mantissa } = floatParts(bytesOf(pattern, byteLength, "big"), format, "big");
      const sign = negative ? "-" : "+";
      const significand = (exponent === 0 ? 0 : 1) + Number(mantissa) / 2 ** mantissaBits;
      return {
        text: `${sign} ${exponent} 0x${hexDigits(mantissa, Math.ceil(mantissaBits / 4))}`,
        detail: exponent > 2 * bias ? undefined : `${sign}${significand} × 2^${Math.max(exponent, 1) - bias}`,
      };
    },
    parse(text) {
      const [, sign, exponent, mantissa] = /^\s*([+-])\s*(\w+)\s+(\w+)\s*$/.exec(text) ?? [];
      if (!exponent || !mantissa) throw new Error(`Type a sign, an exponent and a mantissa, such as + ${bias} 0x0`);
      const head =
        (BigInt(sign === "-") << BigInt(exponentBits)) | typedInteger(exponent, integerRange(exponentBits, false));
      return (head << BigInt(mantissaBits)) | typedInteger(mantissa, integerRange(mantissaBits, false));
    },
  });
}

/** A smaller value keeps the old length, so that nothing after it moves. */
export function varint(format: VarintFormat, name: string, description: string): ValueType {
  return {
    name,
    description,
    leastBytes: 1,
    read(bytes) {
      const found = decodeVarint(bytes, format);
      return found && { text: String(found.value), byteLength: found.length };
    },
    write: (text, _, oldLength) =>
      encodeVarint(typedInteger(text, varintRange(format)), format, Math.max(oldLength, 1)),
  };
}

export const ZIGZAG: ValueType = {
  name: "ZigZag",
  description: "Signed variable-length integer of Protocol Buffers and Avro",
  leastBytes: 1,
  read(bytes) {
    const found = decodeVarint(bytes, "uleb128");
    if (!found) return undefined;
    const folded = BigInt(found.value);
    return { text: String((folded >> 1n) ^ -(folded & 1n)), byteLength: found.length };
  },
  write(text, _, oldLength) {
    const value = typedInteger(text, varintRange("sleb128"));
    return encodeVarint(value < 0n ? -2n * value - 1n : 2n * value, "uleb128", Math.max(oldLength, 1));
  },
};

export const BINARY = fixedType({
  name: "Bits",
  description: "The bits of one byte, the highest first",
  byteLength: 1,
  show: (pattern) => ({ text: pattern.toString(2).padStart(8, "0") }),
  parse(text) {
    const digits = text.replace(/^0b|[\s_]/g, "");
    if (!/^[01]{1,8}$/.test(digits)) throw new Error("Type up to eight bits, such as 01100010");
    return BigInt(`0b${digits}`);
  },
});

export const PACKED_DECIMAL = fixedType({
  name: "BCD",
  description: "Eight decimal digits, two a byte",
  byteLength: 4,
  show: (pattern) => (/^\d+$/.test(hexDigits(pattern, 8)) ? { text: hexDigits(pattern, 8) } : undefined),
  parse: (text) => BigInt(`0x${typedInteger(text, { min: 0n, max: 99_999_999n })}`),
});
