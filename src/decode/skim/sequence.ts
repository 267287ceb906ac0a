/**
 * Builds the closures that step over one element without making a node. A run of fields of constant size is a segment,
 * and costs nothing: only what varies becomes a step. A step that meets anything unusual throws, and that element is
 * read as a node instead.
 */
import { headerHops, hopFrom, learning, soleByte, type Byte, type HeaderHops, type Hop } from "./hops";

/** `at` is the start of the current segment, in bytes of the view. */
export type Load<Result = number> = (view: DataView, at: number) => Result;
/** Gives the start of the next segment. */
export type Step = Load;

/** Thrown while building, for a type that cannot be skimmed, and by a step, for an element that cannot be. */
export const UNSKIMMABLE = Symbol("unskimmable");

export interface Segment {
  /** Set on the way out of the segment, for the fields in it that are read later. */
  base: number;
}

export interface Spot {
  readonly segment: Segment;
  readonly bits: number;
}

/** A number that only the file knows. */
export interface Quantity {
  readonly load: Load;
  /** Present where the number follows from this byte alone. */
  readonly byte?: Byte;
}

/** The way over one element. */
export interface Route {
  readonly step: Step;
  /** The first hop, if every step is one, and the bytes that follow the last. */
  readonly hops: Hop | undefined;
  readonly tailBytes: number;
  readonly header: HeaderHops | undefined;
}

function chain(steps: readonly Step[], tail: number): Step {
  const [a, b, c, d] = steps;
  if (!a) return (_, at) => at + tail;
  if (!b) return tail === 0 ? a : (view, at) => a(view, at) + tail;
  if (!c) return (view, at) => b(view, a(view, at)) + tail;
  if (!d) return (view, at) => c(view, b(view, a(view, at))) + tail;
  const rest = chain(steps.slice(3), tail);
  return (view, at) => rest(view, c(view, b(view, a(view, at))));
}

export class Sequence {
  private readonly steps: Step[] = [];
  /** For each step, its hop, if it is one. */
  private readonly hops: (Hop | undefined)[] = [];

  constructor(
    private segment: Segment = { base: 0 },
    private bits = 0,
  ) {}

  get spot(): Spot {
    return { segment: this.segment, bits: this.bits };
  }

  /** The size so far, if there has been no step. */
  get constantBits(): number | undefined {
    return this.steps.length ? undefined : this.bits;
  }

  /** The cursor, in bytes of the segment. It must be on a byte border. */
  get offset(): number {
    if (this.bits % 8 !== 0) throw UNSKIMMABLE;
    return this.bits / 8;
  }

  /** A sequence that goes on from here, for one arm of a choice. */
  fork(): Sequence {
    return new Sequence(this.segment, this.bits);
  }

  /** Makes a load that was built for an earlier segment work from this one. */
  from<Result>(segment: Segment, load: Load<Result>): Load<Result> {
    return segment === this.segment ? load : (view) => load(view, segment.base);
  }

  take(bits: number): void {
    if (!(bits >= 0)) throw UNSKIMMABLE;
    this.bits += bits;
  }

  /** Takes a number of units that only the file knows. */
  takeBy({ load: count, byte }: Quantity, unitBytes: number): void {
    const { segment, offset } = this;
    this.startSegment(byte, (view, at) => {
      segment.base = at;
      const units = count(view, at);
      if (units < 0) throw UNSKIMMABLE;
      return at + offset + units * unitBytes;
    });
  }

  /** Takes one of two forks. */
  either({ load: test, byte }: Quantity, then: Sequence, otherwise: Sequence): void {
    if (then.constantBits !== undefined && then.constantBits === otherwise.constantBits) {
      this.bits = then.constantBits;
      return;
    }
    const { segment } = this;
    if (then.constantBits !== undefined && otherwise.constantBits !== undefined) {
      const [yes, no] = [then.offset, otherwise.offset];
      return this.startSegment(byte, (view, at) => (segment.base = at) + (test(view, at) ? yes : no));
    }
    const [yes, no] = [then.close(), otherwise.close()];
    const decider = soleByte([byte, ...then.hops, ...otherwise.hops]);
    this.startSegment(decider, (view, at) => (test(view, (segment.base = at)) ? yes(view, at) : no(view, at)));
  }

  /** Adds a step that gives back the `at` it was given. */
  note(step: Step): void {
    this.steps.push(step);
    this.hops.push(undefined);
  }

  close(): Step {
    return chain(this.steps, this.offset);
  }

  /** Closes the sequence of a whole element. */
  route(): Route {
    const hops = this.hops.every((hop) => hop !== undefined) ? this.hops : [];
    hops.forEach((hop, index) => (hop.next = hops[index + 1]));
    return { step: this.close(), hops: hops[0], tailBytes: this.offset, header: headerHops(hops) };
  }

  private startSegment(decider: Byte | undefined, step: Step): void {
    const hop = decider && hopFrom(this.segment, decider);
    this.steps.push(hop ? learning(hop, step) : step);
    this.hops.push(hop);
    this.segment = { base: 0 };
    this.bits = 0;
  }
}
