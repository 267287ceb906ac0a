import { exact, type Integer } from "./integer";

/** A checksum under way. Feeding it in pieces gives the same result as feeding it at once. */
export interface Checksum {
  update(bytes: Uint8Array, from?: number, to?: number): void;
  value(): Integer;
  /** Forgets all that it was fed. */
  reset(): void;
}

export interface CrcModel {
  /** From 1 to 64 bits. */
  readonly width: number;
  readonly polynomial: bigint;
  readonly initial: bigint;
  readonly reflected: boolean;
  readonly finalXor: bigint;
}

/** Reverses the order of 32 bits. */
function reversed(word: number): number {
  let bits = ((word >>> 1) & 0x55555555) | ((word & 0x55555555) << 1);
  bits = ((bits >>> 2) & 0x33333333) | ((bits & 0x33333333) << 2);
  bits = ((bits >>> 4) & 0x0f0f0f0f) | ((bits & 0x0f0f0f0f) << 4);
  return (bits << 24) | ((bits & 0xff00) << 8) | ((bits >>> 8) & 0xff00) | (bits >>> 24);
}

const wordOf = (value: bigint) => Number(BigInt.asIntN(32, value));

function reflect(value: bigint, width: number): bigint {
  const [high, low] = [reversed(wordOf(value)) >>> 0, reversed(wordOf(value >> 32n)) >>> 0];
  return ((BigInt(high) << 32n) | BigInt(low)) >> BigInt(64 - width);
}

const REVERSED_BYTES = Uint8Array.from({ length: 256 }, (_, byte) => reversed(byte) >>> 24);

/** What each byte does to the register, which always runs reflected: a CRC that is not feeds it reversed bytes. */
function crcTable({ width, polynomial }: CrcModel): { low: Int32Array; high: Int32Array } {
  const taps = reflect(polynomial, width);
  const [lowTaps, highTaps] = [wordOf(taps), wordOf(taps >> 32n)];
  const table = { low: new Int32Array(256), high: new Int32Array(256) };
  for (let byte = 0; byte < 256; byte++) {
    let low = byte;
    let high = 0;
    for (let bit = 0; bit < 8; bit++) {
      const mask = -(low & 1);
      low = ((low >>> 1) | (high << 31)) ^ (lowTaps & mask);
      high = (high >>> 1) ^ (highTaps & mask);
    }
    table.low[byte] = low;
    table.high[byte] = high;
  }
  return table;
}

/** Eight tables in a row. The nth says what a byte does when n more follow it, so that eight are taken in one step. */
function slicesOf(table: Int32Array): Int32Array {
  const slices = new Int32Array(8 * 256);
  slices.set(table);
  for (let at = 256; at < slices.length; at++) {
    const before = slices[at - 256] ?? 0;
    slices[at] = (before >>> 8) ^ (table[before & 0xff] ?? 0);
  }
  return slices;
}

/** A CRC of up to 32 bits. */
class NarrowCrc implements Checksum {
  private register: number;

  constructor(
    private readonly model: CrcModel,
    private readonly slices: Int32Array,
    private readonly start: number,
    private readonly finalXor: number,
  ) {
    this.register = start;
  }

  update(bytes: Uint8Array, from = 0, to = bytes.length): void {
    const { slices } = this;
    let register = this.register | 0;
    let at = from;
    if (this.model.reflected) {
      for (; at + 8 <= to; at += 8) {
        register =
          (slices[0x700 + ((register ^ (bytes[at] ?? 0)) & 0xff)] ?? 0) ^
          (slices[0x600 + (((register >>> 8) ^ (bytes[at + 1] ?? 0)) & 0xff)] ?? 0) ^
          (slices[0x500 + (((register >>> 16) ^ (bytes[at + 2] ?? 0)) & 0xff)] ?? 0) ^
          (slices[0x400 + ((register >>> 24) ^ (bytes[at + 3] ?? 0))] ?? 0) ^
          (slices[0x300 + (bytes[at + 4] ?? 0)] ?? 0) ^
          (slices[0x200 + (bytes[at + 5] ?? 0)] ?? 0) ^
          (slices[0x100 + (bytes[at + 6] ?? 0)] ?? 0) ^
          (slices[bytes[at + 7] ?? 0] ?? 0);
      }
      for (; at < to; at++) register = (register >>> 8) ^ (slices[(register ^ (bytes[at] ?? 0)) & 0xff] ?? 0);
    } else {
      for (; at < to; at++) {
        register = (register >>> 8) ^ (slices[(register ^ (REVERSED_BYTES[bytes[at] ?? 0] ?? 0)) & 0xff] ?? 0);
      }
    }
    this.register = register;
  }

  value(): number {
    const { reflected, width } = this.model;
    return ((reflected ? this.register : reversed(this.register) >>> (32 - width)) ^ this.finalXor) >>> 0;
  }

  reset(): void {
    this.register = this.start;
  }
}

/** A CRC of more than 32 bits, with its register in two halves. */
class WideCrc implements Checksum {
  private low = 0;
  private high = 0;

  constructor(
    private readonly model: CrcModel,
    private readonly table: ReturnType<typeof crcTable>,
  ) {
    this.reset();
  }

