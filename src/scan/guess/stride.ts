import { entropy } from "../entropy";

export const MAX_RECORD_BYTES = 2048;
const MIN_RECORDS = 6;
/** How many bytes are compared with those one candidate size along. */
const COMPARED_BYTES = 16384;
const CANDIDATES = 12;

/** How much more alike bytes this far apart are than unrelated ones. */
function likeness(bytes: Uint8Array, distance: number): number {
  const length = Math.min(bytes.length - distance, COMPARED_BYTES);
  let score = 0;
  for (let at = 0; at < length; at++) {
    const difference = Math.abs((bytes[at] ?? 0) - (bytes[at + distance] ?? 0));
    score += difference === 0 ? 2 : difference < 8 ? 1 : 0;
  }
  return score / length;
}

/** The bits needed for symbols with these counts, by a coder that learns them as it goes. */
function learningCost(counts: Uint32Array, total: number): number {
  const distinct = counts.reduce((sum, count) => sum + Number(count > 0), 0);
  return Math.min(8 * total + 2, total * entropy(counts) + distinct * (Math.log2(256 / distinct) + 2));
}

/** The bits a byte needed if each column is coded alone, as values or as steps from the record before. */
function costAt(bytes: Uint8Array, stride: number): number {
  const [values, steps] = [new Uint32Array(256), new Uint32Array(256)];
  let bits = 0;
  for (let column = 0; column < stride; column++) {
    let [previous, total] = [0, 0];
    for (let at = column; at < bytes.length; at += stride, total++) {
      const byte = bytes[at] ?? 0;
      const step = (byte - previous) & 0xff;
      values[byte] = (values[byte] ?? 0) + 1;
      steps[step] = (steps[step] ?? 0) + 1;
      previous = byte;
    }
    bits += Math.min(learningCost(values, total), learningCost(steps, total));
    values.fill(0);
    steps.fill(0);
  }
  return bits / bytes.length;
}

function divisors(value: number): number[] {
  return Array.from({ length: value }, (_, index) => index + 1).filter((divisor) => value % divisor === 0);
}

/** The record size that best explains the bytes, unless none explains them much better than no records at all. */
export function guessStride(bytes: Uint8Array): number | undefined {
  const longest = Math.min(MAX_RECORD_BYTES, Math.floor(bytes.length / MIN_RECORDS));
  const peaks = Array.from({ length: longest }, (_, index) => ({
    stride: index + 1,
    score: likeness(bytes, index + 1),
  }))
    .sort((a, b) => b.score - a.score)
    .slice(0, CANDIDATES);
  const costs = new Map(
    [...new Set([1, ...peaks.flatMap(({ stride }) => divisors(stride))])].map((stride) => [
      stride,
      costAt(bytes, stride),
    ]),
  );
  const [best = 1, least = 0] = [...costs].sort((a, b) => a[1] - b[1])[0] ?? [];
  const saving = (stride: number) => (costs.get(1) ?? 0) - (costs.get(stride) ?? Infinity);
  if (saving(best) < 0.15 + least * 0.02) return undefined;
  // Counters and cycles make a multiple of the size look a little better than the size itself.
  return divisors(best).find((stride) => saving(stride) >= saving(best) * 0.75);
}
