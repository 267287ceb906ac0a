/** Compares two files field by field, under one layout. */
import { toHex } from "../bytes/hex";
import { isHidden, showNode, typeNameOf } from "../decode/display";
import type { ArrayNode, FieldNode, StructNode } from "../decode/node";
import { containing } from "../decode/reach";
import { byteLength, CHUNK_BYTES, rangeOf, sliceOf } from "../decode/stream";
import { fileOffsetOf, MAX_FIELDS_KEPT } from "./search";

/** Runs a read of the tree to its end, however often it pauses. */
export type Slice = <T>(work: () => T) => Promise<T>;

/** How many elements in a row can be found inserted, unless they are the whole difference in length. */
const MAX_SHIFT = 128;
/** An element is judged by this many of its first bytes. */
const PRINT_BYTES = 256;
/** A match is judged by a run of elements of about this many bytes. */
const RUN_BYTES = 16;
const PRINTS_KEPT = 8 * MAX_SHIFT;
const MAX_PATIENCE = 512;

type Print = Uint8Array | undefined;

/** From 0 for equal elements to 1. */
function distance(a: Print, b: Print): number {
  if (!a || !b) return a === b ? 0 : 1;
  const length = Math.max(a.length, b.length);
  let differing = 0;
  for (let index = 0; index < length; index++) if (a[index] !== b[index]) differing++;
  return differing / (length || 1);
}

function printsOf(array: ArrayNode): (index: number) => Print {
  const prints = new Map<number, Print>();
  return (index) => {
    if (prints.has(index)) return prints.get(index);
    if (prints.size > PRINTS_KEPT) prints.clear();
    const node = array.child(index);
    const print =
      node && sliceOf(rangeOf(node.stream.space, node.start, node.end(), node.order.bitOrder), 0, PRINT_BYTES).slice();
    prints.set(index, print);
    return print;
  };
}

export class Realigner {
  private readonly printA: (index: number) => Print;
  private readonly printB: (index: number) => Print;
  /** Where every element differs a little, searching at each would be slow: fruitless searches get rarer. */
  private patience = 0;
  private nextSearch = 0;
  private usualDistance = 0;

  constructor(
    private readonly a: ArrayNode,
    private readonly b: ArrayNode,
    private readonly slice: Slice,
  ) {
    [this.printA, this.printB] = [printsOf(a), printsOf(b)];
  }

