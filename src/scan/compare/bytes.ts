import { Tally, type Pass } from "../batch";
import type { ScanInput } from "../input";
import { Tape } from "../tape";
import { align, commonPrefix, compareInStep, LONGEST_ANCHOR, nearestAnchor, shareInStep, type Report } from "./align";

/** How far ahead the files are searched for a place at which they agree again. */
const LOOK_AHEAD_BYTES = 4 << 20;

/** The bytes `fromA` to `toA` of one file stand where the other has `fromB` to `toB`. Either may be none. */
export interface Difference {
  readonly fromA: number;
  readonly toA: number;
  readonly fromB: number;
  readonly toB: number;
}

export interface CompareRequest {
  /** Whether to look for insertions and removals, or to compare each offset with itself. */
  readonly realigns: boolean;
  readonly lookAheadBytes?: number;
}

/** Joins differences that touch. The last is held back, since the next may extend it. */
class Differences {
  readonly tally = new Tally<Difference>();
  open: Difference | undefined;

  add(next: Difference): void {
    const { open } = this;
    if (open?.toA === next.fromA && open.toB === next.fromB) {
      this.open = { ...open, toA: next.toA, toB: next.toB };
    } else {
      this.flush();
      this.open = next;
    }
  }

  flush(): void {
    if (this.open && this.tally.admit()) this.tally.push(this.open);
    this.open = undefined;
  }
}

/** The differences between two inputs, in order. Everything between them is equal. */
export async function* compareBytes(inputA: ScanInput, inputB: ScanInput, request: CompareRequest): Pass<Difference> {
  const { realigns, lookAheadBytes = LOOK_AHEAD_BYTES } = request;
  const open = (input: ScanInput) =>
    new Tape(
      input,
      { from: 0, to: input.size },
      new Uint8Array(lookAheadBytes + Math.min(input.size, 3 * lookAheadBytes)),
    );
  const [tapeA, tapeB] = [open(inputA), open(inputB)];
  const found = new Differences();
  const report: Report = (fromA, toA, fromB, toB) => {
    const [a, b] = [tapeA.position, tapeB.position];
    found.add({ fromA: a + fromA, toA: a + toA, fromB: b + fromB, toB: b + toB });
  };

  /** Whether the whole difference in size is one insertion here, which may be longer than the look-ahead. */
  async function soleInsertion(a: Uint8Array, b: Uint8Array): Promise<[number, number] | undefined> {
    const extra = tapeB.remaining - tapeA.remaining;
    const [shorter, input, tape] = extra > 0 ? [a, inputB, tapeB] : [b, inputA, tapeA];
    if (extra === 0 || shorter.length < LONGEST_ANCHOR) return undefined;
    const after = await input.read(tape.position + Math.abs(extra), LONGEST_ANCHOR);
    return commonPrefix(shorter, after) === LONGEST_ANCHOR ? [Math.max(0, -extra), Math.max(0, extra)] : undefined;
  }

  /** Reports the differences at the start of what is in sight, and gives the length of each side that is settled. */
  async function step(a: Uint8Array, b: Uint8Array): Promise<[number, number]> {
    const same = commonPrefix(a, b);
    if (same > 0) return [same, same];
    const inStep = (length: number): [number, number] => {
      compareInStep(a.subarray(0, length), b.subarray(0, length), report);
      return [length, length];
    };
    if (!realigns) return inStep(Math.min(a.length, b.length));
    const anchor = nearestAnchor(a, b, LONGEST_ANCHOR);
    if (anchor) {
      align(a.subarray(0, anchor.a), b.subarray(0, anchor.b), 1, report);
      return [anchor.a, anchor.b];
    }
    const isEnd = a.length === tapeA.remaining && b.length === tapeB.remaining;
    const inserted = isEnd ? undefined : await soleInsertion(a, b);
    if (inserted) {
      report(0, inserted[0], 0, inserted[1]);
      return inserted;
    }
    // Small changes throughout need no aligning. An insertion in the first half would have spoilt the second.
    if (!isEnd && a.length === b.length && shareInStep(a, b) > 0.9) return inStep(Math.ceil(a.length / 2));
    // The look-ahead cuts both sides at no particular place, so what is found near the cut is left for the next step.
    let settled: [number, number] | undefined;
    align(a, b, 1, (fromA, toA, fromB, toB) => {
      if (!isEnd && Math.max(fromA, fromB) > lookAheadBytes / 2) settled ??= [fromA, fromB];
      else report(fromA, toA, fromB, toB);
    });
    return settled ?? [a.length, b.length];
  }

  try {
    while (tapeA.remaining > 0 && tapeB.remaining > 0) {
      const [a, b] = await Promise.all([tapeA.peek(lookAheadBytes), tapeB.peek(lookAheadBytes)]);
      const [lengthA, lengthB] = await step(a, b);
      await Promise.all([tapeA.skip(lengthA), tapeB.skip(lengthB)]);
      yield found.tally.batch(tapeA.position + tapeB.position, inputA.size + inputB.size);
    }
    if (tapeA.remaining + tapeB.remaining > 0) report(0, tapeA.remaining, 0, tapeB.remaining);
    found.flush();
    yield found.tally.batch(1, 1);
  } finally {
    await Promise.all([tapeA.close(), tapeB.close()]);
  }
}
