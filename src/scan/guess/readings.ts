/** The ways to read some bytes of every record, each priced in the bits a record that it would take to describe. */
import type { Endian } from "../../bytes/order";
import { entropy } from "../entropy";

/** Whole records, one after the other. */
export interface Rows {
  readonly bytes: Uint8Array;
  readonly stride: number;
  readonly count: number;
}

export type Behaviour =
  | { readonly kind: "constant"; readonly value: number }
  | { readonly kind: "counter"; readonly first: number; readonly step: number }
  | { readonly kind: "rising" | "range"; readonly min: number; readonly max: number }
  | { readonly kind: "text"; readonly example: string };

export interface Column {
  readonly offset: number;
  readonly size: number;
  readonly type: "unsigned" | "signed" | "float" | "text" | "wide text";
  readonly behaviour: Behaviour;
}

export interface Reading extends Column {
  readonly cost: number;
}

const BINS = 16;
/** The cost of a field that C would not have put there. */
const MISALIGNED_BITS = 0.9;
/** Bytes seldom make plausible floats or text by chance. */
const FLOAT_BONUS_BITS = 3.5;
const TEXT_BONUS_BITS = 1.5;
const FIRST_CONSTANT_BITS = 1;
const FLOAT_RANGES = { 4: [1e-7, 1e10], 8: [1e-7, 1e11] } as const;

function bytesAt({ bytes, stride, count }: Rows, offset: number): number[] {
  return Array.from({ length: count }, (_, row) => bytes[row * stride + offset] ?? 0);
}

function entropyOf(symbols: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const symbol of symbols) counts.set(symbol, (counts.get(symbol) ?? 0) + 1);
  return entropy(counts.values());
}

/** The cost of numbers that are spread smoothly, in one heap, with a few strays. */
function spreadCost(values: readonly number[]): number {
  const sorted = Float64Array.from(values).sort();
  const strays = Math.floor(values.length / 50);
  const [low, high] = [sorted[strays] ?? 0, sorted.at(-1 - strays) ?? 0];
  const width = Math.max(1, (high - low + 1) / BINS);
  const binned =
    entropyOf(values.map((value) => Math.floor((Math.min(high, Math.max(low, value)) - low) / width))) +
    Math.log2(width);
  return (binned + Math.log2(high - low + 1)) / 2 + 0.02 * Math.log2((sorted.at(-1) ?? 0) - (sorted[0] ?? 0) + 1);
}

const stepsOf = (values: readonly number[]) => values.slice(1).map((value, index) => value - (values[index] ?? 0));

function behaviourOf(values: readonly number[]): Behaviour {
  const [min, max, steps] = [Math.min(...values), Math.max(...values), stepsOf(values)];
  const [step = 0] = steps;
  if (min === max) return { kind: "constant", value: min };
  if (step !== 0 && steps.filter((other) => other === step).length >= steps.length * 0.98) {
    return { kind: "counter", first: values[0] ?? 0, step };
  }
  return { kind: steps.every((other) => other >= 0) ? "rising" : "range", min, max };
}

function integerCost(values: readonly number[], lowBytes: readonly number[], size: number): number {
  const steps = stepsOf(values);
  const usualStep = Math.abs(Float64Array.from(steps).sort()[steps.length >> 1] ?? 0);
  const [min, max] = [Math.min(...values), Math.max(...values)];
  const smallest = Math.max(0, min, -max);
  // Two fields read as one give numbers far from zero, or huge steps, or a low byte that never changes.
  const asValues = spreadCost(values) + 0.12 * Math.log2(1 + smallest / (max - min + 1));
  const asSteps =
    spreadCost(steps) + 0.3 * Math.log2(1 + usualStep) + (usualStep > 0 ? 0 : 0.1 * Math.log2(1 + smallest));
  const hasDeadByte = min !== max && lowBytes.every((byte) => byte === lowBytes[0]);
  const isClock =
    steps.every((step) => step >= 0) && [1e12, 1e15, 1e18].some((epoch) => min > epoch && min < 2 * epoch);
  const isHuge = size === 8 && Math.max(max, -min) > 2 ** 48 && !isClock;
  return Math.min(asValues, asSteps) + (hasDeadByte ? 6 : 0) + (isHuge ? 4 : 0);
}

function readIntegers(
  { bytes, stride, count }: Rows,
  offset: number,
  size: number,
  endian: Endian,
  isSigned: boolean,
): number[] {
  return Array.from({ length: count }, (_, row) => {
    let value = 0;
    for (let index = 0; index < size; index++) {
      const byte = bytes[row * stride + offset + (endian === "big" ? index : size - 1 - index)] ?? 0;
      value = value * 256 + (index === 0 && isSigned && byte > 127 ? byte - 256 : byte);
    }
    return value;
  });
}

function integerReading(rows: Rows, offset: number, size: number, endian: Endian): Reading {
  const lowBytes = bytesAt(rows, endian === "little" ? offset : offset + size - 1);
  const read = (type: "unsigned" | "signed"): Reading => {
    const values = readIntegers(rows, offset, size, endian, type === "signed");
    const cost = integerCost(values, lowBytes, size) + (type === "signed" ? 0.3 : 0);
    return { offset, size, type, behaviour: behaviourOf(values), cost };
  };
  const unsigned = read("unsigned");
  if (bytesAt(rows, endian === "big" ? offset : offset + size - 1).every((byte) => byte < 128)) return unsigned;
  const signed = read("signed");
  return signed.cost < unsigned.cost ? signed : unsigned;
}