  update(bytes: Uint8Array, from = 0, to = bytes.length): void {
    const { model, table } = this;
    let { low, high } = this;
    for (let at = from; at < to; at++) {
      const byte = bytes[at] ?? 0;
      const index = (low ^ (model.reflected ? byte : (REVERSED_BYTES[byte] ?? 0))) & 0xff;
      low = ((low >>> 8) | (high << 24)) ^ (table.low[index] ?? 0);
      high = (high >>> 8) ^ (table.high[index] ?? 0);
    }
    this.low = low;
    this.high = high;
  }

  value(): Integer {
    const { width, reflected, finalXor } = this.model;
    const register = (BigInt(this.high >>> 0) << 32n) | BigInt(this.low >>> 0);
    return exact(BigInt.asUintN(width, (reflected ? register : reflect(register, width)) ^ finalXor));
  }

  reset(): void {
    const start = reflect(this.model.initial, this.model.width);
    this.low = wordOf(start);
    this.high = wordOf(start >> 32n);
  }
}

/** Makes the model's tables, which takes some microseconds. Keep the result: each call of it starts a checksum. */
export function crc(model: CrcModel): () => Checksum {
  const { width, initial, finalXor } = model;
  const table = crcTable(model);
  if (width > 32) return () => new WideCrc(model, table);
  const slices = model.reflected ? slicesOf(table.low) : table.low;
  const [start, mask] = [wordOf(reflect(initial, width)), wordOf(BigInt.asUintN(width, finalXor))];
  return () => new NarrowCrc(model, slices, start, mask);
}

/** So many bytes can be summed, even twice over, within 31 bits. */
const RUN_BYTES = 2048;

/** Two running sums, the second of the first, as in Adler-32 and Fletcher's checksums. */
class RunningSums implements Checksum {
  private first: number;
  private second = 0;

  constructor(
    private readonly initial: number,
    private readonly modulus: number,
    private readonly secondScale: number,
  ) {
    this.first = initial;
  }

  update(bytes: Uint8Array, from = 0, to = bytes.length): void {
    let { first, second } = this;
    for (let at = from; at < to;) {
      for (const end = Math.min(at + RUN_BYTES, to); at < end; at++) {
        first += bytes[at] ?? 0;
        second += first;
      }
      first %= this.modulus;
      second %= this.modulus;
    }
    this.first = first;
    this.second = second;
  }

  value(): number {
    return this.second * this.secondScale + this.first;
  }

  reset(): void {
    this.first = this.initial;
    this.second = 0;
  }
}

/** RFC 1071: the complement of the sum of big-endian words, with the carries added back in. */
class InternetSum implements Checksum {
  private total = 0;
  private isMidWord = false;

  update(bytes: Uint8Array, from = 0, to = bytes.length): void {
    let { total } = this;
    let at = from;
    if (this.isMidWord && at < to) total += bytes[at++] ?? 0;
    while (at + 1 < to) {
      for (const end = Math.min(at + RUN_BYTES, to - 1); at < end; at += 2) {
        total = (total + ((bytes[at] ?? 0) << 8) + (bytes[at + 1] ?? 0)) | 0;
      }
      total = (total & 0xffff) + (total >>> 16);
    }
    if (at < to) total += (bytes[at] ?? 0) << 8;
    this.total = (total & 0xffff) + (total >>> 16);
    if ((to - from) & 1) this.isMidWord = !this.isMidWord;
  }

  value(): number {
    return 0xffff - ((this.total & 0xffff) + (this.total >>> 16));
  }

  reset(): void {
    this.total = 0;
    this.isMidWord = false;
  }
}

class Sum implements Checksum {
  private total = 0;

  constructor(private readonly wrapsAtByte: boolean) {}

  update(bytes: Uint8Array, from = 0, to = bytes.length): void {
    let { total } = this;
    for (let at = from; at < to; at++) total += bytes[at] ?? 0;
    this.total = total;
  }

  value(): number {
    return this.wrapsAtByte ? this.total % 256 : this.total;
  }

  reset(): void {
    this.total = 0;
  }
}

class Xor implements Checksum {
  private total = 0;

  update(bytes: Uint8Array, from = 0, to = bytes.length): void {
    let { total } = this;
    for (let at = from; at < to; at++) total ^= bytes[at] ?? 0;
    this.total = total;
  }

  value(): number {
    return this.total;
  }

  reset(): void {
    this.total = 0;
  }
}

/** Its tables are made on first use. */
function namedCrc(width: number, polynomial: bigint, reflected: boolean, inverted = 0n): () => Checksum {
  let start: (() => Checksum) | undefined;
  return () => (start ??= crc({ width, polynomial, reflected, initial: inverted, finalXor: inverted }))();
}

export const CHECKSUMS = {
  crc32: namedCrc(32, 0x04c11db7n, true, 0xffffffffn),
  crc16: namedCrc(16, 0x8005n, true),
  crc24q: namedCrc(24, 0x864cfbn, false),
  adler32: (): Checksum => new RunningSums(1, 65521, 0x10000),
  fletcher8: (): Checksum => new RunningSums(0, 256, 0x100),
  internet16: (): Checksum => new InternetSum(),
  sum8: (): Checksum => new Sum(true),
  xor8: (): Checksum => new Xor(),
  sum: (): Checksum => new Sum(false),
} satisfies Record<string, () => Checksum>;
