import { decodeFloat, encodeFloat, parseDecimal } from "../../bytes/float";
import { toHex } from "../../bytes/hex";
import { integerRange, parseInteger } from "../../bytes/integer";
import { ScanError } from "../input";
import type { Window } from "../tape";
import { exactly, patternMatcher, type Pattern } from "./pattern";
import { fieldsOver, type NumberType, type Rewrite, type Search, type Typing } from "./query";

const FLOAT_BITS = { f64: 64, f32: 32, f16: 16, bf16: 16 } as const;
type Format = keyof typeof FLOAT_BITS;

/** As a layout spells it. */
function nameOf({ kind, bits, endian }: NumberType): string {
  const stem = kind === "u" || kind === "i" ? `${kind}${bits}` : kind;
  return bits === 8 ? stem : `${stem}${endian === "big" ? "be" : "le"}`;
}

const inBothOrders = (kind: NumberType["kind"], bits: number): NumberType[] => [
  { kind, bits, endian: "little" },
  { kind, bits, endian: "big" },
];

/** The likeliest first, since the first to match names the hit. */
const TYPES: readonly NumberType[] = [
  ...inBothOrders("f64", 64),
  ...inBothOrders("f32", 32),
  ...[32, 64, 16, 24].flatMap((bits) => (["u", "i"] as const).flatMap((kind) => inBothOrders(kind, bits))),
  ...inBothOrders("f16", 16),
  ...inBothOrders("bf16", 16),
  { kind: "u", bits: 8, endian: "little" },
  { kind: "i", bits: 8, endian: "little" },
];

interface Typed {
  readonly value: number;
  readonly integer: bigint | undefined;
  /** Half a unit of the last digit typed; 0 for an integer. */
  readonly margin: number;
}

