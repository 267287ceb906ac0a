import * as zlib from "node:zlib";
import type { Patcher } from "./patcher";
import { Reader } from "./reader";
import { type Compression, type FieldNote, keptBy, LayoutError, NO_NOTE, type Positioned } from "./stream";
import { Stream, type StreamOutline, type Undescribed, Union } from "./stream";
import { type Codec, LATIN1 } from "./text";
import { cut, type Endian, fromShortFloat, holdsAt, type Integer, isBlank, isStruct, joined } from "./values";
import { dig, fromBytes, modulo, same, septets, toBytes, toShortFloat } from "./values";

/** A region that is being written, with what is still to come after its content. */
export interface OpenRegion {
  start: number;
  oddBits?: Undescribed;
  tail?: Undescribed;
  wasFull: boolean;
}

export class Writer extends Stream {
  /** The bits of `data` that a field has written. */
  written: Uint8Array = new Uint8Array();
  outline?: StreamOutline;
  /** The original's bytes under what is being written, and where they start. */
  base: [Uint8Array, number] = [new Uint8Array(), 0];
  gapSlot: { shifts?: number[] } = {};
  hasOverlap = false;
  slack = { from: 0, to: -1 };
  anchors = new Map([[0, [0]]]);
  underlays: { first: number; data: Uint8Array; owner?: object }[] = [];

  /** A length or a checksum may come before what it describes, so this writes until nothing changes. */
  run<T>(write: (w: Writer, value: T) => void, value: T, patcher?: Patcher): Writer {
    for (let pass = 1; ; pass++) {
      const w = new Writer(new Uint8Array(), this.endian, this.bitOrder);
      [w.job.slots, w.job.patcher] = [this.job.slots, patcher];
      w.start(patcher?.outline);
      write(w, value);
      w.finish();
      for (const action of w.job.pending) action();
      const { changed, problem } = w.job;
      if (!changed && problem) throw new LayoutError(problem);
      if (!changed) return w;
      if (pass === 32) throw new LayoutError(`${changed} cannot be filled in: the fields that it describes disagree`);
    }
  }

