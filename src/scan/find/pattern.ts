import { ScanError } from "../input";
import { LEAD_BYTES, windowCapacity, type Window } from "../tape";
import type { HitSink, Matcher } from "./query";
import { createSieve, type Sieve } from "./sieve";

const MAX_PATTERN_BYTES = 65536;

/** Bytes of which only the bits in `mask` count. The other bits of `bytes` are zero. */
export interface Masked {
  readonly bytes: Uint8Array;
  readonly mask: Uint8Array;
}

export interface Pattern extends Masked {
  readonly form?: string;
  /** Where in its first byte a hit starts, and its length, if it is not whole bytes. */
  readonly bits?: { readonly first: number; readonly length: number };
  /** A further test of a place that the mask lets through. It gives the hit's length in bytes, or 0. */
  readonly confirm?: (window: Window, at: number) => number;
  /** How long a hit may be, if that is more than the mask covers. */
  readonly reach?: number;
}

export function exactly(bytes: Uint8Array): Masked {
  return { bytes, mask: new Uint8Array(bytes.length).fill(0xff) };
}

/** Writes the bits that count over a copy of `old`, cut or extended to the pattern's length. */
export function overlay({ bytes, mask }: Masked, old: Uint8Array): Uint8Array {
  return bytes.map((byte, index) => byte | ((old[index] ?? 0) & ~(mask[index] ?? 0)));
}

interface Probe {
  readonly offset: number;
  readonly value: number;
  readonly mask: number;
}

const FILLER = [0x00, 0xff, 0x20];

/** Higher for a probe that fewer bytes of a real file pass. */
function rarity({ value, mask }: Probe): number {
  const bits = mask.toString(2).replaceAll("0", "").length;
  return FILLER.some((filler) => (filler & mask) === value) ? bits / 8 : bits;
}

/** The two rarest bytes, different if possible, so that no run of one byte passes the sieve unless it matches. */
function chooseProbes({ bytes, mask }: Masked): [Probe, Probe] {
  const probes = Array.from(bytes, (value, offset) => ({ offset, value, mask: mask[offset] ?? 0 }));
  const [first = { offset: 0, value: 0, mask: 0 }, ...others] = probes.sort((a, b) => rarity(b) - rarity(a));
  return [first, others.find((probe) => probe.mask !== 0 && probe.value !== first.value) ?? others[0] ?? first];
}

/** Steps through one pattern's hits in a window. */
class Cursor {
  /** The index of the current hit; the window's `to` when there are no more. */
  at = 0;
  bitLength = 0;
  readonly firstBit: number;
  private readonly probes: [Probe, Probe];

  constructor(
    readonly pattern: Pattern,
    private readonly sieve: Sieve,
  ) {
    this.probes = chooseProbes(pattern);
    this.firstBit = pattern.bits?.first ?? 0;
  }

  seek(window: Window, from: number): void {
    const { bytes, confirm, bits } = this.pattern;
    const a = this.probes[0];
    const b = this.probes[1];
    const to = Math.min(window.to, window.bytes.length - bytes.length + 1);
    for (let at = from; at < to; at++) {
      at = this.sieve.next(at, to, a.offset, a.value, a.mask, b.offset, b.value, b.mask);
      if (at >= to || !this.fits(window.bytes, at)) continue;
      const length = confirm ? confirm(window, at) : bytes.length;
      if (length === 0) continue;
      this.at = at;
      this.bitLength = bits?.length ?? length * 8;
      return;
    }
    this.at = window.to;
  }

  private fits(data: Uint8Array, at: number): boolean {
    const { bytes, mask } = this.pattern;
    for (let index = 0; index < bytes.length; index++) {
      if (((data[at + index] ?? 0) & (mask[index] ?? 0)) !== bytes[index]) return false;
    }
    return true;
  }
}

/** Finds every place that any pattern matches, overlaps included. Those that start at the same bit make one hit. */
export function patternMatcher(patterns: readonly Pattern[], windowBytes?: number): Matcher {
  const longest = Math.max(...patterns.map((pattern) => pattern.reach ?? pattern.bytes.length));
  // What a hit is depends on the bytes around it, which are seen as far on as back.
  const reach = longest + LEAD_BYTES;
  if (longest > MAX_PATTERN_BYTES) {
    throw new ScanError(`A search can be at most ${MAX_PATTERN_BYTES.toLocaleString("en")} bytes long.`);
  }
  const sieve = createSieve(windowCapacity(reach, windowBytes));
  const cursors = patterns.map((pattern) => new Cursor(pattern, sieve));

  function match(window: Window, sink: HitSink): void {
    for (const cursor of cursors) cursor.seek(window, window.from);
    for (;;) {
      let first: Cursor | undefined;
      for (const cursor of cursors) if (cursor.at < (first?.at ?? window.to)) first = cursor;
      if (!first) return;
      const { at, firstBit, bitLength } = first;
      const forms: string[] | undefined = sink.admit() ? [] : undefined;
      for (const cursor of cursors) {
        if (cursor.at !== at || cursor.firstBit !== firstBit) continue;
        const { form } = cursor.pattern;
        if (forms && form && !forms.includes(form)) forms.push(form);
        cursor.seek(window, at + 1);
      }
      const bitFrom = (window.start + at) * 8 + firstBit;
      if (forms) sink.push({ bitFrom, bitTo: bitFrom + bitLength, forms });
    }
  }
  return { buffer: sieve.bytes, reach, match };
}
