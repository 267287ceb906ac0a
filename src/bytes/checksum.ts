import { exact, type Integer } from "./integer";

/** A checksum under way. Feeding it in pieces gives the same result as feeding it at once. */
export interface Checksum {
  update(bytes: Uint8Array): void;
  value(): Integer;
}

export interface CrcModel {
  /** From 1 to 64 bits. */
  readonly width: number;
  readonly polynomial: bigint;
  readonly initial: bigint;
  readonly reflected: boolean;
  readonly finalXor: bigint;
}

function reflect(value: bigint, width: number): bigint {
  return BigInt(`0b${[...BigInt.asUintN(width, value).toString(2).padStart(width, "0")].reverse().join("")}`);
}

const REVERSED_BYTES = Uint8Array.from({ length: 256 }, (_, byte) => Number(reflect(BigInt(byte), 8)));
const TABLES_KEPT = 32;
const tables = new Map<string, { low: Int32Array; high: Int32Array }>();

function crcTable(width: number, polynomial: bigint) {
  const key = `${width}:${polynomial}`;
  const known = tables.get(key);
  if (known) return known;
  const reflected = reflect(polynomial, width);
  const table = { low: new Int32Array(256), high: new Int32Array(256) };
  for (let byte = 0; byte < 256; byte++) {
    let entry = BigInt(byte);
    for (let bit = 0; bit < 8; bit++) entry = entry & 1n ? (entry >> 1n) ^ reflected : entry >> 1n;
    table.low[byte] = Number(BigInt.asIntN(32, entry));
    table.high[byte] = Number(BigInt.asIntN(32, entry >> 32n));
  }
  if (tables.size >= TABLES_KEPT) tables.clear();
  tables.set(key, table);
  return table;
}

/** The register always runs reflected, in two 32-bit halves; a CRC that is not reflected feeds it reversed bytes. */
export function crc({ width, polynomial, initial, reflected, finalXor }: CrcModel): () => Checksum {
  const table = crcTable(width, polynomial);
  const start = reflect(initial, width);
  const [startLow, startHigh] = [Number(BigInt.asIntN(32, start)), Number(BigInt.asIntN(32, start >> 32n))];
  return () => {
    const state = { low: startLow, high: startHigh };
    return {
      update(bytes) {
        let { low, high } = state;
        for (let at = 0; at < bytes.length; at++) {
          const byte = bytes[at] ?? 0;
          const index = (low ^ (reflected ? byte : (REVERSED_BYTES[byte] ?? 0))) & 0xff;
          low = ((low >>> 8) | (high << 24)) ^ (table.low[index] ?? 0);
          high = (high >>> 8) ^ (table.high[index] ?? 0);
        }
        Object.assign(state, { low, high });
      },
      value() {
        const register = (BigInt(state.high >>> 0) << 32n) | BigInt(state.low >>> 0);
        return exact(BigInt.asUintN(width, (reflected ? register : reflect(register, width)) ^ finalXor));
      },
    };
  };
}

/** Two running sums, the second of the first, as in Adler-32 and Fletcher's checksums. */
function runningSums(initial: number, modulus: number, shift: number): () => Checksum {
  const RUN = 2048;
  return () => {
    let first = initial;
    let second = 0;
    return {
      update(bytes) {
        for (let from = 0; from < bytes.length; from += RUN) {
          let [a, b] = [first, second];
          for (let at = from; at < Math.min(from + RUN, bytes.length); at++) b += a += bytes[at] ?? 0;
          [first, second] = [a % modulus, b % modulus];
        }
      },
      value: () => second * 2 ** shift + first,
    };
  };
}

function folding(step: (total: number, byte: number, at: number) => number, finish = (total: number) => total) {
  return (): Checksum => {
    let total = 0;
    let seen = 0;
    return {
      update(bytes) {
        for (let at = 0; at < bytes.length; at++) total = step(total, bytes[at] ?? 0, seen++);
      },
      value: () => finish(total),
    };
  };
}

function named(width: number, polynomial: bigint, reflected: boolean, inverted = 0n): () => Checksum {
  let start: (() => Checksum) | undefined;
  return () => (start ??= crc({ width, polynomial, reflected, initial: inverted, finalXor: inverted }))();
}

export const CHECKSUMS = {
  crc32: named(32, 0x04c11db7n, true, 0xffffffffn),
  crc16: named(16, 0x8005n, true),
  crc24q: named(24, 0x864cfbn, false),
  adler32: runningSums(1, 65521, 16),
  fletcher8: runningSums(0, 256, 8),
  internet16: folding(
    (total, byte, at) => total + (at % 2 ? byte : byte * 256),
    (total) => 0xffff - (total === 0 ? 0 : ((total - 1) % 0xffff) + 1),
  ),
  sum8: folding((total, byte) => (total + byte) & 0xff),
  xor8: folding((total, byte) => total ^ byte),
  sum: folding((total, byte) => total + byte),
} satisfies Record<string, () => Checksum>;
