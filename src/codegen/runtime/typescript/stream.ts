import type { Patcher } from "./patcher";
import { type Endian, type BitOrder, joined } from "./values";
import { type Codec } from "./text";

export type Compression = "zlib" | "deflate" | "gzip";

/** What `build` takes: it fills in counts, lengths, constants and derived values that are left out. */
export type Draft<T> = T extends Uint8Array ? T : T extends object ? { [Key in keyof T]?: Draft<T[Key]> } : T;

/** The bytes, or the value, do not agree with the layout. */
export class LayoutError extends Error {}

/** Bits that no field holds, with the whole bytes that they lie in. */
export interface Undescribed {
  bit: number;
  bits: number;
  data: Uint8Array;
}

/** Where a stream's fields that follow each other end, where they lie, and what no field has read. */
export interface StreamOutline {
  data: Uint8Array;
  end: number;
  marks: number[];
  gaps: Undescribed[];
  oddBits: Undescribed;
  rest: Undescribed;
}

/** How one field, element or padding was stored. `serial` is the same at each reading of `file`. */
export interface FieldNote {
  file?: Uint8Array;
  serial: number;
  bit: number;
  index?: number;
  isUsed?: boolean;
  isShort?: boolean;
  hides?: boolean;
  raw?: bigint;
  varint?: [bigint, Uint8Array];
  digits?: [bigint, Uint8Array];
  text?: [string, Uint8Array];
  trimmed?: [Uint8Array, Uint8Array];
  packed?: [content: Uint8Array, stored: Uint8Array, unused: Uint8Array];
  padding?: Undescribed;
  oddBits?: Undescribed;
  tail?: Undescribed;
  inner?: FieldNote;
  outline?: StreamOutline;
  run?: [number, number];
  values?: unknown[];
  elements?: Map<number, FieldNote>;
  junk?: [number, Undescribed][];
}

export const NO_NOTE: FieldNote = { serial: 0, bit: 0 };

export const KEPT = Symbol("kept");

/** A struct keeps, out of sight, a note on each field whose bytes hold more than its value. */
export function keptBy(owner: unknown): Map<string, FieldNote> | undefined {
  return (owner as { [KEPT]?: Map<string, FieldNote> } | undefined)?.[KEPT];
}

/** The bits of a field that an offset leads to, and the way back from it. */
export interface Positioned {
  start: number;
  end: number;
  note: FieldNote;
  back: [bit: number, limit: number, outer: Positioned | undefined];
  aligned?: number;
  move?: (bit: number) => void;
}

/** What the streams of one pass over the file share. */
export class Job {
  spans = new Map<object, Map<string, { stream: Stream; start: number; end: number }>>();
  pending: (() => void)[] = [];
  file?: Uint8Array;
  patcher?: Patcher;
  problem?: string;
  changed?: string;
  serial = 0;
  fieldsNoted = 0;
  runsHidden = 0;
  unions = 0;
  slots: { size: number; shifts?: number[] }[] = [];
  slotsTaken = 0;
  unstored = new Map<unknown, string[]>();
  rounded = new Set<string>();
  hasMoved = false;
  hasMerged = false;
}

export abstract class Stream {
  data: Uint8Array;
  size: number;
  endian: Endian;
  bitOrder: BitOrder;
  job: Job;
  bit = 0;
  limit: number;
  note: FieldNote = { serial: 0, bit: 0 };
  positioned?: Positioned;
  runs: Positioned[] = [];
  abstract fail(message: string): void;
  abstract skip(bits: number): void;
  constructor(data: Uint8Array, endian: Endian, bitOrder: BitOrder, job = new Job()) {
    this.data = data;
    this.size = data.length;
    this.endian = endian;
    this.bitOrder = bitOrder;
    this.job = job;
    this.limit = data.length * 8;
  }

  get offset(): number {
    return Math.floor(this.bit / 8);
  }

  saveOrder(): [Endian, BitOrder] {
    return [this.endian, this.bitOrder];
  }

