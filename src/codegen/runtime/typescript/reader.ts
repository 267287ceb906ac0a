import * as zlib from "node:zlib";
import { type Compression, LayoutError, Stream } from "./stream";
import { keptBy, same, modulo, joined, holdsAt, fromBytes, fromShortFloat } from "./values";
import type { Codec } from "./text";

export class Reader extends Stream {
  view = new DataView(this.data.buffer, this.data.byteOffset, this.data.byteLength);

  run<T>(read: (r: Reader) => T): T {
    const value = read(this);
    for (const check of this.job.pending) check();
    return value;
  }

  fail(message: string): never {
    throw new LayoutError(`at byte ${this.offset}: ${message}`);
  }

  room(): number {
    return this.limit - this.bit;
  }

  remaining(): number {
    return Math.floor(this.room() / 8);
  }

  skip(bits: number): void {
    if (bits >= 0 && bits <= this.room()) this.bit += bits;
    else this.fail(`${Math.ceil(bits / 8)} bytes are needed, and ${this.remaining()} are left`);
  }

  bits(count: number, bitOrder = this.bitOrder): bigint {
    const start = this.bit;
    this.skip(count);
    const data = this.data.subarray(start / 8, Math.ceil(this.bit / 8));
    const [endian, shift] = bitOrder === "lsb" ? ["little", start % 8] : ["big", modulo(-this.bit, 8)];
    return BigInt.asUintN(count, fromBytes(data, endian) >> BigInt(shift));
  }

  take(size: number, bitOrder = this.bitOrder): Uint8Array {
    const start = this.bit;
    this.skip(size * 8);
    if (start % 8 === 0) return new Uint8Array(this.data.subarray(start / 8, this.offset));
    this.bit = start;
    return Uint8Array.from({ length: size }, () => Number(this.bits(8, bitOrder)));
  }

  uint(bits: number, endian = this.endian, bitOrder = this.bitOrder): number {
    const { offset, view } = this;
    if (this.bit % 8 || (bits !== 8 && bits !== 16 && bits !== 32)) return Number(this.bigUint(bits, endian, bitOrder));
    this.skip(bits);
    if (bits === 8) return view.getUint8(offset);
    return bits === 16 ? view.getUint16(offset, endian === "little") : view.getUint32(offset, endian === "little");
  }

  sint(bits: number, endian = this.endian, bitOrder = this.bitOrder): number {
    const value = this.uint(bits, endian, bitOrder);
    return value < 2 ** (bits - 1) ? value : value - 2 ** bits;
  }

  bigUint(bits: number, endian = this.endian, bitOrder = this.bitOrder): bigint {
    return bits % 8 ? this.bits(bits, bitOrder) : fromBytes(this.take(bits / 8, bitOrder), endian);
  }

  bigSint(bits: number, endian = this.endian, bitOrder = this.bitOrder): bigint {
    return BigInt.asIntN(bits, this.bigUint(bits, endian, bitOrder));
  }

  real(bits: 32 | 64, endian = this.endian): number {
    const view = new DataView(this.take(bits / 8).buffer);
    return bits === 32 ? view.getFloat32(0, endian === "little") : view.getFloat64(0, endian === "little");
  }

  half(endian = this.endian): number {
    return fromShortFloat(this.uint(16, endian), 10);
  }

  bfloat(endian = this.endian): number {
    return fromShortFloat(this.uint(16, endian), 7);
  }

  uleb128(): bigint {
    return this.takeWhile((byte) => byte >= 0x80).reduceRight((value, byte) => (value << 7n) | BigInt(byte & 0x7f), 0n);
  }

  sleb128(): bigint {
    const start = this.bit;
    const value = this.uleb128();
    return BigInt.asIntN(((this.bit - start) / 8) * 7, value);
  }

  vlq(): bigint {
    return this.takeWhile((byte) => byte >= 0x80).reduce((value, byte) => (value << 7n) | BigInt(byte & 0x7f), 0n);
  }

  sqliteVarint(): bigint {
    let value = 0n;
    for (let left = 8; left > 0; left--) {
      const byte = this.bigUint(8);
      value = (value << 7n) | (byte & 0x7fn);
      if (byte < 0x80) return value;
    }
    return BigInt.asIntN(64, (value << 8n) | this.bigUint(8));
  }

  berLength(): bigint {
    const first = this.uint(8);
    return first < 0x80 ? BigInt(first) : fromBytes(this.take(first - 0x80), "big");
  }

  digits(size: number, base: number, owner?: object, name = ""): bigint {
    const data = this.take(size);
    if (owner) keptBy(owner).set(name, [data]);
    return this.fromDigits(data, base);
  }

  /** Up to and with the first byte that does not continue. */
  takeWhile(continues: (byte: number) => boolean): Uint8Array {
    const start = this.bit;
    let size = 1;
    while (continues(this.uint(8))) size++;
    this.bit = start;
    return this.take(size);
  }

  takeUntil(terminator: Uint8Array, include = false, leave = false, optional = false): Uint8Array {
    const start = this.bit;
    let isFound = false;
    while (!isFound && this.remaining() >= terminator.length) isFound = same(this.take(terminator.length), terminator);
    if (!isFound && !optional) this.fail("the terminator is missing");
    const size = (this.bit - start) / 8;
    this.bit = start;
    if (!isFound) return this.take(this.remaining());
    const data = this.take(size);
    if (leave) this.bit -= terminator.length * 8;
    return include ? data : data.slice(0, -terminator.length);
  }

