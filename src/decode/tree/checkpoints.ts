/** What lets an array whose elements differ in size find one without reading all those before it. */
import { insertedLength, type ChangeSet } from "../../document/change";
import type { Form, StoredNode, Stream } from "../node";
import type { Window } from "../program/shape";
import { isWhole } from "../stream";

/** Element `index` starts at `position`, or in a noisy stream is looked for from there. */
export interface Mark {
  readonly index: number;
  readonly position: number;
}

export type Cursor = { -readonly [Key in keyof Mark]: Mark[Key] };

/** The number of leading marks that pass a test which holds up to some point and not after it. */
function countWhile(marks: readonly Mark[], holds: (mark: Mark) => boolean): number {
  let low = 0;
  for (let high = marks.length; low < high;) {
    const middle = (low + high) >>> 1;
    const mark = marks[middle];
    if (mark && holds(mark)) low = middle + 1;
    else high = middle;
  }
  return low;
}

function moved(marks: readonly Mark[], elements: number, bits: number): readonly Mark[] {
  if (elements === 0 && bits === 0) return marks;
  return marks.map(({ index, position }) => ({ index: index + elements, position: position + bits }));
}

/** A sparse index of an array whose elements differ in size. */
export class Checkpoints {
  private marks: Mark[] = [];
  /** Marks from behind an edit. They hold again, with new indexes, if reading arrives at exactly the first. */
  private ahead: readonly Mark[] = [];

  /** `signature` stands for all that the sizes depend on outside the elements; absent where that is not known. */
  constructor(
    readonly first: Mark,
    readonly signature: string | undefined,
    /** How many bits past its end an element may look. */
    private readonly lookahead: number,
  ) {}

  get last(): Mark {
    return this.marks.at(-1) ?? this.first;
  }

  /** Where reading should stop to see whether the marks from behind an edit hold. */
  get rejoinAt(): number {
    return this.ahead[0]?.position ?? Infinity;
  }

  /** The last mark that passes the test. */
  latest(holds: (mark: Mark) => boolean): Mark {
    return this.marks[countWhile(this.marks, holds) - 1] ?? this.first;
  }

  add(mark: Mark): void {
    if (mark.index > this.last.index) this.marks.push(mark);
  }

  /** Called when reading has reached or passed `rejoinAt`. */
  rejoin(at: Mark): void {
    const rest = this.ahead.slice(countWhile(this.ahead, ({ position }) => position < at.position));
    const [meeting] = rest;
    this.ahead = meeting?.position === at.position ? [] : rest;
    if (meeting?.position !== at.position) return;
    this.marks = this.marks.filter(({ index }) => index < at.index).concat(moved(rest, at.index - meeting.index, 0));
  }

  /** What still holds after the changes. */
  after(changes: ChangeSet): Checkpoints | undefined {
    if (this.signature === undefined) return undefined;
    let start = this.first.position;
    let marks: readonly Mark[] = this.marks;
    let { ahead } = this;
    for (const splice of changes) {
      const [from, to] = [splice.from * 8, splice.to * 8];
      const growth = insertedLength(splice) * 8 - (to - from);
      const behind = (list: readonly Mark[]) => list.slice(countWhile(list, ({ position }) => position < to));
      if (to <= start && from < start) {
        [start, marks, ahead] = [start + growth, moved(marks, 0, growth), moved(ahead, 0, growth)];
      } else if (from < start) {
        return undefined;
      } else {
        if (from < (ahead.at(-1)?.position ?? Infinity)) ahead = moved(behind(ahead.length ? ahead : marks), 0, growth);
        marks = marks.slice(
          0,
          countWhile(marks, ({ position }) => position + this.lookahead <= from),
        );
      }
    }
    const result = new Checkpoints({ index: 0, position: start }, this.signature, this.lookahead);
    result.marks = [...marks];
    result.ahead = ahead;
    return result;
  }
}

const TABLE_BITS = 13;
/** Offsets and sizes up to this stay small integers in every engine. */
const FARTHEST_BYTES = 1 << 29;

/** Where two words have their entry: the words, the size in bytes, and a spare cell. */
function entryFor(first: number, second: number): number {
  return ((Math.imul(first, 0x9e3779b1) + Math.imul(second, 0x85ebca6b)) >>> (32 - TABLE_BITS)) << 2;
}

/**
 * Most elements have their size decided by a few bits near their start: a tag, flags, a length. The table learns the size
 * and the form that go with those bits from the elements that are read, and knows others like them by one look-up.
 */
export class SizeTable {
  private readonly entries = new Int32Array(4 << TABLE_BITS);
  private readonly forms = new Array<Form | undefined>(1 << TABLE_BITS);
  private readonly reachBytes: number;
  private lessons = 0;
  private hasForms = false;
  /** False right after it has known an element. */
  wantsLesson = true;

  constructor(private readonly window: Window) {
    this.reachBytes = window.offsets[1] + 4;
  }

