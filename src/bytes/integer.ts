/** An exact integer: a number where that is safe, a bigint only beyond, so `===` compares two of them. */
export type Integer = number | bigint;

const SAFE = BigInt(Number.MAX_SAFE_INTEGER);

export function exact(value: bigint): Integer {
  return value >= -SAFE && value <= SAFE ? compact(Number(value)) : value;
}

/**
 * The same integer, held as a small one if it can be. Engines make a field slower for good once it has held a number
 * that came from floating-point arithmetic, as a file's size does. It also turns -0 into 0.
 */
export function compact(value: number): number {
  return (value | 0) === value ? value | 0 : value;
}

export function integerRange(bits: number, signed: boolean): { min: bigint; max: bigint } {
  const span = 1n << BigInt(signed ? bits - 1 : bits);
  return { min: signed ? -span : 0n, max: span - 1n };
}

const INTEGER_TEXT = /^([+-]?)(0x[0-9a-f]+|0b[01]+|0o[0-7]+|\d+)$/;

/** Reads an integer as people type it: any base, either letter case, digits grouped by `_`, `'` or spaces. */
export function parseInteger(text: string): Integer | undefined {
  const plain = text
    .normalize("NFKC")
    .trim()
    .toLowerCase()
    .replace("−", "-")
    .replace(/(?<=[0-9a-f])[_' ](?=[0-9a-f])/g, "");
  const [, sign, digits] = INTEGER_TEXT.exec(plain) ?? [];
  if (digits === undefined) return undefined;
  return exact(sign === "-" ? -BigInt(digits) : BigInt(digits));
}
