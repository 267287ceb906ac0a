/** Where C++ compilers put base classes: by the Itanium C++ ABI, or as Microsoft's compiler does. */
import { type Placed, placeRecord, type RecordOptions, roundUp, type Shape, type Slot } from "./place";

/** An object of an empty class. Two of one class may not have the same address. */
interface EmptyObject {
  readonly type: symbol;
  readonly byteOffset: number;
}

/** What a class needs to know of another, to derive from it or to hold one. */
export interface ClassShape extends Required<Shape> {
  /** The room that it takes as a base. */
  readonly baseBytes: number;
  readonly isEmpty: boolean;
  /** Plain old data by the rules of C++03, whose padding at the end is never filled by a derived class. */
  readonly isPlain: boolean;
  readonly empties: readonly EmptyObject[];
  /** Microsoft's compiler puts a byte between a base that ends with an empty class and one that starts with one. */
  readonly startsEmpty: boolean;
  readonly endsEmpty: boolean;
}

export interface ClassSlot extends Slot {
  /** The class that the member has, or has `count` of. */
  readonly holds?: { readonly shape: ClassShape; readonly count: number };
}

export interface ClassOptions extends RecordOptions {
  readonly isCpp: boolean;
  /** Whether the class's own declarations leave it plain. */
  readonly isPlain: boolean;
}

export interface PlacedClass extends Placed {
  readonly shape: ClassShape;
  readonly baseOffsets: readonly number[];
  /** The byte from which `members` count. */
  readonly basesEnd: number;
}

/** Only objects near the start of a class can meet the empty bases of the class around it. */
const CLASH_REACH_BYTES = 256;

class EmptyObjects {
  readonly list: EmptyObject[] = [];
  private readonly offsets = new Map<symbol, Set<number>>();

  clashes(objects: readonly EmptyObject[], at: number): boolean {
    return objects.some(({ type, byteOffset }) => this.offsets.get(type)?.has(at + byteOffset));
  }

  add(objects: readonly EmptyObject[], at: number): void {
    for (const { type, byteOffset } of objects) {
      const taken = this.offsets.get(type) ?? new Set();
      if (!taken.has(at + byteOffset) && at + byteOffset < CLASH_REACH_BYTES)
        this.list.push({ type, byteOffset: at + byteOffset });
      this.offsets.set(type, taken.add(at + byteOffset));
    }
  }
}

function emptiesIn({ holds }: ClassSlot): EmptyObject[] {
  if (!holds?.shape.empties.length) return [];
  const { empties, bytes } = holds.shape;
  const length = Math.min(holds.count, Math.ceil(CLASH_REACH_BYTES / Math.max(1, bytes)));
  return Array.from({ length }, (_, index) =>
    empties.map(({ type, byteOffset }) => ({ type, byteOffset: byteOffset + index * bytes })),
  ).flat();
}

function itaniumBases(bases: readonly ClassShape[], { abi, pack }: ClassOptions, empties: EmptyObjects) {
  const room = { bytes: 0, leastBytes: 0, align: 1, requiredAlign: 1 };
  const offsets = bases.map((base) => {
    const isAtStart = base.isEmpty && !empties.clashes(base.empties, 0);
    const align = abi.packed ? 1 : Math.min(base.align, (!isAtStart && pack) || Infinity);
    let offset = isAtStart ? 0 : roundUp(room.bytes, align);
    while (empties.clashes(base.empties, offset)) offset += align;
    empties.add(base.empties, offset);
    if (base.isEmpty) room.leastBytes = Math.max(room.leastBytes, offset + base.bytes);
    else room.bytes = offset + base.baseBytes;
    room.align = Math.max(room.align, align);
    return offset;
  });
  return { room, offsets };
}

function microsoftPack({ abi, pack, packed }: ClassOptions): number {
  return packed ? 1 : pack && pack <= abi.pointerBytes ? pack : Infinity;
}

function microsoftBases(bases: readonly ClassShape[], options: ClassOptions) {
  const room = { bytes: 0, leastBytes: 0, align: 1, requiredAlign: 1 };
  const offsets = bases.map((base, index) => {
    if (base.startsEmpty && bases[index - 1]?.endsEmpty) room.bytes++;
    const align = Math.max(Math.min(base.align, microsoftPack(options)), base.requiredAlign);
    const offset = roundUp(room.bytes, align);
    room.bytes = offset + base.baseBytes;
    room.align = Math.max(room.align, align);
    room.requiredAlign = Math.max(room.requiredAlign, base.requiredAlign);
    return offset;
  });
  return { room, offsets };
}

/** As a base, a class ends at the alignment of its parts, whatever an attribute asks of the whole. */
function microsoftBaseBytes(bases: readonly ClassShape[], slots: readonly Slot[], options: ClassOptions): number {
  const pack = microsoftPack(options);
  const { room } = microsoftBases(bases, options);
  const align = Math.max(1, ...bases.map((base) => Math.min(base.align, pack)));
  const parts = placeRecord(slots, { ...options, aligned: undefined, bases: { ...room, align } });
  return roundUp(parts.dataBytes, Math.min(parts.align, pack));
}

/** Places a struct, a union or a class that has no virtual function or base. */
export function placeClass(
  bases: readonly ClassShape[],
  slots: readonly ClassSlot[],
  options: ClassOptions,
): PlacedClass {
  const isMicrosoft = options.abi.rules === "msvc";
  const empties = new EmptyObjects();
  const { room, offsets } = isMicrosoft ? microsoftBases(bases, options) : itaniumBases(bases, options, empties);
  const held = slots.map(emptiesIn);
  const careful = slots.map((slot, index) => ({
    ...slot,
    clashesAt: (byteOffset: number) => empties.clashes(held[index] ?? [], byteOffset),
  }));
  const isEmpty = bases.every((base) => base.isEmpty) && slots.every(({ bitWidth }) => bitWidth === 0);
  let placed = placeRecord(careful, { ...options, bases: room });
  const hasNoBytes = placed.bytes === 0;
  if (hasNoBytes && options.isCpp && (isEmpty || isMicrosoft))
    placed = placeRecord(careful, { ...options, bases: { ...room, leastBytes: 1 } });
  else if (hasNoBytes && isMicrosoft && isEmpty)
    placed = placeRecord(careful, { ...options, bases: { ...room, leastBytes: 4 } });

  held.forEach((objects, index) => empties.add(objects, (placed.starts[index] ?? 0) / 8));
  if (isEmpty && options.isCpp) empties.add([{ type: Symbol(), byteOffset: 0 }], 0);
  const { bytes = 0, align, requiredAlign = 1, dataBytes } = placed;
  const isPlain = options.isPlain && bases.length === 0 && slots.every(({ holds }) => holds?.shape.isPlain ?? true);
  const lastClass = slots.findLast(({ holds }) => holds)?.holds?.shape ?? bases.at(-1);
  const shape: ClassShape = {
    bytes,
    align,
    requiredAlign,
    baseBytes: isMicrosoft ? microsoftBaseBytes(bases, slots, options) : isPlain ? bytes : dataBytes,
    isEmpty,
    isPlain,
    empties: empties.list,
    startsEmpty: hasNoBytes || (bases[0]?.startsEmpty ?? false),
    endsEmpty: hasNoBytes || (lastClass?.endsEmpty ?? false),
  };
  return { ...placed, shape, baseOffsets: offsets, basesEnd: room.bytes };
}
