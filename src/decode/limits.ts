/** The limits of decoding. Passing one is a problem that names it; the rest of the file is still shown. */

/** Structs and arrays inside one another, those reached through an offset included. A chain counts once. */
export const MAX_DEPTH = 1024;
/** Fields in one struct or array that take up no bytes. */
export const MAX_IDLE_FIELDS = 65_536;
/** A walk of the whole tree visits at most this many fields, and so many more for each byte. */
export const WALK_FIELDS = { base: 1_000_000, perByte: 64 };
/** Computed values and elements that each need the next. */
export const MAX_CHAIN_LINKS = 131_072;
export const MAX_INTEGER_BITS = 65_536;
/** Text or bytes held whole as one value. Longer fields are still shown, checked and exported, in pieces. */
export const MAX_VALUE_BYTES = 16 * 2 ** 20;
/** The output of one `via`. */
export const MAX_INFLATED_BYTES = 256 * 2 ** 20;
/** Problems past this number are counted, not kept. */
export const MAX_PROBLEMS_KEPT = 10_000;

export const IDLE_LIMIT = `more than the limit of ${MAX_IDLE_FIELDS} fields take up no bytes`;

export function isIdle(fields: number, bits: number): boolean {
  return fields > MAX_IDLE_FIELDS + 8 * bits;
}
