/**
 * Most steps are decided by one byte: a tag, flags or a short length. Such a step is a hop. It learns how far each value
 * of its byte takes it, and from then on costs one look-up and no branch, whatever its expression.
 */
import type { Segment, Step } from "./sequence";

/** One byte of a segment. */
export interface Byte {
  readonly segment: Segment;
  readonly offset: number;
}

/** The byte, if all are the same one. */
export function soleByte([first, ...others]: readonly (Byte | undefined)[]): Byte | undefined {
  return others.every((byte) => byte?.segment === first?.segment && byte?.offset === first?.offset) ? first : undefined;
}

export interface Hop extends Byte {
  /** The segment that the hop leaves. */
  readonly from: Segment;
  /** By the value of the byte, one more than the distance; 0 where that is not known yet. */
  readonly learned: Uint16Array;
  /** Set where a whole element is made of hops. */
  next: Hop | undefined;
}

const LONGEST_HOP_BYTES = 0xfffe;

export function hopFrom(from: Segment, { segment, offset }: Byte): Hop {
  return { from, segment, offset, learned: new Uint16Array(256), next: undefined };
}

/** Does what `step` does, but runs it only for a value that the hop has not met. */
export function learning({ from, segment, offset, learned }: Hop, step: Step): Step {
  return (view, at) => {
    from.base = at;
    const value = view.getUint8(segment.base + offset);
    const known = learned[value] ?? 0;
    if (known !== 0) return at + known - 1;
    const next = step(view, at);
    if (next - at <= LONGEST_HOP_BYTES) learned[value] = next - at + 1;
    return next;
  };
}

/** Takes linked hops without a call for each. Gives -1 if one has not met its value yet. */
export function hopOver(first: Hop, view: DataView, start: number): number {
  let at = start;
  for (let hop: Hop | undefined = first; hop !== undefined; hop = hop.next) {
    hop.from.base = at;
    const known = hop.learned[view.getUint8(hop.segment.base + hop.offset)] ?? 0;
    if (known === 0) return -1;
    at += known - 1;
  }
  return at;
}

/** Hops that are decided at fixed offsets from an element's start, so that neither look-up waits for the other. */
export type HeaderHops = readonly [Pick<Hop, "offset" | "learned">, Pick<Hop, "offset" | "learned">];

const STANDING_STILL = new Uint16Array(256).fill(1);

/** Undefined unless all of an element's hops are of that kind, and there are at most two. */
export function headerHops([first, second, ...others]: readonly Hop[]): HeaderHops | undefined {
  if (!first || others.length > 0 || (second && second.segment !== first.from)) return undefined;
  return [first, second ?? { offset: first.offset, learned: STANDING_STILL }];
}