function floatReading(rows: Rows, offset: number, size: 4 | 8, endian: Endian): Reading | undefined {
  const view = new DataView(rows.bytes.buffer, rows.bytes.byteOffset);
  const values = Array.from({ length: rows.count }, (_, row) =>
    view[size === 4 ? "getFloat32" : "getFloat64"](row * rows.stride + offset, endian === "little"),
  );
  const [least, most] = FLOAT_RANGES[size];
  const plausible = values.filter((value) => Math.abs(value) >= least && Math.abs(value) <= most);
  const blank = values.filter((value) => value === 0 || Number.isNaN(value));
  if (plausible.length < values.length * 0.2 || plausible.length + blank.length < values.length * 0.97)
    return undefined;

  // The top two bytes cost what an integer would. Below them, every byte down to the last one in use is noise.
  const top = readIntegers(rows, endian === "big" ? offset : offset + size - 2, 2, endian, false);
  const exponents = entropyOf(top.map((bits) => bits >> (size === 4 ? 7 : 4)));
  const fractions = spreadCost(top.map((bits) => bits & (size === 4 ? 0x7f : 0x0f)));
  const lower = Array.from({ length: size - 2 }, (_, index) =>
    bytesAt(rows, endian === "big" ? offset + 2 + index : offset + size - 3 - index),
  );
  const costs = lower.map((column) => Math.min(spreadCost(column), spreadCost(stepsOf(column))));
  const last = costs.findLastIndex((cost) => cost > 0);
  const first = costs.findIndex((cost) => cost > 0);
  const noise = costs.reduce(
    (sum, cost, index) => sum + (index > first && index < last ? Math.max(cost, 7.5) : cost),
    0,
  );
  const behaviour = behaviourOf(plausible);
  const isRound = plausible.every((value) => Math.abs(Number(value.toPrecision(4)) / value - 1) < 1e-7);
  // A constant next to a number often makes a plausible float; a true one varies right below its exponent.
  const isLively = exponents + fractions > 0 || (size === 8 && first >= 0 && first < 2);
  if (!isLively && !isRound) return undefined;
  const bonus = isLively ? FLOAT_BONUS_BITS * (size === 8 ? 1.3 : 1) : 1;
  const cost = Math.min(exponents + fractions, spreadCost(stepsOf(top)) + 0.5) + noise - bonus;
  return { offset, size, type: "float", behaviour, cost };
}

const isPrintable = (code: number) => code >= 0x20 && code < 0x7f;

/** Text that starts here in every record, at each length that it could have: characters, then zeros. */
function textReadings(rows: Rows, offset: number, unit: 1 | 2, endian: Endian): Reading[] {
  const readings: Reading[] = [];
  const texts = Array.from({ length: rows.count }, () => "");
  let [cost, characters, letters] = [0, 0, 0];
  for (let length = 1; offset + length * unit <= rows.stride; length++) {
    const codes = readIntegers(rows, offset + (length - 1) * unit, unit, endian, false);
    const fits = codes.map((code, row) => code === 0 || (isPrintable(code) && texts[row]?.length === length - 1));
    if (fits.filter((fit) => !fit).length > rows.count * (length > 3 ? 0.02 : 0)) break;
    codes.forEach((code, row) => {
      if (code === 0 || !fits[row]) return;
      const character = String.fromCharCode(code);
      texts[row] += character;
      characters++;
      if (/[\w ./-]/.test(character)) letters++;
    });
    if (characters < rows.count * 0.3) break;
    const filled = codes.filter((code) => code !== 0).length / rows.count;
    const variety = entropyOf(codes);
    if (length === 1 && variety === 0 && !/[A-Z]/.test(texts[0] ?? "")) cost += FIRST_CONSTANT_BITS;
    // Bytes that never change are weak evidence: they may be the top of a number, or padding.
    cost += variety > 0 ? variety - TEXT_BONUS_BITS * filled : filled > 0 ? -0.02 : 0.01;
    if (characters < rows.count * 2.5 || letters < characters * 0.85) continue;
    const behaviour = { kind: "text", example: texts.find((text) => text.trim()) ?? "" } as const;
    readings.push({ offset, size: length * unit, type: unit === 1 ? "text" : "wide text", behaviour, cost });
  }
  return readings;
}

export function readingsAt(rows: Rows, offset: number, endian: Endian): Reading[] {
  const fits = (size: number) => offset + size <= rows.stride;
  const numbers = [
    ...[1, 2, 4, 8].filter(fits).map((size) => integerReading(rows, offset, size, endian)),
    ...([4, 8] as const).filter(fits).flatMap((size) => floatReading(rows, offset, size, endian) ?? []),
  ];
  const isAligned = ({ size }: Reading) => offset % size === 0;
  return [
    ...numbers.map((reading) => (isAligned(reading) ? reading : { ...reading, cost: reading.cost + MISALIGNED_BITS })),
    ...textReadings(rows, offset, 1, endian),
    ...textReadings(rows, offset, 2, endian),
  ];
}
