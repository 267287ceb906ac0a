/** Compares two files field by field, under one layout. */
import { bitsAt } from "../bytes/bits";
import { toHex } from "../bytes/hex";
import { joinBytes } from "../bytes/source";
import { isHidden, showNode, typeNameOf } from "../decode/display";
import { Fault, problemAt } from "../decode/fault";
import type {
  ArrayNode,
  ByteRange,
  FieldNode,
  Problem,
  ScalarNode,
  Space,
  StoredNode,
  StructNode,
} from "../decode/node";
import { Survey } from "../decode/problems/survey";
import { storedRange } from "../decode/program/values";
import { byteLength, rangeOf, sliceOf } from "../decode/stream";
import { textIn } from "../decode/text";
import { checkWalkLimit } from "../decode/walk";
import type { Field } from "../layout/model";
import { containing, remembered, typeUses } from "../layout/walk";
import { isParent } from "./family";
import { fileOffsetOf, MAX_FIELDS_KEPT } from "./search";

/** Runs a read of the tree to its end, however often it pauses. */
type Slice = <T>(work: () => T) => Promise<T>;

/** How many elements in a row can be found inserted, unless they are the whole difference in length. */
const MAX_SHIFT = 128;
/** An element is judged by this many of its first bytes. */
const SAMPLE_BYTES = 256;
/** A match is judged by a run of elements of about this many bytes. */
const RUN_BYTES = 16;
const SAMPLES_KEPT = 8 * MAX_SHIFT;
const MAX_SEARCH_INTERVAL = 512;

type Sample = Uint8Array | undefined;

/** From 0 for equal elements to 1. */
function distance(a: Sample, b: Sample): number {
  if (!a || !b) return a === b ? 0 : 1;
  const length = Math.max(a.length, b.length);
  let differing = 0;
  for (let index = 0; index < length; index++) if (a[index] !== b[index]) differing++;
  return differing / (length || 1);
}

function samplesOf(array: ArrayNode): (index: number) => Sample {
  const samples = new Map<number, Sample>();
  return (index) => {
    if (samples.has(index)) return samples.get(index);
    if (samples.size > SAMPLES_KEPT) samples.clear();
    const node = array.child(index);
    const sample = node && sliceOf(storedRange(node), 0, SAMPLE_BYTES).slice();
    samples.set(index, sample);
    return sample;
  };
}

/** Tells elements that were put into an array, or taken out of it, from elements that were changed. */
class Realigner {
  private readonly sampleA: (index: number) => Sample;
  private readonly sampleB: (index: number) => Sample;
  /** Where every element differs a little, searching at each would be slow: fruitless searches get rarer. */
  private searchInterval = 0;
  private nextSearch = 0;
  private usualDistance = 0;

  constructor(
    private readonly a: ArrayNode,
    private readonly b: ArrayNode,
    private readonly slice: Slice,
  ) {
    [this.sampleA, this.sampleB] = [samplesOf(a), samplesOf(b)];
  }

  /** How many elements `b` has here that `a` lacks; negative for the other way round, and 0 if these two are a pair. */
  async shiftAt(indexA: number, indexB: number): Promise<number> {
    const size = await this.slice(() => this.sampleA(indexA)?.length || 1);
    const run = Math.max(2, Math.ceil(RUN_BYTES / size));
    const apart = (skipA: number, skipB: number) =>
      this.slice(() => {
        let sum = 0;
        for (let step = 0; step < run; step++)
          sum += distance(this.sampleA(indexA + skipA + step), this.sampleB(indexB + skipB + step));
        return sum / run;
      });

    const here = await apart(0, 0);
    if (here === 0 || (indexA < this.nextSearch && here < 1.5 * this.usualDistance) || (await apart(1, 1)) === 0)
      return 0;
    let [best, least] = [0, here * 0.7];
    for (const shift of await this.candidates(indexA, indexB)) {
      const shifted = await apart(Math.max(0, -shift), Math.max(0, shift));
      // If the two fall in step again by themselves, the elements between were only changed.
      if (shifted < least && shifted < (await apart(Math.abs(shift), Math.abs(shift))))
        [best, least] = [shift, shifted];
      if (least === 0) break;
    }
    if (best !== 0 && least > 0) {
      // The shift may belong after these two: they are the closer pair, or a shorter shift fits far better there.
      if (await this.isCloserUnshifted(indexA, indexB, best)) return this.postpone(indexA);
      for (const shift of await this.candidates(indexA + 1, indexB + 1)) {
        if (Math.abs(shift) >= Math.abs(best)) break;
        if ((await apart(1 + Math.max(0, -shift), 1 + Math.max(0, shift))) < least / 2) return this.postpone(indexA);
      }
    }
    this.searchInterval =
      best === 0 && indexA <= this.nextSearch + MAX_SHIFT
        ? Math.min(2 * this.searchInterval + 1, MAX_SEARCH_INTERVAL)
        : 0;
    this.nextSearch = indexA + this.searchInterval;
    this.usualDistance = here;
    return best;
  }