  restoreOrder(order: [Endian, BitOrder]): void {
    [this.endian, this.bitOrder] = order;
  }

  seek(offset: number): Positioned {
    if (!(offset >= 0)) this.fail(`${offset} is not an offset`);
    const start = offset > 0 ? offset * 8 : 0;
    this.positioned = { start, end: start, note: this.note, back: [this.bit, this.limit, this.positioned] };
    [this.bit, this.limit] = [start, this.size * 8];
    return this.positioned;
  }

  resume(run: Positioned): void {
    run.end = this.bit;
    this.runs.push(run);
    [this.bit, this.limit, this.positioned] = run.back;
  }

  verify(name: string, holds: boolean, rule: string): void {
    if (!holds) this.fail(`${name} breaks its rule: ${rule}`);
  }

  /** Runs once every field is known. */
  later(action: () => void): void {
    this.job.pending.push(action);
  }

  begin(owner: object, name: string): void {
    const spans = this.job.spans.get(owner) ?? new Map();
    this.job.spans.set(owner, spans.set(name, { stream: this, start: this.bit, end: this.bit }));
  }

  end(owner: object, name: string): void {
    this.span(owner, name).end = this.bit;
  }

  span(owner: object, name: string): { stream: Stream; start: number; end: number } {
    return this.job.spans.get(owner)?.get(name) ?? { stream: this, start: 0, end: 0 };
  }

  offsetOf(owner: object, name: string): number {
    return Math.floor(this.span(owner, name).start / 8);
  }

  sizeOf(owner: object, ...names: string[]): number {
    const spans = names.map((name) => this.span(owner, name));
    return Math.ceil(spans.reduce((bits, { start, end }) => bits + end - start, 0) / 8);
  }

  stored(owner: object, ...names: string[]): Uint8Array {
    const spans = names.map((name) => this.span(owner, name));
    return joined(...spans.map(({ stream, start, end }) => stream.data.subarray(start / 8, Math.ceil(end / 8))));
  }

  fileSize(): number {
    return this.size;
  }

  byteRange(offset: number, size: number): Uint8Array {
    if (offset < 0 || offset + size > this.size) this.fail(`there are no ${size} bytes at ${offset}`);
    return this.data.slice(offset, offset + size);
  }

  fromDigits(written: string | Uint8Array, base: number): bigint {
    const text =
      typeof written === "string" ? written : Array.from(written, (byte) => String.fromCharCode(byte)).join("");
    const digits = Array.from(text.replaceAll("\0", " ").trim().replace(/^[+-]/, ""), (digit) => parseInt(digit, base));
    if (digits.some(Number.isNaN)) this.fail(`${JSON.stringify(text)} is not a number in base ${base}`);
    const value = digits.reduce((value, digit) => value * BigInt(base) + BigInt(digit || 0), 0n);
    return text.trim().startsWith("-") ? -value : value;
  }

  decode(data: Uint8Array, codec: Codec): string {
    const text = codec.decode(data, this.endian);
    if (text === undefined) this.fail("the text is not valid in its encoding");
    return text ?? "";
  }

  encode(text: string, codec: Codec): Uint8Array {
    const data = typeof text === "string" ? codec.encode(text, this.endian) : undefined;
    if (!data) this.fail(`${JSON.stringify(text)} is not text that its encoding can hold`);
    return data ?? new Uint8Array();
  }
}

/** Fields that start at the same place. The longest gives the size. */
export class Union {
  stream: Stream;
  start: number;
  reach: number;
  leave: () => void;
  constructor(stream: Stream & { enterUnion(): () => void }, bits: number) {
    [this.stream, this.start, this.reach] = [stream, stream.bit, stream.bit + bits];
    this.leave = stream.enterUnion();
  }

  rewind(): void {
    [this.reach, this.stream.bit] = [Math.max(this.reach, this.stream.bit), this.start];
  }

  close(): void {
    this.stream.skip(Math.max(this.reach - this.stream.bit, 0));
    this.leave();
  }
}
