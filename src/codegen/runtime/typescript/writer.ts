import * as zlib from "node:zlib";
import { type Compression, type Draft, LayoutError, Stream } from "./stream";
import {
  type Integer,
  keptBy,
  tailOf,
  clone,
  same,
  modulo,
  joined,
  holdsAt,
  fromBytes,
  toBytes,
  septets,
  toShortFloat,
  cut,
} from "./values";
import { LATIN1 } from "./text";

export class Writer extends Stream {
  /** A length or a checksum may come before what it describes, so this writes until nothing changes. */
  run<T>(write: (w: Writer, value: T) => void, draft: Draft<T>): Uint8Array {
    const value = clone(draft) as T;
    for (let pass = 1; ; pass++) {
      const w = new Writer(new Uint8Array(), this.endian, this.bitOrder);
      w.job.slots = this.job.slots;
      write(w, value);
      for (const action of w.job.pending) action();
      const { changed, problem } = w.job;
      if (!changed && problem) throw new LayoutError(problem);
      if (!changed) return w.captured();
      if (pass === 32) throw new LayoutError(`${changed} cannot be filled in: the fields that it describes disagree`);
    }
  }

  /** Counts only in the last pass, since an earlier one may lack a length. */
  fail(message: string): void {
    this.job.problem ??= `at byte ${this.offset}: ${message}`;
  }

  settle(owner: object, name: string, value: unknown): void {
    if (same(Reflect.get(owner, name), value)) return;
    Reflect.set(owner, name, value);
    this.job.changed = name;
  }

  /** Holds a size that no field shows, from one pass to the next. */
  slot(): { size: number } {
    return (this.job.slots[this.job.slotsTaken++] ??= { size: 0 });
  }

  expect(name: string, actual: number, wanted: number): void {
    if (actual !== wanted) this.fail(`${name} has a length of ${actual}, and the layout says ${wanted}`);
  }

  unused(owner: object, ...names: string[]): void {
    const name = names.find((name) => Reflect.get(owner, name) !== undefined);
    if (name) this.fail(`${name} is given, but its condition does not hold`);
  }

  room(): number {
    return Infinity;
  }

  skip(bits: number): void {
    if (!(bits >= 0)) return this.fail("padding cannot be negative");
    this.bit += bits;
    this.size = Math.max(this.size, Math.ceil(this.bit / 8));
    if (this.size > this.data.length) this.data = joined(this.data, new Uint8Array(this.size));
  }

  bits(value: bigint, count: number, bitOrder = this.bitOrder): void {
    const start = this.bit;
    this.skip(count);
    const data = this.data.subarray(start / 8, Math.ceil(this.bit / 8));
    const [endian, shift] = bitOrder === "lsb" ? ["little", start % 8] : ["big", modulo(-this.bit, 8)];
    const others = fromBytes(data, endian) & ~(BigInt.asUintN(count, -1n) << BigInt(shift));
    data.set(toBytes(others | (value << BigInt(shift)), data.length, endian));
  }

  put(data: Uint8Array, bitOrder = this.bitOrder): void {
    if (this.bit % 8) return data.forEach((byte) => this.bits(BigInt(byte), 8, bitOrder));
    const { offset } = this;
    const before = offset < this.size && !this.job.unions ? this.data.subarray(offset, offset + data.length) : [];
    if (before.some((old, at) => old && old !== data[at]))
      this.fail("two fields overlap and disagree: an offset needs to move");
    this.skip(data.length * 8);
    this.data.set(data, offset);
  }

  uint(value: Integer, bits: number, endian = this.endian, bitOrder = this.bitOrder): void {
    const fitted = this.fitted(value, 0n, BigInt.asUintN(bits, -1n));
    if (bits % 8) this.bits(fitted, bits, bitOrder);
    else this.put(toBytes(fitted, bits / 8, endian), bitOrder);
  }

  sint(value: Integer, bits: number, endian = this.endian, bitOrder = this.bitOrder): void {
    const half = 1n << BigInt(bits - 1);
    this.uint(BigInt.asUintN(bits, this.fitted(value, -half, half - 1n)), bits, endian, bitOrder);
  }

  fitted(value: Integer, least: Integer, most: Integer): bigint {
    if ((typeof value === "bigint" || Number.isInteger(value)) && value >= least && value <= most) return BigInt(value);
    this.fail(`${value} is not an integer from ${least} to ${most}`);
    return 0n;
  }

