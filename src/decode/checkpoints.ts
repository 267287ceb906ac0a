import { insertedLength, type ChangeSet } from "../document/change";

/** Element `index` starts at `position`, or in a noisy stream is looked for from there. */
export interface Mark {
  readonly index: number;
  readonly position: number;
}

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
          countWhile(marks, ({ position }) => position <= from),
        );
      }
    }
    const result = new Checkpoints({ index: 0, position: start }, this.signature);
    result.marks = [...marks];
    result.ahead = ahead;
    return result;
  }
}
