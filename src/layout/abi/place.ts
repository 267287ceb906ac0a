/** Where C compilers put the members of a struct or a union. */
import type { Member } from "../model";
import type { Abi } from "./abis";

export interface Shape {
  /** Absent where the size depends on the data. */
  readonly bytes?: number;
  readonly align: number;
  /** The part of `align` that an attribute asked for, which Microsoft's packing does not lower. */
  readonly requiredAlign?: number;
}

export interface Slot {
  /** Absent for an unnamed bit-field. */
  readonly member?: Member;
  /** For a bit-field, the shape of its declared type. */
  readonly shape: Shape;
  readonly bitWidth?: number;
  /** Keeps its place in the list, but has none in the bytes. */
  readonly isAside?: boolean;
  readonly packed?: boolean;
  /** From `aligned(n)` or `_Alignas(n)` on the member. */
  readonly aligned?: number;
  /** Whether the member may not start at this byte, where C++ has an empty object of the same type. */
  readonly clashesAt?: (byteOffset: number) => boolean;
}

export interface RecordOptions {
  readonly abi: Abi;
  readonly isUnion: boolean;
  /** From `#pragma pack(n)`. */
  readonly pack?: number;
  readonly packed?: boolean;
  readonly aligned?: number;
  /** False leaves out the padding after the last member. */
  readonly trailing?: boolean;
  /** The first slot follows something whose size depends on the data. */
  readonly adrift?: boolean;
  /** The room that base classes take: `bytes` come before the first slot, and the whole has at least `leastBytes`. */
  readonly bases?: Required<Shape> & { readonly leastBytes: number };
}

export interface Placed extends Shape {
  /** The members of the slots, with padding. */
  readonly members: Member[];
  /** The bit at which each slot starts, while offsets are fixed. */
  readonly starts: readonly number[];
  /** The size without the padding at the end. */
  readonly dataBytes: number;
}

/** Positions and alignments are in bits. A struct's next member starts at `end` or later. */
interface Cursor {
  end: number;
  align: number;
  /** Microsoft's open bit-field unit: its size, and the first bit that is free. It reaches to `end`. */
  unit?: { readonly bits: number; free: number };
}

/** Moves the cursor past a slot, and gives the slot's start and the alignment that it was held to. */
type Rules = (slot: Slot, cursor: Cursor, options: RecordOptions) => { start: number; align: number };

export const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;
const sizeBits = (slot: Slot): number => (slot.shape.bytes ?? 0) * 8;

const sysv: Rules = (slot, cursor, options) => {
  const { bitWidth } = slot;
  const packed = slot.packed || options.packed || options.abi.packed;
  const limit = (options.pack ?? Infinity) * 8;
  const asked = options.abi.packed ? 0 : (slot.aligned ?? 0) * 8;
  const natural = Math.max(options.abi.packed ? 8 : slot.shape.align * 8, asked);
  let align = Math.min(packed ? Math.max(8, asked) : natural, limit);
  let start = cursor.end;
  const mayStraddle = options.pack || packed || options.abi.bitFieldsStraddle;
  if (bitWidth === undefined) {
    start = roundUp(start, align);
    while (slot.clashesAt?.(start / 8)) start += align;
  } else if (bitWidth === 0) start = roundUp(start, (align = natural));
  else if (!mayStraddle && (start % align) + bitWidth > sizeBits(slot)) start = roundUp(start, align);
  else {
    if (options.pack) align = Math.min(natural, limit);
    if (asked && asked <= limit) start = roundUp(start, asked);
  }
  cursor.end = start + (bitWidth ?? sizeBits(slot));
  if (slot.member || options.abi.unnamedBitFieldsAlign) cursor.align = Math.max(cursor.align, align);
  return { start, align };
};