  real(value: number, bits: 32 | 64, endian = this.endian): void {
    const view = new DataView(new ArrayBuffer(bits / 8));
    if (typeof value !== "number") this.fail(`${value} is not a number`);
    else if (bits === 32) view.setFloat32(0, value, endian === "little");
    else view.setFloat64(0, value, endian === "little");
    this.put(new Uint8Array(view.buffer));
  }

  half(value: number, endian = this.endian): void {
    this.uint(toShortFloat(value, 10), 16, endian);
  }

  bfloat(value: number, endian = this.endian): void {
    this.uint(toShortFloat(value, 7), 16, endian);
  }

  uleb128(value: Integer): void {
    const fitted = this.fitted(value, 0, Infinity);
    this.put(septets(fitted, fitted.toString(2).length, "little"));
  }

  sleb128(value: Integer): void {
    const fitted = this.fitted(value, -Infinity, Infinity);
    this.put(septets(fitted, (fitted < 0 ? ~fitted : fitted).toString(2).length + 1, "little"));
  }

  vlq(value: Integer): void {
    const fitted = this.fitted(value, 0, Infinity);
    this.put(septets(fitted, fitted.toString(2).length, "big"));
  }

  sqliteVarint(value: Integer): void {
    const fitted = BigInt.asUintN(64, this.fitted(value, -(2n ** 63n), 2n ** 63n - 1n));
    if (fitted < 2n ** 56n) return this.vlq(fitted);
    this.put(septets(fitted >> 8n, 56, "big").map((byte) => byte | 0x80));
    this.uint(fitted & 0xffn, 8);
  }

  berLength(value: Integer): void {
    const size = Math.ceil(this.fitted(value, 0, Infinity).toString(16).length / 2);
    this.uint(value < 0x80 ? value : 0x80 + size, 8);
    if (value >= 0x80) this.uint(value, size * 8, "big");
  }

  /** A number that has not changed keeps its spelling. */
  digits(value: Integer, base: number, wanted?: number, owner?: object, name = ""): void {
    const before = owner && tailOf(owner, name);
    const isSame = before && String(this.fromDigits(before, base)) === String(value);
    if (isSame && before.length === (wanted ?? before.length)) return this.put(before);
    const size = wanted ?? value.toString(base).length;
    const fitted = this.fitted(value, 0, BigInt(base) ** BigInt(size) - 1n);
    this.put(this.encode(size ? fitted.toString(base).padStart(size, "0") : "", LATIN1));
  }

  putPadded(name: string, data: Uint8Array, size: number, terminator?: Uint8Array, pad?: Uint8Array): void {
    const spare = size - data.length;
    if (spare < 0) this.expect(name, data.length, size);
    const end = this.bit + Math.max(size, data.length) * 8;
    this.put(data);
    if (terminator && spare >= terminator.length && (!pad || holdsAt(data, data.length - pad.length, pad)))
      this.put(terminator);
    while (pad && end - this.bit >= pad.length * 8) this.put(pad);
    this.skip(end - this.bit);
  }

  putTerminated(data: Uint8Array, terminator: Uint8Array): void {
    if (cut(data, terminator).length < data.length) this.fail("the content holds its own terminator");
    this.put(joined(data, terminator));
  }

  putHighBit(data: Uint8Array): void {
    if (data.some((byte) => byte >= 0x80)) this.fail("only the last byte may have its top bit set");
    this.put(data.length ? data.map((byte, at) => (at === data.length - 1 ? byte | 0x80 : byte)) : Uint8Array.of(0));
  }

  /** Ends a region with the tail that it had, and gives its size. */
  measure(start: number, tail: Uint8Array = new Uint8Array()): number {
    this.skip(modulo(start - this.bit, 8));
    this.put(tail);
    return (this.bit - start) / 8;
  }

  /** Ends a region of a given size: with the tail that it had if that still fits, else with zeros. */
  fill(name: string, start: number, size: number, tail?: Uint8Array): void {
    const spare = size - this.measure(start);
    if (spare < 0) this.expect(name, size - spare, size);
    else if (tail?.length === spare) this.put(tail);
    else this.skip(spare * 8);
  }

  /** Content that has not changed keeps its compressed bytes. */
  deflate(content: Uint8Array, kind: Compression, owner?: object, name = ""): Uint8Array {
    const [before, data] = (owner && keptBy(owner).get(name)) ?? [];
    if (data && same(before, content)) return data;
    return { zlib: zlib.deflateSync, deflate: zlib.deflateRawSync, gzip: zlib.gzipSync }[kind](content);
  }

  capture(): Writer {
    return new Writer(new Uint8Array(), this.endian, this.bitOrder, this.job);
  }

  captured(): Uint8Array {
    return this.data.slice(0, this.size);
  }
}
