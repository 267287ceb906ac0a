/** What stops a field from being read, the limits of decoding among it, and how that becomes a problem. */
import type { Problem, Space } from "./node";

/** Something in the file stops a field or an expression from being read. Noisy streams throw millions: no stack. */
export class Fault {
  constructor(readonly message: string) {}
}

/** Reading `node` asked for something that lies behind its own end. Only `node` takes this as its fault. */
export class Circular {
  constructor(readonly node: object) {}
}

/** The message of a fault that `node` should record. Anything else, such as a pause, is thrown on. */
export function faultMessage(error: unknown, node?: object): string {
  if (error instanceof Fault) return error.message;
  if (error instanceof Circular && error.node === node) return "its size depends on itself";
  // No regular expression: compiling one with the stack full ends the process.
  if (
    error instanceof Error &&
    (error.message.includes("call stack") || error.message.includes("too much recursion"))
  ) {
    return "values depend on one another too deeply";
  }
  throw error;
}

export function problemAt(path: string, space: Space, start: number, end: number, message: string): Problem {
  if (space.origin) return problemAt(path, space.origin.space, space.origin.start, space.origin.end, message);
  const offset = Math.min(Math.floor(start / 8), space.reader.size);
  return { path, offset, length: Math.max(0, Math.min(Math.ceil(end / 8), space.reader.size) - offset), message };
}

export function describeBits(bits: number): string {
  const [count, unit] = bits % 8 === 0 ? [bits / 8, "byte"] : [bits, "bit"];
  return `${count} ${unit}${count === 1 ? "" : "s"}`;
}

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
