import { counted } from "../../text/counted";

/** The digits of the largest 64-bit integer. */
const WHOLE_DIGITS = 20;

/**
 * A number that may be cut short to fit its cell, as the digits that give way and the end that always shows.
 * Undefined for any other value, which is shown whole.
 */
export function abridgeable(text: string): readonly [digits: string, end: string] | undefined {
  const [, fraction, exponent = ""] = /^(-?\d+\.\d+)(e[+-]\d+)?$/.exec(text) ?? [];
  if (fraction) return [fraction, exponent];
  const digitCount = /^-?(\d+)$/.exec(text)?.[1]?.length ?? 0;
  return digitCount > WHOLE_DIGITS ? [text.slice(0, 4 * WHOLE_DIGITS), ` ${counted(digitCount, "digit")}`] : undefined;
}