  private isCloserUnshifted(indexA: number, indexB: number, shift: number): Promise<boolean> {
    return this.slice(
      () =>
        distance(this.sampleA(indexA), this.sampleB(indexB)) <
        distance(this.sampleA(indexA + Math.max(0, -shift)), this.sampleB(indexB + Math.max(0, shift))),
    );
  }

  /** Pairs the two at hand, and has the next two searched. */
  private postpone(indexA: number): number {
    this.nextSearch = indexA;
    return 0;
  }

  /** The likeliest first. Plain numbers resemble each other by chance, so they shift only towards equal lengths. */
  private async candidates(indexA: number, indexB: number): Promise<number[]> {
    const [leftA, leftB] = await this.slice(() => [this.a.count() - indexA, this.b.count() - indexB]);
    const extra = leftB - leftA;
    const isPlain = ["int", "float", "bool", "varint"].includes(this.a.type.element.kind);
    const near = Array.from({ length: MAX_SHIFT }, (_, index) => [index + 1, -index - 1]).flat();
    return [...near, extra].filter(
      (shift) =>
        shift !== 0 && shift < leftB && -shift < leftA && (!isPlain || (shift / extra > 0 && shift / extra <= 1)),
    );
  }
}

/** Bytes are compared in pieces that grow from the least size to the greatest. */
const PIECE_BYTES = { least: 256, most: 2 ** 18 };
const SHOWN_BYTES = 8;

/** Like `sliceOf`, but a last part of a byte has none of its neighbour's bits. */
function bytesIn(range: ByteRange, from: number, count: number): Uint8Array {
  const { space, start, end, bitOrder = "msb" } = range;
  const spare = (end - start) % 8;
  const whole = sliceOf({ ...range, end: end - spare }, from, count);
  if (spare === 0 || whole.length === count || from >= byteLength(range)) return whole;
  const [byte, bit] = [Math.floor((end - spare) / 8), (end - spare) % 8];
  const last = bitsAt(space.reader.read(byte, Math.ceil((bit + spare) / 8)), bit, spare, bitOrder);
  return joinBytes([whole, Uint8Array.of(last)]);
}

/** The first index at which they differ, or at which one alone ends; -1 if they are the same. */
function mismatch(a: Uint8Array, b: Uint8Array): number {
  const length = Math.min(a.length, b.length);
  let at = 0;
  if (length >= PIECE_BYTES.least) {
    const [wordsA, wordsB] = [
      new DataView(a.buffer, a.byteOffset, length),
      new DataView(b.buffer, b.byteOffset, length),
    ];
    while (at + 4 <= length && wordsA.getInt32(at, true) === wordsB.getInt32(at, true)) at += 4;
  }
  while (at < length && a[at] === b[at]) at++;
  return at === a.length && at === b.length ? -1 : at;
}

const hasKey = remembered(({ type }: Field) => typeUses(type).some(({ role }) => role === "key"));
/** What is stored alike may still read differently: a field that lies elsewhere, or one whose key does. */
const dependsOnOutside = containing((part) => part.kind === "field" && (part.at !== undefined || hasKey(part)));
const mayLeaveGaps = containing((part) =>
  part.kind === "field" ? part.at !== undefined : part.kind === "array" && part.repeat.kind === "resync",
);

function isReadAlike(a: StoredNode, b: StoredNode): boolean {
  const isSameOrder = a.order.endian === b.order.endian && a.order.bitOrder === b.order.bitOrder;
  return isSameOrder && !(a.field && hasKey(a.field)) && !dependsOnOutside(a.type);
}

const contentOf = (node: ScalarNode): ByteRange | undefined =>
  textIn(node)?.range ?? (node.frame && { ...node.frame.inner, kind: "range", bitOrder: node.order.bitOrder });