  bytes(): Uint8Array {
    return this.data.slice(0, this.size);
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
  slot(): { size: number; shifts?: number[] } {
    return (this.job.slots[this.job.slotsTaken++] ??= { size: 0 });
  }

  expect(name: string, actual: number, wanted: number): void {
    if (actual !== wanted) this.fail(`${name} has a length of ${actual}, and the layout says ${wanted}`);
  }

  unused(owner: object, ...names: string[]): void {
    const name = names.find((name) => Reflect.get(owner, name) !== undefined);
    if (name) this.fail(`${name} is given, but its condition does not hold`);
  }

  /** These stand for no bytes, so a patch need not find them again in its result. */
  unstored(owner: object, ...names: string[]): void {
    this.job.unstored.set(owner, names);
  }

  skip(bits: number): void {
    if (!(bits >= 0)) return this.fail("padding cannot be negative");
    this.bit += bits;
    this.extend(Math.ceil(this.bit / 8));
  }

  extend(size: number): void {
    this.size = Math.max(this.size, size);
    if (size <= this.data.length) return;
    [this.data, this.written] = [joined(this.data, new Uint8Array(size)), joined(this.written, new Uint8Array(size))];
  }

  bits(value: bigint, count: number, bitOrder = this.bitOrder): void {
    const [start, first] = [this.bit % 8, this.offset];
    this.skip(count);
    const [endian, shift] = bitOrder === "lsb" ? ["little", start] : ["big", modulo(-this.bit, 8)];
    const placed = (bits: bigint) => toBytes(bits << BigInt(shift), Math.ceil(this.bit / 8) - first, endian);
    const masks = placed(BigInt.asUintN(count, -1n));
    placed(value).forEach((byte, at) => this.merge(first + at, byte, masks[at] ?? 0));
  }

  put(data: Uint8Array, bitOrder = this.bitOrder): void {
    if (this.bit % 8) return data.forEach((byte) => this.bits(BigInt(byte), 8, bitOrder));
    const { offset, size } = this;
    this.skip(data.length * 8);
    if (offset < size) return data.forEach((byte, at) => this.merge(offset + at, byte, 0xff));
    this.data.set(data, offset);
    this.written.fill(0xff, offset, this.offset);
  }

  /** Where two fields share bits, the one that differs from the original prevails. */
  merge(at: number, byte: number, mask: number): void {
    const [present, written] = [this.data[at] ?? 0, this.written[at] ?? 0];
    const shared = mask & written;
    if ((present ^ byte) & shared) {
      const before = this.base[0][at - this.base[1]];
      if (before !== undefined && !((byte ^ before) & shared && (present ^ before) & shared)) {
        this.job.hasMerged = true;
        this.hasOverlap ||= !this.job.unions;
        if ((present ^ before) & shared) mask &= ~shared;
      } else if (!this.job.unions && (this.job.patcher || present & shared))
        this.fail("two fields overlap and disagree: an offset needs to move");
    }
    this.data[at] = (present & ~mask) | (byte & mask);
    this.written[at] = written | mask;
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

  flag(value: Integer, bits: number, bitOrder = this.bitOrder): void {
    this.uint((value === 1 && this.old.raw) || value, bits, this.endian, bitOrder);
  }

  real(value: number, bits: 32 | 64, endian = this.endian): void {
    const view = new DataView(new ArrayBuffer(bits / 8));
    if (typeof value !== "number") return this.fail(`${value} is not a number`);
    if (bits === 32) view.setFloat32(0, value);
    else view.setFloat64(0, value);
    const raw = fromBytes(new Uint8Array(view.buffer), "big");
    this.putFloat(value, bits === 32 ? Math.fround(value) : value, raw, bits, endian);
  }

  half(value: number, endian = this.endian): void {
    const raw = toShortFloat(value, 10);
    this.putFloat(value, fromShortFloat(raw, 10), raw, 16, endian);
  }

  bfloat(value: number, endian = this.endian): void {
    const raw = toShortFloat(value, 7);
    this.putFloat(value, fromShortFloat(raw, 7), raw, 16, endian);
  }

  putFloat(value: number, stored: number, raw: Integer, bits: number, endian: Endian): void {
    if (stored !== value) this.job.rounded.add(`${value} ${stored}`);
    this.uint((Number.isNaN(value) && this.old.raw) || raw, bits, endian);
  }

  /** `spell` takes a least size. A number that was stored longer than it had to be keeps that size. */
  varint(value: bigint, spell: (value: bigint, size: number) => Uint8Array): void {
    const [before, data] = this.old.varint ?? [];
    if (before === undefined || !data) return this.put(spell(value, 0));
    this.put(before === value ? data : spell(value, spell(before, 0).length < data.length ? data.length : 0));
  }

  uleb128(value: Integer): void {
    const spell = (n: bigint, size: number) => septets(n, Math.max(n.toString(2).length, size * 7), "little");
    this.varint(this.fitted(value, 0, Infinity), spell);
  }

  sleb128(value: Integer): void {
    const bits = (n: bigint) => (n < 0 ? ~n : n).toString(2).length + 1;
    this.varint(this.fitted(value, -Infinity, Infinity), (n, size) =>
      septets(n, Math.max(bits(n), size * 7), "little"),
    );
  }

  vlq(value: Integer): void {
    const spell = (n: bigint, size: number) => septets(n, Math.max(n.toString(2).length, size * 7), "big");
    this.varint(this.fitted(value, 0, Infinity), spell);
  }

  sqliteVarint(value: Integer): void {
    this.varint(this.fitted(value, -(2n ** 63n), 2n ** 63n - 1n), (signed, size) => {
      const n = BigInt.asUintN(64, signed);
      if (n < 2n ** 56n && size < 9) return septets(n, Math.max(n.toString(2).length, size * 7), "big");
      return Uint8Array.of(...septets(n >> 8n, 56, "big").map((byte) => byte | 0x80), Number(n & 0xffn));
    });
  }

  berLength(value: Integer): void {
    this.varint(this.fitted(value, 0, Infinity), (n, size) => {
      const count = Math.max(Math.ceil(n.toString(16).length / 2), size - 1);
      return n < 0x80 && !size ? Uint8Array.of(Number(n)) : Uint8Array.of(0x80 + count, ...toBytes(n, count, "big"));
    });
  }

  /** A number that has not changed keeps its spelling, and in a patch one that has keeps the blanks after it. */
  digits(value: Integer, base: number, wanted?: number): void {
    const [before, data = new Uint8Array()] = this.note.digits ?? [];
    if (String(before) === String(value) && data.length === (wanted ?? data.length)) return this.put(data);
    const size = wanted ?? value.toString(base).length;
    const digits = size ? this.fitted(value, 0, BigInt(base) ** BigInt(size) - 1n).toString(base) : "";
    let width = size;
    if (this.job.patcher && size === data.length)
      while (width > digits.length && (data[width - 1] === 0 || data[width - 1] === 0x20)) width--;
    this.put(joined(this.encode(digits.padStart(width, "0"), LATIN1), data.subarray(width, size)));
  }

  text(text: string, codec: Codec): Uint8Array {
    const [before, data] = this.old.text ?? [];
    return data && before === text ? data : this.encode(text, codec);
  }

  /** Unchanged content with all that followed it, or else with its terminator if it had one. */
  untrimmed(content: Uint8Array, terminator?: Uint8Array): Uint8Array {
    const [before, data] = this.old.trimmed ?? [];
    if (!before || !data) return content;
    if (same(before, content)) return data;
    return terminator && holdsAt(data, before.length, terminator) ? joined(content, terminator) : content;
  }

  /** Whether the original's content filled its size, so that padding would be something new. */
  wasTight(terminator?: Uint8Array): boolean {
    const [before, data] = this.old.trimmed ?? [];
    return before !== undefined && data !== undefined && data.length - before.length <= (terminator?.length ?? 0);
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

  putOptionallyTerminated(data: Uint8Array, terminator: Uint8Array): void {
    if (this.old.isShort) this.put(data);
    else this.putTerminated(data, terminator);
  }

  putHighBit(data: Uint8Array): void {
    if (data.some((byte) => byte >= 0x80)) this.fail("only the last byte may have its top bit set");
    this.put(data.length ? data.map((byte, at) => (at === data.length - 1 ? byte | 0x80 : byte)) : Uint8Array.of(0));
  }

  /** Content that has not changed keeps its compressed bytes. */
  deflate(content: Uint8Array, kind: Compression): Uint8Array {
    const [before, data] = this.note.packed ?? [];
    if (data && same(before, content)) return data;
    const deflate = { zlib: zlib.deflateSync, deflate: zlib.deflateRawSync, gzip: zlib.gzipSync }[kind];
    return joined(deflate(content), this.old.packed?.[2] ?? new Uint8Array());
  }

  region(): OpenRegion {
    const region = {
      start: this.bit,
      oddBits: this.old.oddBits,
      tail: this.note.tail,
      wasFull: Boolean(this.old.inner) && !this.old.tail,
    };
    this.note = this.note.inner ?? NO_NOTE;
    return region;
  }

  /** The size of a region's content. */
  reach(region: OpenRegion): number {
    this.dropSlack();
    this.carry(region.oddBits, modulo(region.start - this.bit, 8), true);
    region.oddBits = undefined;
    return (this.bit - region.start) / 8;
  }

  /** Ends a region with the tail that it had, and gives its size. */
  measure(region: OpenRegion): number {
    this.reach(region);
    this.carry(region.tail);
    region.tail = undefined;
    return this.reach(region);
  }

  /**
   * Ends a region of a given size. Outside a patch, a tail that no longer fits gives way to zeros. In one, a full region
   * whose size `isStored` somewhere must stay full.
   */
  fill(name: string, region: OpenRegion, size: number, isStored = false): void {
    const spare = size - this.reach(region);
    if (spare < 0 || (spare > 0 && isStored && region.wasFull)) this.expect(name, size - spare, size);
    else this.carry(this.job.patcher || region.tail?.bits === spare * 8 ? region.tail : undefined, spare * 8);
  }

  capture(): Writer {
    const inner = new Writer(new Uint8Array(), this.endian, this.bitOrder, this.job);
    inner.note = this.note.inner ?? NO_NOTE;
    inner.start(this.old.outline);
    return inner;
  }

  captured(): Uint8Array {
    this.finish();
    return this.bytes();
  }

  /** The present note, for what only a patch keeps. */
  get old(): FieldNote {
    return this.job.patcher ? this.note : NO_NOTE;
  }

  field(owner: object, name: string): void {
    this.note = keptBy(owner)?.get(name) ?? NO_NOTE;
    if (this.job.patcher?.owns(this.note)) this.anchor(this.note.bit);
  }

  /** Notes where a place in the original has gone. */
  anchor(oldBit: number): void {
    this.job.hasMoved ||= oldBit !== this.bit;
    if (!this.positioned) this.anchors.set(oldBit, [...(this.anchors.get(oldBit) ?? []), this.bit]);
  }

  /** Gives the elements, each with its own note in force, and the bytes that were passed over between them. */
  *each<T>(items: T[]) {
    const [{ patcher }, { elements, values = [], junk = [] }] = [this.job, this.old];
    const olds = elements && patcher?.matched(values, items, (at) => elements.get(at)?.hides);
    let carried = 0;
    const carryJunk = (index: number) => {
      for (let next; (next = junk[carried]) && next[0] <= index; carried++) this.carry(next[1]);
    };
    for (const [index, item] of items.entries()) {
      const note = patcher && (isStruct(item) ? keptBy(item)?.get("") : elements?.get(olds?.[index] ?? -1));
      carryJunk(note?.index ?? -1);
      this.note = note ?? NO_NOTE;
      yield [index, item] as const;
    }
    carryJunk(Infinity);
  }

  pad(owner: object, name: string, bits: number): void {
    this.field(owner, name);
    this.carry(this.old.padding, bits);
  }

  /** Padding that the original lacks at its end is slack, which is left out again unless more follows. */
  align(owner: object, name: string, bits: number, start: number): void {
    this.field(owner, name);
    const [wanted, { padding, isShort }] = [modulo(start - this.bit, bits), this.old];
    if (!isShort) return this.carry(padding, wanted, true);
    const to = this.bit + wanted;
    this.carry(padding, Math.min(padding?.bits ?? 0, wanted), true);
    this.slack = { from: this.slack.to === this.bit ? this.slack.from : this.bit, to };
    this.bit = to;
  }

  dropSlack(): void {
    if (this.slack.to === this.bit) this.bit = this.slack.from;
    this.slack = { from: 0, to: -1 };
  }

  /** Fills `bits` with undescribed ones. If their size differs, the 00 or FF bytes at their end give and take. */
  carry(old: Undescribed | undefined, bits = old?.bits ?? 0, mayDrop = false): void {
    const start = this.bit;
    if (old) this.anchor(old.bit);
    this.skip(bits);
    if (!old || !(bits >= 0)) return;
    if (this.job.patcher && old.bits === bits && old.bit % 8 === start % 8)
      return this.underlay(Math.floor(start / 8), old.data, this.positioned);
    let isLost;
    if ([old.bit, old.bits, start, bits].some((each) => each % 8)) {
      const reader = new Reader(old.data, this.endian, this.bitOrder);
      reader.skip(old.bit % 8);
      const value = reader.bits(old.bits);
      isLost = value > 0 && old.bits !== bits;
      if (old.bits === bits) {
        this.bit = start;
        this.bits(value, bits);
      }
    } else if (this.job.patcher) {
      const data = new Uint8Array(bits / 8).fill(old.data.at(-1) === 0xff ? 0xff : 0);
      const kept = cut(old.data, undefined, Uint8Array.of(old.data.at(-1) === 0xff ? 0xff : 0));
      isLost = kept.length > data.length;
      if (!isLost) data.set(kept);
      this.underlay(start / 8, data, this.positioned);
    } else {
      this.bit = start;
      this.put(old.data);
    }
    if (isLost && !mayDrop) this.fail("there is no room for bytes that the layout does not describe");
  }

  /** Sets the bits that no field has written, or will write. */
  underlay(first: number, data: Uint8Array, owner?: object): void {
    this.extend(first + data.length);
    this.underlays.push({ first, data, owner });
    data.forEach((byte, at) => {
      const written = this.written[first + at] ?? 0;
      this.data[first + at] = ((this.data[first + at] ?? 0) & written) | (byte & ~written);
    });
  }

  union(owner: object, name: string, bits: number): Union {
    this.field(owner, name);
    return new Union(this, bits);
  }

  enterUnion(): () => void {
    const { bit, base, offset } = this;
    const old = this.old.padding && this.old.padding.bit % 8 === bit % 8 ? this.old.padding : undefined;
    this.base = [old?.data ?? new Uint8Array(), offset];
    this.job.unions++;
    return () => {
      if (old?.bits === this.bit - bit) this.underlay(offset, old.data, this.positioned);
      this.base = base;
      this.job.unions--;
    };
  }

  override resume(run: Positioned): void {
    this.dropSlack();
    this.job.hasMoved ||= !same(run.note.run, [run.start, this.bit]);
    super.resume(run);
  }

  /** In a patch, lets a stored offset follow what it leads to, unless it was given another value. */
  follow(
    run: Positioned,
    owner: object,
    name: string,
    offsetFor: (at: number) => Integer,
    aligned = 1,
    isFixed?: () => unknown,
  ): void {
    const [{ patcher }, value] = [this.job, Reflect.get(owner, name)];
    const before = patcher?.recall(run.note, "follow", { value, isFixed });
    if (!patcher || !before || (before.isFixed && tried(before.isFixed, true))) return;
    if (!patcher.followed.has(run.note) && String(value) !== String(before.value)) return;
    patcher.followed.add(run.note);
    [run.aligned, run.move] = [aligned, (bit) => this.settle(owner, name, offsetFor(Math.floor(bit / 8)))];
  }

  /** Lays the gaps between positioned fields, where the last pass found that they belong. */
  start(outline: StreamOutline | undefined): void {
    if (!outline) return;
    [this.outline, this.base, this.gapSlot] = [outline, [outline.data, 0], this.slot()];
    for (const { bit, data } of this.gaps(outline)) this.underlay(Math.floor(bit / 8), data, outline);
  }

  gaps({ gaps }: StreamOutline): Undescribed[] {
    const shifts = (this.gapSlot.shifts ??= gaps.map(() => 0));
    return gaps.flatMap((gap, at) => (gap.data.some(Boolean) ? { ...gap, bit: gap.bit + (shifts[at] ?? 0) } : []));
  }

  /** What came after the last field comes after it again. */
  finish(): void {
    const { outline } = this;
    if (!outline) return;
    this.dropSlack();
    this.anchor(outline.end);
    const end = this.bit;
    for (const run of this.runs) this.bit = Math.max(this.bit, run.end);
    for (const { bit, bits } of this.gaps(outline)) this.bit = Math.max(this.bit, bit + bits);
    this.size = Math.min(this.size, Math.ceil(this.bit / 8));
    this.carry(outline.oddBits, modulo(-this.bit, 8), true);
    this.carry(outline.rest);
    this.later(() => this.job.hasMoved && this.arrange(outline, end));
  }

  /** Each offset must lead to what it led to, and no field may cover what the layout does not describe. */
  arrange(outline: StreamOutline, end: number): void {
    if (this.hasOverlap) this.fail("fields that overlap disagree, and others have moved");
    const places = this.places(outline, end);
    this.settle(
      this.gapSlot,
      "shifts",
      outline.gaps.map((gap) => (places.get(gap) ?? gap.bit) - gap.bit),
    );
    this.checkFree(outline.end, end);
    for (const run of this.runs) {
      const [[was, wasUntil], place] = [(places.has(run) && run.note.run) || [0, 0], places.get(run) ?? run.start];
      if (place !== run.start && place >= 0) run.move?.(place);
      if (place !== run.start)
        this.fail(`what was at byte ${was / 8} has to move, and the offset that leads there cannot follow`);
      this.checkFree(run.start + wasUntil - was, run.end, run);
    }
  }

  /** Where positioned fields and gaps belong: with the fields that they lie in, or else as near as there is room. */
  places({ end: oldEnd, marks, gaps }: StreamOutline, end: number): Map<object, number> {
    const places = new Map<object, number>();
    const pieces: [was: number, wasUntil: number, piece: Undescribed | Positioned][] = [];
    for (const gap of gaps) if (!isBlank(gap.data)) pieces.push([gap.bit, gap.bit + gap.bits, gap]);
    for (const run of this.runs)
      if (run.note.run && this.job.patcher?.owns(run.note)) pieces.push([...run.note.run, run]);
    let [shift, reach, oldReach] = [0, end, oldEnd];
    for (const [was, wasUntil, piece] of pieces.sort((a, b) => a[0] - b[0] || b[1] - a[1])) {
      const run = "note" in piece ? piece : undefined;
      if (run && (was < oldEnd || wasUntil === oldEnd)) {
        const mark = marks.reduce((nearest, each) => (each <= was ? each : nearest), 0);
        let found = this.anchors.get(mark)?.map((bit) => bit + was - mark) ?? [];
        // The field that it lay in has been removed.
        if (was > mark && found.length < marks.filter((each) => each === mark).length) found = [];
        places.set(run, found.includes(run.start) ? run.start : (found[0] ?? -1));
        continue;
      }
      const unit = 8 * (run?.aligned || 1);
      if (was >= oldReach) shift = Math.ceil(Math.max(reach - was, 0) / unit) * unit;
      if (run && !run.move && run.start !== was && run.start !== was + shift) continue;
      places.set(piece, was + shift);
      reach = Math.max(reach, shift + (run ? was + run.end - run.start : wasUntil));
      oldReach = Math.max(oldReach, wasUntil);
    }
    return places;
  }

  checkFree(start: number, end: number, run?: Positioned): void {
    for (const { first, data, owner } of start < end ? this.underlays : []) {
      const from = Math.max(Math.floor(start / 8) - first, 0);
      if (owner !== run && !isBlank(data.subarray(from, Math.max(Math.ceil(end / 8) - first, 0))))
        this.fail(`a field would cover bytes that the layout does not describe, from byte ${first + from}`);
    }
  }

  /** In a patch, enforces a clause such as `locked`, if its condition holds in the original. */
  guard(owner: object, name: string, clause: string, holds: () => unknown = () => true): void {
    const { patcher } = this.job;
    if (!patcher) return;
    this.later(() => {
      const { start, end } = this.span(owner, name);
      const state: FieldState = { start, end, data: this.stored(owner, name), value: Reflect.get(owner, name) };
      const before = patcher.recall(keptBy(owner)?.get(name), clause, { state, holds });
      if (before && breaks(clause, before.state, state) && tried(before.holds, true))
        this.fail(`${name} is ${clause} in the layout, and this would change it`);
    });
  }

  /** In a patch, computes a field again once its expression gives something else than in the original. */
  update(owner: object, name: string, compute: () => unknown): void {
    const [{ patcher }, note] = [this.job, keptBy(owner)?.get(name)];
    if (!patcher || !note) return;
    this.later(() => {
      const [before, value] = [patcher.recall(note, "update", compute), tried(compute)];
      if (!before || value === undefined || (!patcher.updated.has(note) && same(value, tried(before)))) return;
      patcher.updated.add(note);
      this.settle(owner, name, value);
    });
  }
}

export interface FieldState {
  start: number;
  end: number;
  data: Uint8Array;
  value: unknown;
}

export function breaks(clause: string, before: FieldState, after: FieldState): boolean {
  if (clause === "locked") return !same(before.data, after.data);
  if (clause === "append_only")
    return dig(before.value, "length") !== dig(after.value, "length") && !holdsAt(after.data, 0, before.data);
  return before.end - before.start !== after.end - after.start || (clause === "fixed" && before.start !== after.start);
}

/** A clause may name a field that is absent. */
export function tried(compute: () => unknown, otherwise?: unknown): unknown {
  try {
    return compute();
  } catch (error) {
    if (error instanceof TypeError || error instanceof RangeError) return otherwise;
    throw error;
  }
}
