/**
 * UTF-16 text mostly reads the same in the other byte order, one byte along. The two readings differ at the ends of
 * the text and where its script changes, which is what the scores here weigh.
 */
import type { Endian } from "../bytes/order";
import type { Extent } from "./input";
import { LEAD_BYTES } from "./tape";

const [RARE, LETTER, SPACE] = [2, 4, 5];
const [TERMINATOR, MARK] = [1, 4];

/** Digits, and the everyday letters of Latin, Greek, Cyrillic, Hebrew, Arabic and kana. */
const LETTERS = [
  [0x30, 0x39],
  [0x41, 0x5a],
  [0x61, 0x7a],
  [0x391, 0x3c9],
  [0x410, 0x44f],
  [0x5d0, 0x5ea],
  [0x621, 0x64a],
  [0x3041, 0x30fa],
] as const;

/** 0 for a unit that is a control, or as likely to be two bytes of something else. */
function weigh(unit: number): number {
  if (unit === 0x20) return SPACE;
  if (LETTERS.some(([first, last]) => unit >= first && unit <= last)) return LETTER;
  const isPlain = (unit > 0x20 && unit < 0x7f) || unit === 0x09 || unit === 0x0a || unit === 0x0d;
  return isPlain || (unit >= 0xa0 && unit < 0x700 && unit !== 0xff) ? RARE : 0;
}

const WEIGHTS = Uint8Array.from({ length: 0x3100 }, (_, unit) => weigh(unit));
const weightOf = (unit: number) => WEIGHTS[unit] ?? 0;

/** -1 past either end of the bytes. */
function unitAt(bytes: Uint8Array, at: number, endian: Endian): number {
  if (at < 0 || at + 1 >= bytes.length) return -1;
  const first = bytes[at] ?? 0;
  const second = bytes[at + 1] ?? 0;
  return endian === "big" ? (first << 8) | second : (second << 8) | first;
}

/** A unit such as `Ă`, `01 02`. Before text it is likelier to be two small numbers. */
export function isDoubtfulStart(bytes: Uint8Array, at: number, endian: Endian): boolean {
  const unit = unitAt(bytes, at, endian);
  return unit > 0xff && (unit & 0xff) < 0x20 && weightOf(unit) === RARE;
}

/** How much the bytes of an extent, taken to be text, look like it in this order. */
export function wideScore(bytes: Uint8Array, { from, to }: Extent, endian: Endian): number {
  let score = unitAt(bytes, from - 2, endian) === 0xfeff ? MARK : 0;
  let lastLetter: number | undefined;
  for (let at = isDoubtfulStart(bytes, from, endian) ? from + 2 : from; at < to; at += 2) {
    const unit = unitAt(bytes, at, endian);
    const weight = weightOf(unit);
    const mixesScripts = weight === LETTER && lastLetter !== undefined && lastLetter >> 8 !== unit >> 8;
    if (!mixesScripts) score += Math.max(weight, RARE);
    lastLetter = weight === LETTER ? unit : undefined;
  }
  return unitAt(bytes, to, endian) === 0 ? score + TERMINATOR : score;
}

/** How far `wideRun` reads past either end of an extent. */
const RUN_REACH_BYTES = LEAD_BYTES - 8;

/** An extent with the text on both sides of it. */
export function wideRun(bytes: Uint8Array, extent: Extent, endian: Endian): Extent {
  let { from, to } = extent;
  while (extent.from - from < RUN_REACH_BYTES && weightOf(unitAt(bytes, from - 2, endian)) > 0) from -= 2;
  while (to - extent.to < RUN_REACH_BYTES && weightOf(unitAt(bytes, to, endian)) > 0) to += 2;
  return { from, to };
}

/** The score that a character amid bytes of ASCII has as one byte. It wins unless wide letters stand beside it. */
export function narrowScore(bytes: Uint8Array, at: number): number {
  const weightAt = (index: number) => ((bytes[index] ?? 0) < 0x80 ? weightOf(bytes[index] ?? 0) : 0);
  let score = Math.max(weightAt(at), RARE) + RARE + TERMINATOR + 0.5;
  for (const step of [-1, 1]) {
    for (let away = 1; away <= RUN_REACH_BYTES && weightAt(at + step * away) > 0; away++)
      score += weightAt(at + step * away);
  }
  return score;
}

/** Decides between readings that score alike: the byte order in force, or without one, the even offset. */
export function tieBreak(byteOffset: number, endian: Endian, inForce: Endian | undefined): number {
  return (inForce ? endian === inForce : byteOffset % 2 === 0) ? 0.25 : 0;
}