const NOTES = {
  spelling: "the same value, stored differently",
  padding: "padding",
  tail: "the unused end of the field",
  gap: "bytes that no field claims",
  other: "bytes that change no field's value",
  unfinished: "the first bytes that differ; not all fields were compared",
};

/** A field that only one file has lacks the other side. `at` is set where long values differ past what is shown. */
export interface ChangedField {
  readonly kind: "field";
  readonly a?: FieldNode;
  readonly b?: FieldNode;
  readonly at?: number;
}

/** The first bytes from where a stretch begins to differ. */
export interface Excerpt {
  /** In the file. Inside `via`, the start of the stored bytes. */
  readonly offset: number;
  readonly bytes: Uint8Array;
  readonly isCut: boolean;
}

/** Bytes that differ, though no value does. */
interface ChangedBytes {
  readonly kind: "bytes";
  readonly path: string;
  readonly note: string;
  readonly a?: Excerpt;
  readonly b?: Excerpt;
}

export type Difference = ChangedField | ChangedBytes;

function excerptOf(range: ByteRange, at: number): Excerpt {
  const position = range.start + at * 8;
  const { offset } = problemAt("", range.space, position, position, "");
  return { offset, bytes: bytesIn(range, at, SHOWN_BYTES), isCut: at + SHOWN_BYTES < byteLength(range) };
}

export interface Listener {
  /** The comparison waits for it. */
  onDifference(difference: Difference): Promise<void> | void;
  /** Is called now and then, and waited for. */
  onProgress?(): Promise<void>;
  /** Gets what stopped the reading of a field that was compared. */
  onFault?(side: "a" | "b", fault: Problem): void;
}

interface Options extends Listener {
  /** Every read of either tree goes through it. */
  readonly slice: Slice;
  /** Whether hidden fields, and bytes that hold no value, are compared too. */
  readonly isThorough: boolean;
  /** Differences past this many are only counted. */
  readonly limit: number;
}

class Comparison {
  count = 0;
  /** From 0 to 1. */
  progress = 0;
  private visited = 0;
  private file: Space | undefined;
  private readonly slice: Slice;

  constructor(private readonly options: Options) {
    this.slice = options.slice;
  }

  /** Throws a `Fault` past the limit of fields. */
  async compare(a: FieldNode, b: FieldNode): Promise<void> {
    const { space } = a.stream;
    if (!space.origin) this.progress = Math.max(this.progress, a.start / (space.reader.size * 8 || 1));
    this.file ??= space.reader.size > b.stream.space.reader.size ? space : b.stream.space;
    if (++this.visited % 4096 === 0) {
      checkWalkLimit(this.file, this.visited);
      await this.options.onProgress?.();
    }

    if (a.kind === "padding" && b.kind === "padding")
      return this.compareFill("padding", a.path, storedRange(a), storedRange(b));
    if (a.kind === "scalar" && b.kind === "scalar") return this.compareScalars(a, b);
    const isPair =
      (a.kind === "struct" && b.kind === "struct" && a.type.def === b.type.def) ||
      (a.kind === "array" && b.kind === "array");
    if (!isPair) return this.addField({ a, b });
    const isFramed = a.region !== undefined && b.region !== undefined;
    if (isFramed && a.type === b.type && isReadAlike(a, b) && (await this.isSame(storedRange(a), storedRange(b))))
      return;

    const before = this.count;
    if (a.kind === "struct" && b.kind === "struct") await this.compareStructs(a, b);
    if (a.kind === "array" && b.kind === "array") await this.compareArrays(a, b);
    this.tellFaults(a, b);
    if (!this.options.isThorough || !(a.region ?? b.region)) return;
    // Positioned fields may lie in the unused end, and have then been listed already.
    if (this.count === before || !dependsOnOutside(a.type))
      await this.compareFill("tail", a.path, tailOf(a), tailOf(b));
    if (this.count === before) await this.compareBytes("spelling", a.path, storedRange(a), storedRange(b));
  }

  /** The index of the first byte that differs, or at which one range alone ends. */
  private async firstDifference(a: ByteRange, b: ByteRange): Promise<number | undefined> {
    const length = Math.max(byteLength(a), byteLength(b));
    const at = await this.search(length, (from, count) => mismatch(bytesIn(a, from, count), bytesIn(b, from, count)));
    return at ?? (a.end - a.start === b.end - b.start ? undefined : length - 1);
  }

