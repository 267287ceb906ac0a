import { memorySource } from "../bytes/source";
import { sourceInput } from "./input";

export const hex = (digits) => Uint8Array.from(Buffer.from(digits.replace(/\s/g, ""), "hex"));

export const inputOf = (bytes, chunkBytes = undefined) => sourceInput(memorySource(Uint8Array.from(bytes)), chunkBytes);

export async function collect(pass) {
  const items = [];
  for await (const batch of pass) for (const item of batch.items) items.push(item);
  return items;
}

/** The same bytes on every run. */
export function noise(length, seed = 1) {
  let state = seed;
  return Uint8Array.from({ length }, () => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    return Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> 24;
  });
}
