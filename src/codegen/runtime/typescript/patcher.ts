import { Reader } from "./reader";
import { type Draft, type FieldNote, type Job, KEPT, keptBy, LayoutError, type StreamOutline } from "./stream";
import { type BitOrder, dig, type Endian, isStruct, same } from "./values";
import { Writer } from "./writer";

/** Writes a value with all that the original holds beside it, and checks that the result reads back. */
export class Patcher {
  original: Uint8Array;
  order: [Endian, BitOrder];
  files = new Map<Uint8Array, boolean>();
  rules = new Map<string, unknown>();
  updated = new Set<FieldNote>();
  followed = new Set<FieldNote>();
  outline?: StreamOutline;
  job?: Job;
  isRehearsal = true;
  constructor(original: Uint8Array, ...order: [Endian, BitOrder]) {
    [this.original, this.order] = [original, order];
  }

  run<T>(read: (r: Reader) => T, write: (w: Writer, value: T) => void, draft: Draft<T>): Uint8Array {
    const reader = new Reader(this.original, ...this.order);
    const before = reader.run(read);
    this.outline = reader.outline();
    if (!same(new Writer(new Uint8Array(), ...this.order).run(write, before, this).bytes(), this.original))
      throw new LayoutError("the original cannot be written back as it is under this layout");
    this.isRehearsal = false;
    const value = this.paired(draft, before) as T;
    const writer = new Writer(new Uint8Array(), ...this.order).run(write, value, this);
    const data = writer.bytes();
    this.job = writer.job;
    let path;
    try {
      path = this.difference(value, new Reader(data, ...this.order).run(read), before);
    } catch (error) {
      throw error instanceof LayoutError ? new LayoutError(`the result would not read back: ${error.message}`) : error;
    }
    if (path !== undefined) throw new LayoutError(`${path.slice(1)} would not read back as it was given`);
    return data;
  }

  /** Whether a note was made from the original's bytes. */
  owns({ file }: FieldNote): boolean {
    if (file && !this.files.has(file)) this.files.set(file, file === this.original || same(file, this.original));
    return file !== undefined && this.files.get(file) === true;
  }

  /** The state that a clause had when the original's own values were written. */
  recall<State>(note: FieldNote | undefined, clause: string, state: State): State | undefined {
    if (!note || !this.owns(note)) return undefined;
    if (!this.isRehearsal) return this.rules.get(`${note.serial} ${clause}`) as State | undefined;
    this.rules.set(`${note.serial} ${clause}`, state);
    return undefined;
  }

  /** A copy in which each struct that lacks notes from the original has those of its counterpart. */
  paired(value: unknown, before: unknown): unknown {
    if (Array.isArray(value)) {
      const olds = Array.isArray(before) ? this.counterparts(value, before) : [];
      return value.map((item, index) => this.paired(item, olds[index]));
    }
    if (!isStruct(value)) return value;
    const own = keptBy(value);
    const kept = [...(own?.values() ?? [])].some((note) => this.owns(note)) ? own : (keptBy(before) ?? own);
    const members = Object.entries(value).map(([name, item]) => [name, this.paired(item, dig(before, name))]);
    return { ...Object.fromEntries(members), [KEPT]: kept };
  }

  /** An element from `parse` is known wherever it is. Among such, another is new unless it replaces one. */
  counterparts(items: unknown[], olds: unknown[]): unknown[] {
    if (!olds.some((old) => isStruct(old) || Array.isArray(old))) return [];
    const noteOf = (item: unknown) => [keptBy(item)?.get("")].find((note) => note && this.owns(note));
    const notes = items.map(noteOf);
    if (!notes.some(Boolean)) return this.matched(olds, items, (at) => noteOf(olds[at])?.hides).map((at) => olds[at]);
    const known = new Map(olds.map((old) => [noteOf(old)?.serial, old]));
    const found = notes.map((note) => note && known.get(note.serial));
    return items.length === olds.length && notes.every((note, at) => !note || found[at] === olds[at]) ? olds : found;
  }

  /** The index that each element had, or -1, going by values alone. */
  matched(olds: unknown[], items: unknown[], hides: (index: number) => boolean | undefined): number[] {
    const [count, added] = [Math.min(olds.length, items.length), items.length - olds.length];
    if (added === 0) return [...items.keys()];
    let [head, tail] = [0, 0];
    while (head < count && this.difference(items[head], olds[head]) === undefined) head++;
    while (tail < count && this.difference(items.at(~tail), olds.at(~tail)) === undefined) tail++;
    const [isUnclear, first, last] = [
      head + tail !== count,
      Math.min(head, count - tail),
      Math.min(tail, count - head),
    ];
    if (isUnclear && olds.some((_, at) => at >= first && at < olds.length - last && hides(at)))
      throw new LayoutError("it is unclear which elements were added or removed, and they hold undescribed bytes");
    return items.map((_, at) => (at >= items.length - last ? at - added : at < count - last ? at : -1));
  }

  /** The path to the first value that differs. A value that another overlaps may follow that one. */
  difference(given: unknown, read: unknown, before?: unknown): string | undefined {
    let steps: (string | number)[];
    if (isStruct(given) && isStruct(read))
      steps = Object.keys(given).filter((name) => !this.job?.unstored.get(given)?.includes(name));
    else if (Array.isArray(given) && Array.isArray(read) && given.length === read.length) steps = [...given.keys()];
    else {
      const plain = (value: unknown) =>
        typeof value === "boolean" || Number.isInteger(value) ? BigInt(Number(value)) : value;
      if (given === undefined || same(plain(given), plain(read))) return undefined;
      const isRounded = typeof read === "number" && this.job?.rounded.has(`${given} ${read}`);
      const isLeaf = read !== undefined && !isStruct(read) && !Array.isArray(read);
      return isRounded || (this.job?.hasMerged && isLeaf && same(given, before)) ? undefined : "";
    }
    for (const step of steps) {
      const path = this.difference(dig(given, step), dig(read, step), dig(before, step));
      if (path !== undefined) return (typeof step === "string" ? `.${step}` : `[${step}]`) + path;
    }
    return undefined;
  }
}
