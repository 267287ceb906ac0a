import { integerAt, writeInteger } from "./bits";
import type { Endian } from "./order";

/** `mantissaBits` counts the stored bits; only x87's format stores the leading one among them. */
export const FLOAT_FORMATS = {
  f16: { bytes: 2, exponentBits: 5, mantissaBits: 10 },
  bf16: { bytes: 2, exponentBits: 8, mantissaBits: 7 },
  f32: { bytes: 4, exponentBits: 8, mantissaBits: 23 },
  f64: { bytes: 8, exponentBits: 11, mantissaBits: 52 },
  f80: { bytes: 10, exponentBits: 15, mantissaBits: 64 },
  f128: { bytes: 16, exponentBits: 15, mantissaBits: 112 },
} as const;

export type FloatFormat = keyof typeof FLOAT_FORMATS;

export interface FloatParts {
  readonly negative: boolean;
  /** As stored, with its bias. */
  readonly exponent: number;
  readonly mantissa: bigint;
}

function shapeOf(format: FloatFormat) {
  const { exponentBits, mantissaBits } = FLOAT_FORMATS[format];
  const fractionBits = format === "f80" ? mantissaBits - 1 : mantissaBits;
  return { fractionBits, bias: 2 ** (exponentBits - 1) - 1, special: 2 ** exponentBits - 1 };
}

/** In two steps, because the power of two alone may lie outside a double's range. */
function scaled(value: number, power: number): number {
  const half = Math.trunc(power / 2);
  return value === 0 ? 0 : value * 2 ** half * 2 ** (power - half);
}

export function floatParts(bytes: Uint8Array, format: FloatFormat, endian: Endian): FloatParts {
  const { exponentBits, mantissaBits } = FLOAT_FORMATS[format];
  const bits = exponentBits + mantissaBits + 1;
  const pattern = BigInt(integerAt(bytes, 0, bits, false, { endian, bitOrder: "msb" }));
  return {
    negative: pattern >> BigInt(bits - 1) === 1n,
    exponent: Number(BigInt.asUintN(exponentBits, pattern >> BigInt(mantissaBits))),
    mantissa: BigInt.asUintN(mantissaBits, pattern),
  };
}

export function decodeFloat(bytes: Uint8Array, format: FloatFormat, endian: Endian): number {
  if (format === "f32" || format === "f64") {
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    return format === "f32" ? view.getFloat32(0, endian === "little") : view.getFloat64(0, endian === "little");
  }
  const { negative, exponent, mantissa } = floatParts(bytes, format, endian);
  const { fractionBits, bias, special } = shapeOf(format);
  const fraction = BigInt.asUintN(fractionBits, mantissa);
  const sign = negative ? -1 : 1;
  if (exponent === special) return fraction === 0n ? sign * Infinity : NaN;
  const significand = exponent === 0 || format === "f80" ? mantissa : fraction | (1n << BigInt(fractionBits));
  return sign * scaled(Number(significand), Math.max(exponent, 1) - bias - fractionBits);
}

function roundHalfToEven(value: number): number {
  return value % 1 === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
}

/** The nearest value that the format holds; one that is too large becomes an infinity. */
export function encodeFloat(value: number, format: FloatFormat, endian: Endian): Uint8Array {
  const { bytes: length, exponentBits, mantissaBits } = FLOAT_FORMATS[format];
  const { fractionBits, bias, special } = shapeOf(format);
  const one = 1n << BigInt(fractionBits);
  const size = Math.abs(value);
  let exponent = special;
  let significand = Number.isNaN(value) ? one | (one >> 1n) : one;
  if (Number.isFinite(value)) {
    let power = size === 0 ? -Infinity : Math.floor(Math.log2(size));
    if (2 ** power > size) power--;
    power = Math.max(power, 1 - bias);
    significand = BigInt(roundHalfToEven(scaled(size, fractionBits - power)));
    if (significand === 2n * one) [significand, power] = [one, power + 1];
    exponent = significand < one ? 0 : power + bias;
    if (exponent >= special) [exponent, significand] = [special, one];
  }
  const sign = value < 0 || Object.is(value, -0) ? 1n : 0n;
  const head = (sign << BigInt(exponentBits)) | BigInt(exponent);
  const pattern = (head << BigInt(mantissaBits)) | BigInt.asUintN(mantissaBits, significand);
  const bytes = new Uint8Array(length);
  writeInteger(bytes, 0, length * 8, pattern, { endian, bitOrder: "msb" });
  return bytes;
}

export function roundFloat(value: number, format: FloatFormat): number {
  if (format === "f32") return Math.fround(value);
  return FLOAT_FORMATS[format].bytes >= 8 ? value : decodeFloat(encodeFloat(value, format, "big"), format, "big");
}

/** From 10^16 on, plain digits would end in zeros that are not the value's own. */
function decimal(value: number): string {
  return Math.abs(value) >= 1e16 && Number.isFinite(value) ? value.toExponential() : String(value);
}

/** Those that a double holds exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
/** Up to here, an f32 times a power of ten is exact too. */
const EXACT_DECIMALS = 12;

/** The nearest decimal with this many digits, of which `decimals` are behind the point. A tie goes upwards. */
function withDigits(size: number, digits: number, decimals: number): number {
  const power = POWERS_OF_TEN[Math.abs(decimals)];
  if (power !== undefined) {
    const shifted = decimals < 0 ? size / power : size * power;
    const whole = Math.floor(shifted + 0.5);
    const isCertain = (decimals >= 0 && decimals <= EXACT_DECIMALS) || Math.abs(shifted - whole) < 0.4999;
    if (isCertain) return decimals < 0 ? whole * power : whole / power;
  }
  return Number(size.toPrecision(digits));
}

/** How many digits the shortest decimal for a positive f32 has behind its point. -1 for one that is very large or small. */
export function f32Decimals(size: number): number {
  if (!(size >= 1e-3 && size < 1e7)) return -1;
  for (let decimals = 0; decimals <= EXACT_DECIMALS; decimals++) {
    const power = POWERS_OF_TEN[decimals] ?? 1;
    if (Math.fround(Math.round(size * power) / power) === size) return decimals;
  }
  return -1;
}

/** The shortest decimal that gives the same value back at this width. */
export function formatFloat(value: number, format: FloatFormat = "f64"): string {
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0";
  if (!Number.isFinite(value) || (format !== "f32" && FLOAT_FORMATS[format].bytes >= 8)) return decimal(value);
  const size = Math.abs(value);
  const power = format === "f32" ? POWERS_OF_TEN[f32Decimals(size)] : undefined;
  if (power !== undefined) return String((Math.sign(value) * Math.round(size * power)) / power);
  const wholeDigits = Math.floor(Math.log10(size)) + 1;
  for (let digits = 1; digits <= 9; digits++) {
    const candidate = withDigits(size, digits, digits - wholeDigits);
    if (roundFloat(candidate, format) === size) return decimal(value < 0 ? -candidate : candidate);
  }
  return String(value);
}

/** Reads a decimal, an infinity or a NaN as people type them. */
export function parseDecimal(text: string): number | undefined {
  const plain = text.normalize("NFKC").trim().toLowerCase().replace("−", "-").replaceAll("_", "");
  if (/^[+-]?nan$/.test(plain)) return NaN;
  if (/^[+-]?(inf|infinity|∞)$/.test(plain)) return plain.startsWith("-") ? -Infinity : Infinity;
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/.test(plain) ? Number(plain) : undefined;
}