  takeHighBit(): Uint8Array {
    if (this.peek(() => this.uint(8)) === 0) return this.take(1).slice(1);
    return this.takeWhile((byte) => byte < 0x80).map((byte) => byte & 0x7f);
  }

  takeChars(count: number, codec: Codec): Uint8Array {
    const start = this.bit;
    for (let left = count; left > 0; left--) {
      let character = this.take(1);
      while (character.length < 6 && !codec.decode(character, this.endian)) character = joined(character, this.take(1));
    }
    const size = (this.bit - start) / 8;
    this.bit = start;
    return this.take(size);
  }

  takeCompressed(kind: Compression): Uint8Array {
    return this.take(this.inflater(this.peek(() => this.take(this.remaining())) ?? new Uint8Array(), kind).used);
  }

  inflater(data: Uint8Array, kind: Compression): { content: Uint8Array; used: number } {
    const inflate = { zlib: zlib.inflateSync, deflate: zlib.inflateRawSync, gzip: zlib.gunzipSync }[kind];
    try {
      // With `info`, Node also gives the engine, which its types leave out.
      const result = inflate(data, { info: true }) as unknown as { buffer: Uint8Array; engine: zlib.Zlib };
      return { content: new Uint8Array(result.buffer), used: result.engine.bytesWritten };
    } catch (error) {
      return this.fail(String(error));
    }
  }

  inflate(data: Uint8Array, kind: Compression, owner?: object, name = ""): Uint8Array {
    const { content } = this.inflater(data, kind);
    if (owner) keptBy(owner).set(name, [content.slice(), data]);
    return content;
  }

  array<T>(count: number, read: (index: number) => T, items: T[] = []): T[] {
    if (!(count >= 0 && count <= Math.max(this.room(), 2 ** 20))) this.fail(`there is no room for ${count} elements`);
    while (items.length < count) items.push(read(items.length));
    return items;
  }

  /** The end of the region also ends the array. */
  repeatWhile<T>(read: (index: number) => T, test: (index: number) => boolean, items: T[] = []): T[] {
    while (this.room() > 0 && test(items.length)) items.push(this.element(read, items.length));
    return items;
  }

  rest<T>(read: (index: number) => T, items: T[] = []): T[] {
    return this.repeatWhile(read, () => true, items);
  }

  until<T>(read: (index: number) => T, test: (item: T, index: number) => boolean, items: T[] = []): T[] {
    for (;;) {
      const item = this.element(read, items.length);
      if (test(item, items.push(item) - 1)) return items;
    }
  }

  /** Gives undefined, and leaves the cursor anywhere, if what is read has any problem. */
  attempt<T>(read: () => T): T | undefined {
    const [limit, order, pending] = [this.limit, this.saveOrder(), this.job.pending];
    this.job.pending = [];
    try {
      return this.run(read);
    } catch (error) {
      if (error instanceof LayoutError) return undefined;
      throw error;
    } finally {
      [this.limit, this.job.pending] = [limit, pending];
      this.restoreOrder(order);
    }
  }

  /** A candidate with any problem is passed over, a byte at a time. */
  resync<T>(read: (index: number) => T, items: T[] = []): T[] {
    while (this.remaining() > 0) {
      const start = this.bit;
      const item = this.attempt(() => this.element(read, items.length));
      if (item === undefined) this.bit = start + 8;
      else items.push(item);
    }
    return items;
  }

  element<T>(read: (index: number) => T, index: number): T {
    const start = this.bit;
    const item = read(index);
    if (this.bit === start) this.fail("an element takes up no bytes, so the array would never end");
    return item;
  }

  region<T>(size: number, read: () => T, owner?: object, name = ""): T {
    const { bit, limit } = this;
    this.skip(size * 8);
    [this.bit, this.limit] = [bit, this.bit];
    const value = read();
    this.skip(this.room() % 8);
    const tail = this.take(this.remaining());
    if (owner && tail.length > 0) keptBy(owner).set(name, [tail]);
    this.limit = limit;
    return value;
  }

  within<T>(data: Uint8Array, read: (r: Reader) => T): T {
    return read(new Reader(data, this.endian, this.bitOrder, this.job));
  }

  peek<T>(read: () => T, ahead = 0): T | undefined {
    const start = this.bit;
    this.bit += ahead * 8;
    const value = this.bit >= 0 ? this.attempt(read) : undefined;
    this.bit = start;
    return value;
  }

  find(needles: Uint8Array[], start: number, within = Infinity): number {
    const data = this.data.subarray(0, Math.min(this.limit / 8, start + within));
    for (let at = start; at < data.length; at++) if (needles.some((needle) => holdsAt(data, at, needle))) return at;
    return -1;
  }

  findLast(needle: Uint8Array, within: number): number {
    const first = Math.max(this.limit / 8 - within, 0);
    for (let at = this.limit / 8 - needle.length; at >= first; at--) if (holdsAt(this.data, at, needle)) return at;
    return -1;
  }
}
