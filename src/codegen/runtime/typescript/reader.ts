import * as zlib from "node:zlib";
import { type Compression, type FieldNote, KEPT, keptBy, LayoutError, type Positioned } from "./stream";
import { Stream, type StreamOutline, type Undescribed, Union } from "./stream";
import { clone, cut, fromBytes, fromSeptets, fromShortFloat, holdsAt, isBlank, isStruct } from "./values";
import { type Endian, joined, modulo, same } from "./values";
import type { Codec } from "./text";

export class Reader extends Stream {
  view = new DataView(this.data.buffer, this.data.byteOffset, this.data.byteLength);
  marks = [0];

  run<T>(read: (r: Reader) => T): T {
    this.job.file ??= this.data;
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

  newNote(): FieldNote {
    return (this.note = { file: this.job.file, serial: ++this.job.serial, bit: this.bit });
  }

  attach(owner: object, name: string, note: FieldNote): void {
    Reflect.set(owner, KEPT, (keptBy(owner) ?? new Map()).set(name, note));
  }

  /** Starts the note on a field. */
  field(owner: object, name: string): void {
    this.attach(owner, name, this.newNote());
    this.job.fieldsNoted++;
    if (!this.positioned) this.marks.push(this.bit);
  }

  keep(): FieldNote {
    this.note.isUsed = true;
    return this.note;
  }

  undescribed(start: number, end: number): Undescribed {
    return { bit: start, bits: end - start, data: new Uint8Array(this.data.subarray(start / 8, Math.ceil(end / 8))) };
  }

  passOver(bits: number): Undescribed | undefined {
    const start = this.bit;
    this.skip(bits);
    if (bits === 0) return undefined;
    if (!this.positioned) this.marks.push(start);
    const passed = this.undescribed(start, this.bit);
    if (!isBlank(passed.data)) this.job.runsHidden++;
    return passed;
  }

  pad(owner: object, name: string, bits: number): void {
    this.field(owner, name);
    this.note.padding = this.passOver(bits);
  }

  /** Files often lack the padding after their last field, so that is no error. */
  align(owner: object, name: string, bits: number, start: number): void {
    const [wanted, room, hidden] = [modulo(start - this.bit, bits), this.room(), this.job.runsHidden];
    this.pad(owner, name, Math.min(wanted, room));
    [this.note.isShort, this.job.runsHidden] = [wanted > room, hidden];
  }

  union(owner: object, name: string, bits: number): Union {
    this.field(owner, name);
    return new Union(this, bits);
  }

  enterUnion(): () => void {
    const { note, bit } = this;
    return () => void (note.padding = this.undescribed(bit, this.bit));
  }

  override resume(run: Positioned): void {
    run.note.run = [run.start, this.bit];
    super.resume(run);
  }

  outline(): StreamOutline {
    const [gaps, size]: [Undescribed[], number] = [[], this.size * 8];
    let reach = this.bit;
    for (const { start, end } of [...this.runs].sort((a, b) => a.start - b.start)) {
      if (Math.min(start, size) > reach) gaps.push(this.undescribed(reach, Math.min(start, size)));
      reach = Math.max(reach, Math.min(end, size));
    }
    const whole = Math.ceil(reach / 8) * 8;
    const [oddBits, rest] = [this.undescribed(reach, whole), this.undescribed(whole, size)];
    if (![...gaps, rest].every(({ data }) => isBlank(data))) this.job.runsHidden++;
    return { data: this.data, end: this.bit, marks: [...this.marks, this.bit], gaps, oddBits, rest };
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

  flag(bits: number, bitOrder = this.bitOrder): bigint {
    const value = this.bigUint(bits, this.endian, bitOrder);
    if (value > 1) this.keep().raw = value;
    return value;
  }

  real(bits: 32 | 64, endian = this.endian): number {
    const view = new DataView(this.take(bits / 8).buffer);
    const value = bits === 32 ? view.getFloat32(0, endian === "little") : view.getFloat64(0, endian === "little");
    return this.notingNan(value, bits, endian);
  }

  half(endian = this.endian): number {
    return this.notingNan(fromShortFloat(this.uint(16, endian), 10), 16, endian);
  }

  bfloat(endian = this.endian): number {
    return this.notingNan(fromShortFloat(this.uint(16, endian), 7), 16, endian);
  }

  notingNan(value: number, bits: number, endian: Endian): number {
    if (!Number.isNaN(value)) return value;
    this.bit -= bits;
    this.keep().raw = this.bigUint(bits, endian);
    return value;
  }

  varint(start: number, value: bigint): bigint {
    const size = (this.bit - start) / 8;
    if (size === 1 && value !== 0n) return value;
    this.bit = start;
    this.keep().varint = [value, this.take(size)];
    return value;
  }

  uleb128(): bigint {
    return this.varint(this.bit, fromSeptets(this.takeWhile((byte) => byte >= 0x80).reverse()));
  }

  sleb128(): bigint {
    const [start, data] = [this.bit, this.takeWhile((byte) => byte >= 0x80)];
    return this.varint(start, BigInt.asIntN(data.length * 7, fromSeptets(data.reverse())));
  }

  vlq(): bigint {
    return this.varint(this.bit, fromSeptets(this.takeWhile((byte) => byte >= 0x80)));
  }

  sqliteVarint(): bigint {
    const start = this.bit;
    let value = 0n;
    for (let left = 8; left > 0; left--) {
      const byte = this.bigUint(8);
      value = (value << 7n) | (byte & 0x7fn);
      if (byte < 0x80) return this.varint(start, value);
    }
    return this.varint(start, BigInt.asIntN(64, (value << 8n) | this.bigUint(8)));
  }

  berLength(): bigint {
    const [start, first] = [this.bit, this.uint(8)];
    return this.varint(start, first < 0x80 ? BigInt(first) : fromBytes(this.take(first - 0x80), "big"));
  }

  digits(size: number, base: number): bigint {
    const data = this.take(size);
    const value = this.fromDigits(data, base);
    this.keep().digits = [value, data];
    return value;
  }

  /** For an encoding that may have more than one way to store the same text. */
  text(data: Uint8Array, codec: Codec): string {
    const text = this.decode(data, codec);
    this.keep().text = [text, data];
    return text;
  }

  trim(data: Uint8Array, terminator?: Uint8Array, pad?: Uint8Array, include = false): Uint8Array {
    const content = cut(data, terminator, pad, include);
    this.keep().trimmed = [data.subarray(0, content.length), data];
    return content;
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
    if (!isFound) this.keep().isShort = true;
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
    const stream = kind === "gzip" ? data.subarray(0, this.gzipSize(data)) : data;
    try {
      // With `info`, Node also gives the engine, which its types leave out.
      const result = inflate(stream, { info: true }) as unknown as { buffer: Uint8Array; engine: zlib.Zlib };
      return { content: new Uint8Array(result.buffer), used: result.engine.bytesWritten };
    } catch (error) {
      return this.fail(String(error));
    }
  }

  /** Node would take what follows a gzip stream for another one. */
  gzipSize(data: Uint8Array): number {
    const flags = data[3] ?? 0;
    let start = flags & 4 ? 12 + Number(fromBytes(data.subarray(10, 12), "little")) : 10;
    for (const text of [8, 16]) if (flags & text) start = data.indexOf(0, start) + 1;
    if (flags & 2) start += 2;
    return start + this.inflater(data.subarray(start), "deflate").used + 8;
  }

  inflate(data: Uint8Array, kind: Compression): Uint8Array {
    const { content, used } = this.inflater(data, kind);
    this.keep().packed = [content.slice(), data, data.subarray(used)];
    return content;
  }

  array<T>(count: number, read: (index: number) => T, items: T[] = []): T[] {
    if (!(count >= 0 && count <= Math.max(this.room(), 2 ** 20))) this.fail(`there is no room for ${count} elements`);
    return this.repeat(read, () => items.length < count, items);
  }

  /** The end of the region also ends the array. */
  repeatWhile<T>(read: (index: number) => T, test: (index: number) => boolean, items: T[] = []): T[] {
    return this.repeat(this.advancing(read), () => this.room() > 0 && test(items.length), items);
  }

  rest<T>(read: (index: number) => T, items: T[] = []): T[] {
    return this.repeatWhile(read, () => true, items);
  }

  until<T>(read: (index: number) => T, test: (item: T, index: number) => boolean, items: T[] = []): T[] {
    const goesOn = () => items.length === 0 || !test(items.at(-1) as T, items.length - 1);
    return this.repeat(this.advancing(read), goesOn, items);
  }

  /** A candidate with any problem is passed over, a byte at a time. */
  resync<T>(read: (index: number) => T, items: T[] = []): T[] {
    const array = this.keep();
    const junk: [number, Undescribed][] = (array.junk = []);
    const candidate = this.advancing((index) => {
      this.keep();
      return read(index);
    });
    for (let junkStart = this.bit; ;) {
      const [start, isOver] = [this.bit, this.remaining() === 0];
      const item = isOver ? undefined : this.attempt(() => this.element(array, candidate, items));
      if (item === undefined && !isOver) {
        this.bit = start + 8;
        continue;
      }
      if (start > junkStart) {
        junk.push([items.length, this.undescribed(junkStart, start)]);
        this.job.runsHidden++;
      }
      if (item === undefined) return this.closeArray(array, items);
      items.push(item);
      junkStart = this.bit;
    }
  }

  repeat<T>(read: (index: number) => T, goesOn: () => boolean, items: T[]): T[] {
    const array = this.note;
    while (goesOn()) items.push(this.element(array, read, items));
    return this.closeArray(array, items);
  }

  advancing<T>(read: (index: number) => T): (index: number) => T {
    return (index) => {
      const start = this.bit;
      const item = read(index);
      if (this.bit === start) this.fail("an element takes up no bytes, so the array would never end");
      return item;
    };
  }

  /** Reads the next element. A struct carries its own note, which so follows it when it is moved. */
  element<T>(array: FieldNote, read: (index: number) => T, items: T[]): T {
    const { fieldsNoted, runsHidden } = this.job;
    const note = this.newNote();
    const item = read(items.length);
    if (!note.isUsed && !(isStruct(item) && this.job.fieldsNoted > fieldsNoted)) return item;
    [note.index, note.hides] = [items.length, this.job.runsHidden > runsHidden];
    if (isStruct(item)) this.attach(item, "", note);
    else [array.isUsed, array.elements] = [true, (array.elements ?? new Map()).set(items.length, note)];
    return item;
  }

  closeArray<T>(array: FieldNote, items: T[]): T[] {
    if (array.elements) array.values ??= clone(items) as T[];
    return items;
  }

  /** Gives undefined, and leaves the cursor anywhere, if what is read has any problem. */
  attempt<T>(read: () => T): T | undefined {
    const [limit, order, pending, forget] = [this.limit, this.saveOrder(), this.job.pending, this.checkpoint()];
    this.job.pending = [];
    try {
      return this.run(read);
    } catch (error) {
      if (!(error instanceof LayoutError)) throw error;
      forget();
      return undefined;
    } finally {
      [this.limit, this.job.pending] = [limit, pending];
      this.restoreOrder(order);
    }
  }

  /** Gives a function that forgets what has been noted since. */
  checkpoint(): () => void {
    const state = [this.note, this.positioned, this.job.runsHidden, this.runs.length, this.marks.length] as const;
    return () => void ([this.note, this.positioned, this.job.runsHidden, this.runs.length, this.marks.length] = state);
  }

  region<T>(size: number, read: () => T): T {
    const { bit, limit, note } = this;
    this.skip(size * 8);
    [this.bit, this.limit] = [bit, this.bit];
    const inner = (note.inner = this.newNote());
    const value = read();
    note.oddBits = this.passOver(this.room() % 8);
    note.tail = this.passOver(this.room());
    note.isUsed ||= inner.isUsed || Boolean(note.oddBits ?? note.tail);
    this.limit = limit;
    return value;
  }

  within<T>(data: Uint8Array, read: (r: Reader) => T): T {
    const [note, inner] = [this.keep(), new Reader(data, this.endian, this.bitOrder, this.job)];
    note.inner = inner.newNote();
    const value = read(inner);
    note.outline = inner.outline();
    return value;
  }

  peek<T>(read: () => T, ahead = 0): T | undefined {
    const [start, forget] = [this.bit, this.checkpoint()];
    this.bit += ahead * 8;
    this.newNote();
    const value = this.bit >= 0 ? this.attempt(read) : undefined;
    this.bit = start;
    forget();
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