  /** `look` gives the index that it wants among some of the bytes, or -1. */
  private async search(length: number, look: (from: number, count: number) => number): Promise<number | undefined> {
    for (let at = 0, size = PIECE_BYTES.least; at < length; at += size, size = Math.min(2 * size, PIECE_BYTES.most)) {
      const found = await this.slice(() => look(at, size));
      if (found >= 0) return at + found;
    }
    return undefined;
  }

  async isSame(a: ByteRange | undefined, b: ByteRange | undefined): Promise<boolean> {
    return !!a && !!b && a.end - a.start === b.end - b.start && (await this.firstDifference(a, b)) === undefined;
  }

  private async add(difference: Difference): Promise<void> {
    if (++this.count <= this.options.limit) await this.options.onDifference(difference);
  }

  private async addField(sides: Omit<ChangedField, "kind">): Promise<void> {
    const { a, b } = sides;
    const alone = a && b ? undefined : (a ?? b);
    if (alone?.kind === "padding")
      return this.compareFill("padding", alone.path, a && storedRange(a), b && storedRange(b));
    await this.add({ kind: "field", ...sides });
    this.tellFaults(a, b);
  }

  private tellFaults(a: FieldNode | undefined, b: FieldNode | undefined): void {
    const { onFault } = this.options;
    if (!onFault) return;
    for (const fault of a && a.kind !== "padding" ? a.faults : []) onFault("a", fault);
    for (const fault of b && b.kind !== "padding" ? b.faults : []) onFault("b", fault);
  }

  async compareBytes(why: keyof typeof NOTES, path: string, a?: ByteRange, b?: ByteRange): Promise<void> {
    const at = a && b ? await this.firstDifference(a, b) : 0;
    if (at === undefined) return;
    await this.add({ kind: "bytes", path, note: NOTES[why], a: a && excerptOf(a, at), b: b && excerptOf(b, at) });
  }

  /** Zeros that only grew or shrank follow from some other difference. */
  private async compareFill(why: keyof typeof NOTES, path: string, a?: ByteRange, b?: ByteRange): Promise<void> {
    const isBlank = async (range: ByteRange | undefined) =>
      !range ||
      (await this.search(byteLength(range), (from, count) => bytesIn(range, from, count).findIndex(Boolean))) ===
        undefined;
    if (!(await isBlank(a)) || !(await isBlank(b))) await this.compareBytes(why, path, a, b);
  }

  /** Pairs the stretches that no field claims, in order, allowing for one that a file lacks. */
  async compareGaps(rootA: StructNode, rootB: StructNode): Promise<void> {
    const [a, b] = [gapsOf(rootA), gapsOf(rootB)];
    for (let [indexA, indexB] = [0, 0]; indexA < a.length || indexB < b.length;) {
      const extra = b.length - indexB - (a.length - indexA);
      const isPair = extra === 0 || (await this.isSame(a[indexA], b[indexB]));
      const isAdded = !isPair && extra > 0 && (await this.isSame(a[indexA], b[indexB + 1]));
      const isRemoved = !isPair && extra < 0 && (await this.isSame(a[indexA + 1], b[indexB]));
      await this.compareBytes("gap", "", isAdded ? undefined : a[indexA++], isRemoved ? undefined : b[indexB++]);
      [indexA, indexB] = [Math.min(indexA, a.length), Math.min(indexB, b.length)];
    }
  }

  private async compareScalars(a: ScalarNode, b: ScalarNode): Promise<void> {
    const isStoredAlike = await this.isSame(storedRange(a), storedRange(b));
    if (isStoredAlike && a.frame && a.type === b.type && isReadAlike(a, b)) return;
    const [shownA, shownB] = await this.slice(() => [showNode(a), showNode(b)]);
    if (shownA !== shownB) return this.addField({ a, b });
    const [longA, longB] = shownA.endsWith("…") ? await this.slice(() => [contentOf(a), contentOf(b)]) : [];
    const at = longA && longB && (await this.firstDifference(longA, longB));
    if (at !== undefined) return this.addField({ a, b, at });
    if (isStoredAlike || !this.options.isThorough) return;
    await this.compareBytes("spelling", a.path, storedRange(a), storedRange(b));
    this.tellFaults(a, b);
  }

  private isCompared(node: FieldNode): boolean {
    return node.kind !== "computed" && (this.options.isThorough || (node.kind !== "padding" && !isHidden(node)));
  }