  /** How many elements `b` has here that `a` lacks; negative for the other way round, and 0 if these two are a pair. */
  async shiftAt(indexA: number, indexB: number): Promise<number> {
    const size = await this.slice(() => this.printA(indexA)?.length || 1);
    const run = Math.max(2, Math.ceil(RUN_BYTES / size));
    const apart = (skipA: number, skipB: number) =>
      this.slice(() => {
        let sum = 0;
        for (let step = 0; step < run; step++)
          sum += distance(this.printA(indexA + skipA + step), this.printB(indexB + skipB + step));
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
    this.patience =
      best === 0 && indexA <= this.nextSearch + MAX_SHIFT ? Math.min(2 * this.patience + 1, MAX_PATIENCE) : 0;
    this.nextSearch = indexA + this.patience;
    this.usualDistance = here;
    return best;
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

const SHOWN_BYTES = 8;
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

/** Equal bytes say nothing of fields that lie elsewhere. */
const reachesOutside = containing((part) => part.kind === "field" && part.at !== undefined);

const stored = (node: FieldNode) => rangeOf(node.stream.space, node.start, node.end(), node.order.bitOrder);
const isCompared = (node: FieldNode) => node.kind !== "padding" && node.kind !== "computed" && !isHidden(node);

function summary(node: FieldNode): string {
  if (node.kind !== "struct") return showNode(node) || typeNameOf(node);
  const fields = Array.from({ length: SUMMARY_FIELDS }, (_, index) => node.child(index)).filter(
    (child) => child?.kind === "scalar",
  );
  return `${typeNameOf(node)} { ${[...fields.map((child) => `${child.name}: ${showNode(child)}`), "…"].join(", ")} }`;
}

function sideOf(node: FieldNode, value = summary(node)): FieldSide {
  const hasChildren = (node.kind === "struct" || node.kind === "array") && node.child(0) !== undefined;
  return { path: node.path, offset: fileOffsetOf(node), value, ...(hasChildren && { hasChildren }) };
}

/** The first members or elements of a field. Where there are more, a last line says so. */
export async function childrenOf(node: FieldNode | undefined, slice: Slice): Promise<FieldSide[]> {
  const sides: FieldSide[] = [];
  for (let index = 0; node?.kind === "struct" || node?.kind === "array"; index++) {
    const child = await slice(() => node.child(index));
    if (!child) break;
    if (index === MAX_CHILDREN)
      return [...sides, { path: "…", offset: fileOffsetOf(child), value: `only the first ${MAX_CHILDREN} are listed` }];
    if (child.kind !== "padding" && !isHidden(child)) sides.push(await slice(() => sideOf(child)));
  }
  return sides;
}

export class FieldComparison {
  readonly items: FieldDifference[] = [];
  count = 0;
  /** From 0 to 1. */
  progress = 0;

  /** Every read of either tree goes through `slice`. */
  constructor(private readonly slice: Slice) {}

  async compare(a: FieldNode, b: FieldNode): Promise<void> {
    if (!a.stream.space.origin)
      this.progress = Math.max(this.progress, a.start / (a.stream.space.reader.size * 8 || 1));
    if (a.kind === "struct" && b.kind === "struct" && a.type.def === b.type.def) return this.compareStructs(a, b);
    if (a.kind === "array" && b.kind === "array") return this.compareArrays(a, b);
    if (a.kind !== "scalar" || b.kind !== "scalar") return this.add(() => ({ a: sideOf(a), b: sideOf(b) }));

    const [shownA, shownB] = await this.slice(() => [showNode(a), showNode(b)]);
    if (shownA !== shownB) return this.add(() => ({ a: sideOf(a, shownA), b: sideOf(b, shownB) }));
    // Long bytes and text may differ beyond what is shown of them.
    const at = a.frame && shownA.endsWith("…") ? await this.firstDifference(a, b) : undefined;
    if (at === undefined) return;
    const from = (node: FieldNode) =>
      `byte ${at}: ${toHex(sliceOf(stored(node), at, SHOWN_BYTES), " ").toUpperCase() || "the end"}`;
    await this.add(() => ({ a: sideOf(a, from(a)), b: sideOf(b, from(b)) }));
  }

  private async add(describe: () => FieldDifference): Promise<void> {
    if (this.count < MAX_FIELDS_KEPT) this.items.push(await this.slice(describe));
    this.count++;
  }

  /** The index of the first stored byte that differs, skipping so many on each side. */
  private async firstDifference(a: FieldNode, b: FieldNode, skipA = 0, skipB = 0): Promise<number | undefined> {
    const [rangeA, rangeB] = await this.slice(() => [stored(a), stored(b)]);
    const [lengthA, lengthB] = [byteLength(rangeA) - skipA, byteLength(rangeB) - skipB];
    for (let at = 0, size = 256; at < Math.min(lengthA, lengthB); at += size, size = Math.min(2 * size, CHUNK_BYTES)) {
      const [partA, partB] = await this.slice(() => [
        sliceOf(rangeA, skipA + at, size),
        sliceOf(rangeB, skipB + at, size),
      ]);
      for (let index = 0; index < partA.length; index++) if (partA[index] !== partB[index]) return at + index;
    }
    return lengthA === lengthB ? undefined : Math.min(lengthA, lengthB);
  }

  private async membersOf(node: StructNode): Promise<Map<string, FieldNode>> {
    const members = new Map<string, FieldNode>();
    for (let index = 0; ; index++) {
      const child = await this.slice(() => node.child(index));
      if (!child) return members;
      if (isCompared(child)) members.set(members.has(child.name) ? `${child.name} ${index}` : child.name, child);
    }
  }

  private async compareStructs(a: StructNode, b: StructNode): Promise<void> {
    const [membersA, membersB] = [await this.membersOf(a), await this.membersOf(b)];
    for (const [name, member] of membersA) {
      const other = membersB.get(name);
      await (other ? this.compare(member, other) : this.add(() => ({ a: sideOf(member) })));
    }
    for (const [name, member] of membersB) if (!membersA.has(name)) await this.add(() => ({ b: sideOf(member) }));
  }

  /** How many elements from these on are stored alike, as far as that can be told without decoding them. */
  private async countAlike(a: ArrayNode, b: ArrayNode, first: FieldNode, other: FieldNode): Promise<number> {
    if (reachesOutside(a.type.element)) return 0;
    const stride = a.stride === b.stride && !a.region && !b.region ? a.stride : undefined;
    const [skipA, skipB] = [(first.start - a.start) / 8, (other.start - b.start) / 8];
    if (stride && Number.isInteger(skipA) && Number.isInteger(skipB)) {
      const left = await this.slice(() => Math.min(a.count() - first.index, b.count() - other.index));
      const at = await this.firstDifference(a, b, skipA, skipB);
      return at === undefined ? left : Math.min(left, Math.floor((at * 8) / stride));
    }
    const isWholeBytes = await this.slice(() => (first.end() - first.start) % 8 === 0);
    return isWholeBytes && (await this.firstDifference(first, other)) === undefined ? 1 : 0;
  }

  private async compareArrays(a: ArrayNode, b: ArrayNode): Promise<void> {
    const realigner = new Realigner(a, b, this.slice);
    let [indexA, indexB] = [0, 0];
    for (;;) {
      const [first, other] = await this.slice(() => [a.child(indexA), b.child(indexB)]);
      if (!first || !other) break;
      const alike = await this.countAlike(a, b, first, other);
      const shift = alike > 0 ? 0 : await realigner.shiftAt(indexA, indexB);
      if (shift > 0) await this.addElements("b", b, indexB, (indexB += shift));
      else if (shift < 0) await this.addElements("a", a, indexA, (indexA -= shift));
      else {
        if (alike === 0) await this.compare(first, other);
        indexA += alike || 1;
        indexB += alike || 1;
      }
    }
    await this.addElements("a", a, indexA, await this.slice(() => a.count()));
    await this.addElements("b", b, indexB, await this.slice(() => b.count()));
  }

  private async addElements(side: "a" | "b", array: ArrayNode, from: number, to: number): Promise<void> {
    let index = from;
    for (; index < to && this.count < MAX_FIELDS_KEPT; index++) {
      const element = await this.slice(() => array.child(index));
      if (element) await this.add(() => ({ [side]: sideOf(element) }));
    }
    this.count += Math.max(0, to - index);
  }
}
