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