  /** The members from an index on, by name. */
  private async membersOf(node: StructNode, from: number): Promise<Map<string, FieldNode>> {
    const members = new Map<string, FieldNode>();
    const seen = new Map<string, number>();
    for (let index = from; ; index++) {
      const child = await this.slice(() => node.child(index));
      if (!child) return members;
      const name = nameOf(child);
      seen.set(name, (seen.get(name) ?? 0) + 1);
      if (this.isCompared(child)) members.set(`${name} ${seen.get(name)}`, child);
    }
  }

  /** While the two keep in step, a member is compared before the next is read. */
  private async compareStructs(a: StructNode, b: StructNode): Promise<void> {
    let index = 0;
    for (; ; index++) {
      const [first, other] = await this.slice(() => [a.child(index), b.child(index)]);
      if (!first && !other) return;
      if (!first || !other || nameOf(first) !== nameOf(other) || this.isCompared(first) !== this.isCompared(other))
        break;
      if (this.isCompared(first)) await this.compare(first, other);
    }
    const [membersA, membersB] = [await this.membersOf(a, index), await this.membersOf(b, index)];
    for (const [name, member] of membersA) {
      const other = membersB.get(name);
      await (other ? this.compare(member, other) : this.addField({ a: member }));
    }
    for (const [name, member] of membersB) if (!membersA.has(name)) await this.addField({ b: member });
  }

  /** How many elements from these two on are stored alike, within so many bytes or else the first one's. */
  private async countAlike(first: FieldNode, other: FieldNode, a: ArrayNode, b: ArrayNode, window: number) {
    const shift = first.start % 8;
    if (shift !== other.start % 8) return 0;
    const bits = Math.max(window * 8, (await this.slice(() => first.end())) - first.start + 16);
    const ahead = ({ start }: FieldNode, { content }: ArrayNode) =>
      rangeOf(content.space, start - shift, Math.floor(Math.min(start + bits, content.end) / 8) * 8);
    const rangeA = ahead(first, a);
    const sameBits = ((await this.firstDifference(rangeA, ahead(other, b))) ?? byteLength(rangeA)) * 8 - shift;
    if (sameBits <= 0 || first.start + sameBits < first.end()) return 0;
    return this.slice(() => {
      const count = Math.min(
        a.indexAt(first.start + sameBits) - first.index,
        b.indexAt(other.start + sameBits) - other.index,
      );
      const bitsTaken = (array: ArrayNode, { index, start }: FieldNode) =>
        (array.child(index + count)?.start ?? array.contentEnd()) - start;
      // Fields outside the array may have its elements divide the same bytes differently.
      return bitsTaken(a, first) === bitsTaken(b, other) ? Math.max(0, count) : 0;
    });
  }

  private async compareArrays(a: ArrayNode, b: ArrayNode): Promise<void> {
    const maySkip = a.type.element === b.type.element && isReadAlike(a, b);
    let realigner: Realigner | undefined;
    let [indexA, indexB, window] = [0, 0, PIECE_BYTES.least];
    for (;;) {
      const [first, other] = await this.slice(() => [a.child(indexA), b.child(indexB)]);
      if (!first || !other) break;
      const alike = maySkip ? await this.countAlike(first, other, a, b, window) : 0;
      window = alike > 0 ? Math.min(2 * window, 16 * PIECE_BYTES.most) : PIECE_BYTES.least;
      if (window > PIECE_BYTES.most) await this.options.onProgress?.();
      const shift = alike > 0 ? 0 : await (realigner ??= new Realigner(a, b, this.slice)).shiftAt(indexA, indexB);
      if (shift > 0) await this.addElements("b", b, indexB, (indexB += shift));
      else if (shift < 0) await this.addElements("a", a, indexA, (indexA -= shift));
      else {
        if (alike === 0) await this.compare(first, other);
        indexA += alike || 1;
        indexB += alike || 1;
      }
    }
    await this.addElements("a", a, indexA, Infinity);
    await this.addElements("b", b, indexB, Infinity);
  }

  private async addElements(side: "a" | "b", array: ArrayNode, from: number, to: number): Promise<void> {
    let index = from;
    for (; index < to && this.count < this.options.limit; index++) {
      const element = await this.slice(() => array.child(index));
      if (!element) return;
      await this.addField({ [side]: element });
    }
    if (index < to) this.count += Math.max(0, Math.min(to, await this.slice(() => array.count())) - index);
  }
}

