import binary from "./sieve.wat";

type Next = (
  from: number,
  to: number,
  a: number,
  valueA: number,
  maskA: number,
  b: number,
  valueB: number,
  maskB: number,
) => number;

/** A buffer, and a fast filter for the places in it where a pattern could start. */
export interface Sieve {
  readonly bytes: Uint8Array;
  /** The least `i` from `from` with `bytes[i + a] & maskA` equal to `valueA`, and so for `b`; `to` or more if none. */
  readonly next: Next;
}

const PAGE_BYTES = 65536;
const OVERREAD_BYTES = 32;

export function simdSieve(capacity: number): Sieve {
  const memory = new WebAssembly.Memory({ initial: Math.ceil((capacity + OVERREAD_BYTES) / PAGE_BYTES) });
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binary), { host: { memory } });
  // The signature is the one in sieve.wat.
  return { bytes: new Uint8Array(memory.buffer, 0, capacity), next: exports.next as Next };
}

export function plainSieve(capacity: number): Sieve {
  const bytes = new Uint8Array(capacity);
  const next: Next = (from, to, a, valueA, maskA, b, valueB, maskB) => {
    let at = from;
    while (at < to && (((bytes[at + a] ?? 0) & maskA) !== valueA || ((bytes[at + b] ?? 0) & maskB) !== valueB)) at++;
    return at;
  };
  return { bytes, next };
}

/** Falls back to a plain loop where WebAssembly is switched off or lacks SIMD. */
export function createSieve(capacity: number): Sieve {
  try {
    return simdSieve(capacity);
  } catch {
    return plainSieve(capacity);
  }
}
