import {
  createAdler32,
  createCRC32,
  createMD5,
  createSHA1,
  createSHA256,
  createSHA512,
  createXXHash3,
  createXXHash32,
  createXXHash64,
} from "hash-wasm";
import { lastBatch, type Pass } from "../batch";
import type { Extent, ScanInput } from "../input";
import { createMurmur3 } from "./murmur";

export interface Hasher {
  update(bytes: Uint8Array): unknown;
  /** In lower-case hex. */
  digest(): string;
}

const ALGORITHMS = {
  "CRC-32": () => createCRC32(),
  "Adler-32": () => createAdler32(),
  MD5: () => createMD5(),
  "SHA-1": () => createSHA1(),
  "SHA-256": () => createSHA256(),
  "SHA-512": () => createSHA512(),
  "MurmurHash3 x86 32": (seed) => createMurmur3(32, seed),
  "MurmurHash3 x64 128": (seed) => createMurmur3(128, seed),
  XXH32: (seed) => createXXHash32(seed),
  XXH64: (seed) => createXXHash64(seed, 0),
  "XXH3 64": (seed) => createXXHash3(seed, 0),
} satisfies Record<string, (seed: number) => Promise<Hasher>>;

export type HashName = keyof typeof ALGORITHMS;

export interface Digest {
  readonly name: HashName;
  readonly hex: string;
}

export interface HashRequest extends Extent {
  readonly names: readonly HashName[];
  /** For MurmurHash3 and xxHash: 0 to 2^32 - 1. */
  readonly seed: number;
}

/** All the digests in one reading of the bytes. */
export async function* hashBytes(input: ScanInput, { from, to, names, seed }: HashRequest): Pass<Digest> {
  const start = async (name: HashName): Promise<{ name: HashName; hasher: Hasher }> => ({
    name,
    hasher: await ALGORITHMS[name](seed),
  });
  const running = await Promise.all(names.map(start));
  let done = 0;
  for await (const chunk of input.chunks(from, to)) {
    for (const { hasher } of running) hasher.update(chunk);
    done += chunk.length;
    yield { items: [], count: 0, progress: done / (to - from) };
  }
  yield lastBatch(running.map(({ name, hasher }) => ({ name, hex: hasher.digest() })));
}
