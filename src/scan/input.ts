import type { ByteSource } from "../bytes/source";

/** What a pass reads: bytes in order, and now and then a few from elsewhere. */
export interface ScanInput {
  readonly size: number;
  /** The bytes `from` to `to`, in chunks of any size. A chunk is valid only until the next is asked for. */
  chunks(from: number, to: number): AsyncIterable<Uint8Array>;
  read(byteOffset: number, length: number): Promise<Uint8Array>;
}

export interface Extent {
  readonly from: number;
  readonly to: number;
}

export function sourceInput(source: ByteSource, chunkBytes = 1 << 20): ScanInput {
  return {
    size: source.size,
    read: async (byteOffset, length) => source.read(byteOffset, length),
    async *chunks(from, to) {
      for (let at = from; at < to; at += chunkBytes) yield source.read(at, Math.min(chunkBytes, to - at));
    },
  };
}

/** A request that cannot be carried out as typed. The message is for the user. */
export class ScanError extends Error {}
