import { DEFAULT_ABI } from "../abi/abis";
import { cScalar } from "../abi/scalars";
import type { BoolType, FloatType, IntType, VarintType } from "../model";

const FLOATS = ["f16", "bf16", "f32", "f64", "f80", "f128"] as const;
const VARINTS = ["uleb128", "sleb128", "vlq", "sqlite_varint", "ber_length"] as const;
const FRAMED = ["bytes", "text", "digits"];
const COMMON_INTEGERS = [8, 16, 32, 64, 24, 128].flatMap((bits) => [`u${bits}`, `i${bits}`]);

/** The names worth offering. Any other width, and a suffix for the order, may be written too. */
export const TYPE_NAMES: readonly string[] = [...COMMON_INTEGERS, ...FLOATS, "bool", "char", ...FRAMED, ...VARINTS];

/** A number type in the language's own spelling: `u3`, `i16be`, `u12lsb`, `f32`, `bool1`, `vlq`. */
export function primitiveType(name: string): IntType | FloatType | BoolType | VarintType | undefined {
  const varint = VARINTS.find((format) => format === name);
  if (varint) return { kind: "varint", format: varint };
  if (name === "bool") return { kind: "bool", bits: 8 };
  const [, family, width, byteSuffix, bitSuffix] = /^(u|i|b?f|bool)([1-9]\d*)(le|be)?(msb|lsb)?$/.exec(name) ?? [];
  if (family === undefined) return undefined;
  const bits = Number(width);
  const endian = byteSuffix && ({ endian: byteSuffix === "le" ? "little" : "big" } as const);
  const bitOrder = bitSuffix && ({ bitOrder: bitSuffix === "msb" ? "msb" : "lsb" } as const);
  if (family === "bool") return endian ? undefined : { kind: "bool", bits, ...bitOrder };
  if (family === "u" || family === "i") return { kind: "int", bits, signed: family === "i", ...endian, ...bitOrder };
  const format = FLOATS.find((each) => each === `${family}${width}`);
  return format && !bitOrder ? { kind: "float", format, ...endian } : undefined;
}

export function isBuiltInType(name: string): boolean {
  return FRAMED.includes(name) || (primitiveType(name) ?? cScalar(name, DEFAULT_ABI)) !== undefined;
}
