import { fromHex, toHex } from "../../bytes/hex";
import { parseInteger } from "../../bytes/integer";
import type { Endian } from "../../bytes/order";

interface Value {
  /** As shown, and as it can be typed back. */
  readonly text: string;
  readonly byteLength: number;
  /** Another view of it, for a tooltip. */
  readonly detail?: string;
  /** Shown before the text, and not typed. */
  readonly caption?: string;
  /** A CSS colour. */
  readonly swatch?: string;
}

/** One way to read the bytes at the cursor, and to write them. */
export interface ValueType {
  readonly name: string;
  readonly description: string;
  /** Undefined where the bytes are too few, or are no such value. */
  read(bytes: Uint8Array, endian: Endian): Value | undefined;
  /** What an edit replaces where `read` finds no value. */
  readonly leastBytes: number;
  /** Throws an error that says what to type. `oldLength` is the count of bytes that are replaced. */
  write(text: string, endian: Endian, oldLength: number): Uint8Array;
}

export function unsignedOf(bytes: Uint8Array, endian: Endian): bigint {
  return BigInt(`0x${toHex(endian === "big" ? bytes : bytes.toReversed())}`);
}

/** The low bytes of a value, in two's complement. */
export function bytesOf(value: bigint, byteLength: number, endian: Endian): Uint8Array {
  const digits = BigInt.asUintN(byteLength * 8, value).toString(16);
  const bytes = fromHex(digits.padStart(byteLength * 2, "0")) ?? new Uint8Array();
  return endian === "big" ? bytes : bytes.reverse();
}

export function typedInteger(text: string, { min, max }: { min: bigint; max: bigint }): bigint {
  const parsed = parseInteger(text);
  if (parsed === undefined) throw new Error("Type a whole number, such as 42, 0x2A or 0b101010");
  const value = BigInt(parsed);
  if (value >= min && value <= max) return value;
  throw new Error(max < 2n ** 64n ? `That does not fit (${min} to ${max})` : "That does not fit");
}

interface Fixed {
  readonly name: string;
  readonly description: string;
  readonly byteLength: number;
  /** The bytes are read in the order of the file, whichever order is asked for. */
  readonly isOrderFree?: boolean;
  /** From and to the bytes as one unsigned number. */
  show(pattern: bigint): Omit<Value, "byteLength"> | undefined;
  parse(text: string): bigint;
}

export function fixedType({ byteLength, show, parse, isOrderFree, ...names }: Fixed): ValueType {
  const orderOf = (endian: Endian) => (isOrderFree ? "big" : endian);
  return {
    ...names,
    leastBytes: byteLength,
    read(bytes, endian) {
      const shown =
        bytes.length < byteLength ? undefined : show(unsignedOf(bytes.subarray(0, byteLength), orderOf(endian)));
      return shown && { ...shown, byteLength };
    },
    write: (text, endian) => bytesOf(parse(text), byteLength, orderOf(endian)),
  };
}

export const hexDigits = (value: bigint, count: number) => value.toString(16).toUpperCase().padStart(count, "0");
