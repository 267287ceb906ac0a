import { toHex } from "../../bytes/hex";
import type { Hasher } from "./algorithms";
import binary from "./murmur.wat";

type Width = 32 | 128;
type Exports = { memory: WebAssembly.Memory; start(seed: number): void } & Record<
  `blocks${Width}`,
  (length: number) => void
> &
  Record<`finish${Width}`, (rest: number, total: bigint) => void>;

const BLOCK_BYTES = 16;

/** The 32-bit digest is written as a number, and the 128-bit one as its bytes, as the common libraries do. */
export async function createMurmur3(width: Width, seed: number): Promise<Hasher> {
  // The exports are those of murmur.wat.
  const module = (await WebAssembly.instantiate(binary)).instance.exports as Exports;
  const memory = new Uint8Array(module.memory.buffer);
  let [held, total] = [0, 0];
  module.start(seed);
  return {
    update(bytes) {
      total += bytes.length;
      for (let at = 0; at < bytes.length;) {
        const taken = bytes.subarray(at, at + memory.length - held);
        memory.set(taken, held);
        at += taken.length;
        const filled = held + taken.length;
        held = filled % BLOCK_BYTES;
        module[`blocks${width}`](filled - held);
        memory.copyWithin(0, filled - held, filled);
      }
    },
    digest() {
      memory.fill(0, held, BLOCK_BYTES);
      module[`finish${width}`](held, BigInt(total));
      const digest = width === 32 ? memory.slice(0, 4).reverse() : memory.slice(0, 16);
      return toHex(digest);
    },
  };
}