function parseNumber(text: string): Typed {
  const integer = parseInteger(text);
  if (integer !== undefined) return { value: Number(integer), integer: BigInt(integer), margin: 0 };
  const value = parseDecimal(text);
  if (value === undefined)
    throw new ScanError(`${JSON.stringify(text)} is not a number. Try 1254, 0x4E6, -3 or 2.718.`);
  const [, fraction = "", exponent = "0"] =
    /^[^.,e]*(?:[.,](\d*))?(?:e(.*))?/i.exec(
      text
        .normalize("NFKC")
        .replace(/[\s_']/g, "")
        .replaceAll("−", "-"),
    ) ?? [];
  const margin = Number.isFinite(value) ? 0.5 * 10 ** (Number(exponent) - fraction.length) : 0;
  return { value, integer: Number.isSafeInteger(value) ? BigInt(value) : undefined, margin };
}

function bytesOf(value: bigint, { bits, endian }: NumberType): Uint8Array {
  const bytes = Uint8Array.from({ length: bits / 8 }, (_, index) => Number((value >> BigInt(8 * index)) & 0xffn));
  return endian === "big" ? bytes.reverse() : bytes;
}

function integerBytes({ integer }: Typed, type: NumberType): Uint8Array | undefined {
  const { min, max } = integerRange(type.bits, type.kind === "i");
  return integer !== undefined && integer >= min && integer <= max ? bytesOf(integer, type) : undefined;
}

/** The least and the greatest bit pattern of the floats from `low` to `high`, both of one sign. */
function floatSpan(low: number, high: number, format: Format): [bigint, bigint] {
  const nearest = (value: number) => {
    const bytes = encodeFloat(value, format, "big");
    return { bits: BigInt(`0x${toHex(bytes)}`), size: Math.abs(decodeFloat(bytes, format, "big")) };
  };
  const [first, last] = [nearest(low), nearest(high)];
  return [first.bits + BigInt(first.size < Math.abs(low)), last.bits - BigInt(last.size > Math.abs(high))];
}

/** Matches the bit patterns from `first` to `last`. The sieve looks at the leading bits that they all share. */
function spanPattern(first: bigint, last: bigint, type: NumberType): Pattern {
  const mask = -1n << BigInt(first === last ? 0 : (first ^ last).toString(2).length);
  const [low, high] = [bytesOf(first, type), bytesOf(last, type)];
  const length = low.length;
  const order = (bytes: Uint8Array, at: number, bound: Uint8Array) => {
    for (let step = 0; step < length; step++) {
      const index = type.endian === "big" ? step : length - 1 - step;
      const difference = (bytes[at + index] ?? 0) - (bound[index] ?? 0);
      if (difference !== 0) return difference;
    }
    return 0;
  };
  return {
    form: nameOf(type),
    bytes: bytesOf(first & mask, type),
    mask: bytesOf(mask, type),
    confirm: ({ bytes }, at) => (order(bytes, at, low) >= 0 && order(bytes, at, high) <= 0 ? length : 0),
  };
}

function floatSpans({ value, margin }: Typed, format: Format): [bigint, bigint][] {
  const nearest = encodeFloat(value, format, "big");
  const bits = BigInt(`0x${toHex(nearest)}`);
  if (Number.isNaN(value)) {
    const [infinity] = floatSpan(Infinity, Infinity, format);
    const sign = 1n << BigInt(FLOAT_BITS[format] - 1);
    return [0n, sign].map((side) => [side + infinity + 1n, side + sign - 1n]);
  }
  if (value === 0 && margin > 0) return [floatSpan(0, margin, format), floatSpan(-0, -margin, format)];
  const outwards = Math.sign(value) * margin;
  const [first, last] = floatSpan(value - outwards, value + outwards, format);
  if (first <= last) return [[first, last]];
  // More digits were typed than the type holds. The half-width types hold too few for that to mean anything.
  const isClose = Math.abs(decodeFloat(nearest, format, "big") / value - 1) < 1e-6;
  return margin > 0 && isClose ? [[bits, bits]] : [];
}

/** A span that crosses a power of two shares few leading bits, so it is searched as two. */
function halves([first, last]: [bigint, bigint]): [bigint, bigint][] {
  if (first === last) return [[first, last]];
  const middle = last & (-1n << BigInt((first ^ last).toString(2).length - 1));
  return [
    [first, middle - 1n],
    [middle, last],
  ];
}

function patternsOf(typed: Typed, type: NumberType): Pattern[] {
  if (type.kind !== "u" && type.kind !== "i") {
    // Zero is the same in every type, and is listed as an integer.
    if (typed.value === 0 && typed.margin === 0) return [];
    return floatSpans(typed, type.kind)
      .flatMap(halves)
      .map(([first, last]) => spanPattern(first, last, type));
  }
  const bytes = type.kind === "i" && typed.value >= 0 ? undefined : integerBytes(typed, type);
  return bytes ? [{ ...exactly(bytes), form: nameOf(type) }] : [];
}

function encode(typed: Typed, type: NumberType): Uint8Array | undefined {
  if (type.kind === "u" || type.kind === "i") return integerBytes(typed, type);
  const bytes = encodeFloat(typed.value, type.kind, type.endian);
  return Number.isFinite(decodeFloat(bytes, type.kind, type.endian)) === Number.isFinite(typed.value)
    ? bytes
    : undefined;
}

/** Whether the bytes at an index of a window are the number, in this type. */
type Test = (window: Window, at: number) => boolean;

function testOf(typed: Typed, type: NumberType): Test {
  if (type.kind === "u" || type.kind === "i") {
    const wanted = integerBytes(typed, type);
    return ({ bytes }, at) => wanted?.every((byte, index) => bytes[at + index] === byte) ?? false;
  }
  const patterns = floatSpans(typed, type.kind).map(([first, last]) => spanPattern(first, last, type));
  return (window, at) =>
    at >= 0 && at + type.bits / 8 <= window.bytes.length && patterns.some(({ confirm }) => confirm?.(window, at));
}

/** A hit stands for the number that it overlaps: a field that holds the value, or outside fields, one of the given type. */
function valueRewrite(typed: Typed, bits: number | undefined, replacement: string, typing: Typing): Rewrite {
  const written = parseNumber(replacement);
  const given = TYPES.find((type) => nameOf(type) === typing.numberType);
  if (!given) throw new ScanError("Choose the type to replace as.");
  const tests = new Map<string, Test>();

  function rewritten(type: NumberType, from: number, window: Window, path?: string) {
    const form = nameOf(type);
    const test = tests.get(form) ?? testOf(typed, type);
    tests.set(form, test);
    if (type.bits !== (bits ?? type.bits) || !test(window, from - window.start)) return undefined;
    const bytes = encode(written, type);
    const where = path === undefined ? form : `${path}, which is ${form}`;
    if (!bytes) throw new ScanError(`${replacement.trim()} does not fit ${where}. Nothing was changed.`);
    return { bitFrom: from * 8, bitTo: from * 8 + type.bits, write: () => bytes, form };
  }

  return ({ bitFrom, bitTo }, window) => {
    const [from, to, length] = [bitFrom / 8, bitTo / 8, given.bits / 8];
    const outsideFields = (start: number) =>
      fieldsOver(typing.fields, { from: start, to: start + length }).length === 0
        ? rewritten(given, start, window)
        : undefined;
    let found = outsideFields(from);
    for (const { type, from: start, path } of fieldsOver(typing.fields, { from, to })) {
      if (type.kind !== "text" && type.kind !== "other") found ??= rewritten(type, start, window, path);
    }
    for (let start = from - length + 1; start < to; start++) found ??= outsideFields(start);
    return found;
  };
}

/** An integer must be there exactly. A decimal matches every float that rounds to the digits typed. */
export function valueSearch(text: string, bits?: number): Search {
  const typed = parseNumber(text);
  const patterns = TYPES.filter((type) => type.bits === (bits ?? type.bits)).flatMap((type) => patternsOf(typed, type));
  if (patterns.length === 0) throw new ScanError(`No type of ${bits ?? "up to 64"} bits holds ${text.trim()}.`);
  return {
    matcher: (windowBytes) => patternMatcher(patterns, windowBytes),
    rewrite: (replacement, typing) => valueRewrite(typed, bits, replacement, typing),
  };
}