const msvc: Rules = (slot, cursor, options) => {
  const { bitWidth } = slot;
  const { unit } = cursor;
  const pack = options.pack && options.pack <= options.abi.pointerBytes ? options.pack : Infinity;
  const natural = slot.packed || options.packed ? 1 : Math.min(slot.shape.align, pack);
  const align = 8 * Math.max(natural, slot.aligned ?? 1, slot.shape.requiredAlign ?? 1);
  if (bitWidth === 0 && !unit) return { start: cursor.end, align: 1 };
  if (bitWidth && !options.isUnion && unit?.bits === sizeBits(slot) && unit.free + bitWidth <= cursor.end) {
    unit.free += bitWidth;
    return { start: unit.free - bitWidth, align };
  }
  const start = roundUp(cursor.end, align);
  cursor.end = start + (bitWidth === 0 && !options.isUnion ? 0 : sizeBits(slot));
  cursor.unit = bitWidth ? { bits: sizeBits(slot), free: start + bitWidth } : undefined;
  if (bitWidth === undefined || !options.isUnion) cursor.align = Math.max(cursor.align, align);
  return { start, align };
};

export function padding(kind: "skip" | "align", bits: number): Member[] {
  if (bits === 0) return [];
  const [value, unit] = bits % 8 === 0 ? [bits / 8, "byte" as const] : [bits, "bit" as const];
  return [{ kind, amount: { kind: "integer", value }, unit }];
}

/**
 * Padding is `skip` while offsets are fixed, and `align` once a member's size depends on the data. From there on,
 * each run of bit-fields starts on a unit of its own.
 */
export function placeRecord(slots: readonly Slot[], options: RecordOptions): Placed {
  const { abi, isUnion, bases = { bytes: 0, leastBytes: 0, align: 1, requiredAlign: 1 } } = options;
  const rules = abi.rules === "msvc" ? msvc : sysv;
  const cursor: Cursor = {
    end: bases.bytes * 8,
    align: abi.packed ? 8 : 8 * Math.max(options.aligned ?? 1, bases.align),
  };
  const starts: number[] = [];
  const members: Member[] = [];
  let adrift = options.adrift ?? false;
  let [covered, longest, inBitRun] = [cursor.end, 0, false];

  for (const slot of slots) {
    if (slot.isAside && slot.member) {
      members.push(slot.member);
      continue;
    }
    const restarts = adrift && !isUnion && !(inBitRun && slot.bitWidth !== undefined);
    if (restarts) {
      members.push(...padding("skip", roundUp(cursor.end, 8) - covered));
      cursor.unit = undefined;
    }
    if (restarts || isUnion) cursor.end = covered = 0;
    const { start, align } = rules(slot, cursor, options);
    starts.push(start);
    if (restarts && align > 8) members.push(...padding("align", align));
    if (slot.member) {
      members.push(...padding("skip", start - covered), slot.member);
      covered = start + (slot.bitWidth ?? sizeBits(slot));
    }
    longest = Math.max(longest, cursor.end);
    inBitRun = slot.bitWidth !== undefined;
    adrift ||= slot.shape.bytes === undefined;
  }

  const end = roundUp(Math.max(isUnion ? longest : cursor.end, bases.leastBytes * 8), 8);
  const size = roundUp(end, cursor.align);
  const trailing = options.trailing ?? true;
  if (!isUnion) members.push(...padding("skip", (adrift || !trailing ? end : size) - covered));
  else if (!adrift && !slots.some((slot) => slot.member && (slot.bitWidth ?? sizeBits(slot)) === size))
    members.push(...padding("align", size));
  if (adrift && trailing && cursor.align > 8) members.push(...padding("align", cursor.align));

  const requiredAlign = slots
    .filter((slot) => slot.bitWidth === undefined)
    .reduce(
      (most, slot) => Math.max(most, slot.aligned ?? 1, slot.shape.requiredAlign ?? 1),
      Math.max(options.aligned ?? 1, bases.requiredAlign),
    );
  return {
    members,
    starts,
    dataBytes: end / 8,
    bytes: adrift ? undefined : size / 8,
    align: cursor.align / 8,
    requiredAlign,
  };
}