  /** Whether most elements can be expected to be known by one look-up, with their forms. */
  get knowsForms(): boolean {
    return this.hasForms && this.window.decidesEnd && !this.window.isElastic && this.lessons < 1 << TABLE_BITS;
  }

  /** Where an element's entry is, which is then made to stand for it if `claims`. -1 if it stands for another. */
  private entryAt({ space, end }: Stream, start: number, claims: boolean): number {
    if (!isWhole(start) || start + this.reachBytes * 8 > end) return -1;
    const { entries, window } = this;
    const page = space.reader.span(start / 8, this.reachBytes);
    const at = start / 8 - page.start;
    const first = page.view.getInt32(at + window.offsets[0], true) & window.masks[0];
    const second = page.view.getInt32(at + window.offsets[1], true) & window.masks[1];
    const entry = entryFor(first, second);
    if (!claims) return entries[entry] === first && entries[entry + 1] === second ? entry : -1;
    entries[entry] = first;
    entries[entry + 1] = second;
    return entry;
  }

  /** From an element that is sound and not the last. One at the end of its region may have been cut. */
  learn(stream: Stream, start: number, end: number, element: StoredNode): void {
    const size = (end - start) / 8;
    if (!isWhole(end) || size === 0 || size > FARTHEST_BYTES || end >= stream.end) return;
    const known = this.entryAt(stream, start, false);
    if (known >= 0 && this.entries[known + 2] !== 0) return;
    // Where there are more kinds than entries, learning each would cost more than it saves.
    if (++this.lessons > 1 << TABLE_BITS && this.lessons % 16 !== 0) return;
    const entry = this.entryAt(stream, start, true);
    if (entry < 0) return;
    this.entries[entry + 2] = size;
    this.forms[entry >> 2] = element.kind === "struct" ? element.form() : undefined;
    this.hasForms = this.forms[entry >> 2] !== undefined;
  }

  /** In bits; 0 where it is not known. */
  sizeAt(stream: Stream, start: number): number {
    const entry = this.window.isElastic ? -1 : this.entryAt(stream, start, false);
    return entry < 0 ? 0 : (this.entries[entry + 2] ?? 0) * 8;
  }

  formAt(stream: Stream, start: number): Form | undefined {
    const entry = this.entryAt(stream, start, false);
    const size = entry < 0 ? 0 : (this.entries[entry + 2] ?? 0);
    this.wantsLesson = size === 0;
    return size > 0 && !this.window.isElastic && start + size * 8 <= stream.end ? this.forms[entry >> 2] : undefined;
  }

  /** Moves a cursor over the elements whose sizes it knows, up to `toIndex`, but over none that ends after `limit`. */
  passOver(stream: Stream, cursor: Cursor, toIndex: number, limit: number): void {
    this.wantsLesson = true;
    if (this.window.isElastic) return this.passStretches(stream, cursor, toIndex, limit);
    const { reader } = stream.space;
    const lastOffset = Math.floor(limit / 8);
    while (isWhole(cursor.position) && cursor.index < toIndex && cursor.position / 8 + this.reachBytes <= lastOffset) {
      const { view, start, end } = reader.span(cursor.position / 8, this.reachBytes);
      const stop = Math.min(end, lastOffset) - start - this.reachBytes;
      const most = Math.min(toIndex - cursor.index, FARTHEST_BYTES);
      const room = Math.min(lastOffset - start, FARTHEST_BYTES);
      if (this.passInView(view, start, cursor, stop | 0, room | 0, most | 0) <= stop) return;
    }
  }

  private passStretches(stream: Stream, cursor: Cursor, toIndex: number, limit: number): void {
    while (cursor.index < toIndex) {
      const entry = this.entryAt(stream, cursor.position, false);
      const form = entry < 0 ? undefined : this.forms[entry >> 2];
      if (form === undefined) return;
      let end = cursor.position;
      for (const { gap, measure, order } of form.stretches) {
        end = end + gap < limit ? measure(stream, end + gap, order) : -1;
        if (end < 0) return;
      }
      end += form.tail;
      if (end > limit || end === cursor.position) return;
      cursor.index++;
      cursor.position = end;
    }
  }

  /** Gives the offset in the view at which it stopped. */
  private passInView(view: DataView, start: number, cursor: Cursor, stop: number, room: number, most: number): number {
    const { entries, window } = this;
    const firstOffset = window.offsets[0] | 0;
    const secondOffset = window.offsets[1] | 0;
    const firstMask = window.masks[0] | 0;
    const secondMask = window.masks[1] | 0;
    let at = (cursor.position / 8 - start) | 0;
    let passed = 0;
    for (; passed < most && at <= stop; passed++) {
      const first = view.getInt32(at + firstOffset, true) & firstMask;
      const second = view.getInt32(at + secondOffset, true) & secondMask;
      const entry = entryFor(first, second);
      const next = at + (entries[entry + 2] ?? 0);
      if (next === at || next > room || entries[entry] !== first || entries[entry + 1] !== second) break;
      at = next;
    }
    cursor.index += passed;
    cursor.position = (start + at) * 8;
    return at;
  }
}
