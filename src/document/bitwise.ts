/** Operations that give new bytes of the same length, and leave their input alone. */

type Direction = "left" | "right";

const OPERATORS = {
  xor: (a: number, b: number) => a ^ b,
  and: (a: number, b: number) => a & b,
  or: (a: number, b: number) => a | b,
};

/** The key, which is not empty, repeats from the first byte. */
export function combine(bytes: Uint8Array, operator: keyof typeof OPERATORS, key: Uint8Array): Uint8Array {
  const apply = OPERATORS[operator];
  const result = new Uint8Array(bytes.length);
  for (let at = 0; at < bytes.length; at++) result[at] = apply(bytes[at] ?? 0, key[at % key.length] ?? 0);
  return result;
}

interface Shift {
  readonly direction: Direction;
  readonly bits: number;
  /** Bits that leave at one end come back at the other, in place of zeros. */
  readonly rotates: boolean;
  /** Each run of this many bytes moves by itself, as one big-endian number. It divides the length. */
  readonly unitBytes: number;
}

export function shift(bytes: Uint8Array, { direction, bits, rotates, unitBytes }: Shift): Uint8Array {
  const leftBits = (direction === "left" ? 1 : -1) * (rotates ? bits % (unitBytes * 8) : bits);
  const whole = Math.floor(leftBits / 8);
  const part = leftBits - whole * 8;
  const byteAt = (unit: number, index: number) => {
    if (rotates) return bytes[unit + ((index + unitBytes) % unitBytes)] ?? 0;
    return index >= 0 && index < unitBytes ? (bytes[unit + index] ?? 0) : 0;
  };
  const result = new Uint8Array(bytes.length);
  for (let unit = 0; unit < bytes.length; unit += unitBytes)
    for (let at = 0; at < unitBytes; at++)
      result[unit + at] = (byteAt(unit, at + whole) << part) | (byteAt(unit, at + whole + 1) >> (8 - part));
  return result;
}

/** Reverses each group. `groupBytes` divides the length. */
export function swapBytes(bytes: Uint8Array, groupBytes: number): Uint8Array {
  const result = new Uint8Array(bytes.length);
  for (let group = 0; group < bytes.length; group += groupBytes)
    for (let at = 0; at < groupBytes; at++) result[group + at] = bytes[group + groupBytes - 1 - at] ?? 0;
  return result;
}
