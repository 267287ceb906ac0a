import { readInteger, writeBits } from "../../bytes/bits";
import { integerRange } from "../../bytes/integer";
import type { BitOrder } from "../../bytes/order";
import { memorySource } from "../../bytes/source";
import { integer } from "./numbers";
import { typedInteger, type ValueType } from "./type";

/** Decimal conversion of more takes long enough to be felt on each change of the selection. */
export const MAX_INTEGER_BYTES = 16 * 1024;

export interface SelectedBits {
  /** The bytes that the selection touches, and where in the first it starts. */
  readonly bytes: Uint8Array;
  readonly bitOffset: number;
  readonly bitLength: number;
  readonly bitOrder: BitOrder;
}

/** Bits that are not whole bytes follow the bit order alone, and the bits around them stay as they are. */
function looseBits(
  { bytes, bitOffset, bitLength, bitOrder }: SelectedBits,
  signed: boolean,
): Omit<ValueType, "name" | "description"> {
  return {
    leastBytes: bytes.length,
    read() {
      const order = { bitOrder, endian: bitOrder === "msb" ? "big" : "little" } as const;
      return {
        text: String(readInteger(memorySource(bytes), bitOffset, bitLength, signed, order)),
        byteLength: bytes.length,
      };
    },
    write(text) {
      const changed = bytes.slice();
      writeBits(changed, bitOffset, bitLength, typedInteger(text, integerRange(bitLength, signed)), bitOrder);
      return changed;
    },
  };
}

/** The whole selection as one integer, unsigned and signed. */
export function selectionTypes(selected: SelectedBits): ValueType[] {
  const isWhole = selected.bitOffset === 0 && selected.bitLength % 8 === 0;
  return [false, true].map((signed) => ({
    ...(isWhole ? integer(selected.bitLength, signed) : looseBits(selected, signed)),
    name: signed ? "Signed" : "Selection",
    description: `All ${selected.bitLength} selected bits as one ${signed ? "signed" : "unsigned"} integer`,
  }));
}