const nameOf = (node: FieldNode) => (node.kind === "padding" ? "#" : node.name);

function tailOf(node: StoredNode): ByteRange {
  const end = node.contentEnd();
  return rangeOf(node.content.space, end, node.region ? Math.max(end, node.content.end) : end, node.order.bitOrder);
}

function gapsOf(root: StructNode): ByteRange[] {
  const { space, end } = root.stream;
  const gaps = mayLeaveGaps(root.type) ? new Survey(root).run().gaps() : [{ start: root.end(), end }];
  return gaps
    .filter((gap) => gap.start < gap.end)
    .map((gap) => rangeOf(space, gap.start, gap.end, root.order.bitOrder));
}

/** Tells of every difference, in values or only in bytes, and of at least one unless the files are the same. It cannot pause. */
export async function compareFiles(a: StructNode, b: StructNode, listener: Listener): Promise<void> {
  const comparison = new Comparison({ ...listener, slice: async (work) => work(), isThorough: true, limit: Infinity });
  const [wholeA, wholeB] = [a, b].map(({ stream }): ByteRange => ({ ...stream, kind: "range" }));
  if (await comparison.isSame(wholeA, wholeB)) return;
  try {
    await comparison.compare(a, b);
    await listener.onProgress?.();
    await comparison.compareGaps(a, b);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    listener.onFault?.("a", problemAt("", a.stream.space, 0, 0, `the comparison stopped: ${error.message}`));
    return comparison.compareBytes("unfinished", "", wholeA, wholeB);
  }
  if (comparison.count === 0) await comparison.compareBytes("other", "", wholeA, wholeB);
}

const SUMMARY_FIELDS = 4;
const MAX_CHILDREN = 1000;

/** One side of a difference. */
export interface FieldSide {
  readonly path: string;
  readonly offset: number;
  readonly value: string;
  readonly hasChildren?: boolean;
}

/** A field that only one file has lacks the other side. */
export interface FieldDifference {
  readonly a?: FieldSide;
  readonly b?: FieldSide;
}

function summary(node: FieldNode): string {
  if (node.kind !== "struct") return showNode(node) || typeNameOf(node);
  const fields = Array.from({ length: SUMMARY_FIELDS }, (_, index) => node.child(index)).filter(
    (child) => child?.kind === "scalar",
  );
  return `${typeNameOf(node)} { ${[...fields.map((child) => `${child.name}: ${showNode(child)}`), "…"].join(", ")} }`;
}

function sideOf(node: FieldNode, value = summary(node)): FieldSide {
  const hasChildren = isParent(node) && node.child(0) !== undefined;
  return { path: node.path, offset: fileOffsetOf(node), value, ...(hasChildren && { hasChildren }) };
}

/** The first members or elements of a field. Where there are more, a last line says so. */
export async function childrenOf(node: FieldNode | undefined, slice: Slice): Promise<FieldSide[]> {
  const sides: FieldSide[] = [];
  for (let index = 0; node && isParent(node); index++) {
    const child = await slice(() => node.child(index));
    if (!child) break;
    if (index === MAX_CHILDREN)
      return [...sides, { path: "…", offset: fileOffsetOf(child), value: `only the first ${MAX_CHILDREN} are listed` }];
    if (child.kind !== "padding" && !isHidden(child)) sides.push(await slice(() => sideOf(child)));
  }
  return sides;
}

/** A difference as short lines of text. */
export function sidesOf({ a, b, at }: ChangedField): FieldDifference {
  const side = (node: FieldNode) => {
    const content = node.kind === "scalar" ? contentOf(node) : undefined;
    if (at === undefined || !content) return sideOf(node);
    return sideOf(node, `byte ${at}: ${toHex(bytesIn(content, at, SHOWN_BYTES), " ").toUpperCase() || "the end"}`);
  };
  return { ...(a && { a: side(a) }), ...(b && { b: side(b) }) };
}

/** The page's list: the first fields whose values differ. */
export class FieldComparison extends Comparison {
  readonly items: FieldDifference[];

  constructor(slice: Slice) {
    const items: FieldDifference[] = [];
    const onDifference = async (difference: Difference) => {
      if (difference.kind === "field") items.push(await slice(() => sidesOf(difference)));
    };
    super({ slice, onDifference, isThorough: false, limit: MAX_FIELDS_KEPT });
    this.items = items;
  }
}
