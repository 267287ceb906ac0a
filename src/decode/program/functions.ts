/** The built-in functions, given the values of their arguments: conversions, searches and checksums. */
import { type Checksum, CHECKSUMS, crc } from "../../bytes/checksum";
import { formatFloat } from "../../bytes/float";
import { exact, type Integer } from "../../bytes/integer";
import type { BuiltinName } from "../../layout/expression";
import { encodingOf, resolveEncoding } from "../../text/encodings";
import { labelOf } from "../display";
import { Fault } from "../fault";
import type { ByteRange, Value } from "../node";
import { byteLength, bytesOf, bytesValue, CHUNK_BYTES, isWhole, rangeOf, search, sliceOf, withBytes } from "../stream";
import { applyUnary } from "./operators";
import {
  compare,
  hasPairs,
  integerIn,
  is,
  isSequence,
  isTrue,
  itemOf,
  itemsOf,
  lengthOf,
  toInteger,
  toNumber,
  toRange,
  wrongKind,
} from "./values";

function extreme(direction: 1 | -1) {
  return (...values: Value[]): Value => {
    const [only = null] = values;
    let best: Value = null;
    for (const value of values.length === 1 && isSequence(only) ? itemsOf(only) : values) {
      if (best === null || compare(value, best) * direction > 0) best = value;
    }
    if (best === null) throw new Fault("the array is empty");
    return best;
  };
}

function required(item: Value | undefined): Value {
  if (item === undefined) throw new Fault("the array is empty");
  return item;
}

/** Undefined unless the text is an optional sign and digits of that base. */
export function parseDigits(text: string, base: number): Integer | undefined {
  const MAX_DIGITS = 4096;
  const [, sign, digits] = /^([+-]?)([0-9a-z]+)$/i.exec(text) ?? [];
  if (digits === undefined || digits.length > MAX_DIGITS) return undefined;
  let value = 0n;
  for (const digit of digits) {
    const worth = parseInt(digit, base);
    if (Number.isNaN(worth)) return undefined;
    value = value * BigInt(base) + BigInt(worth);
  }
  return exact(sign === "-" ? -value : value);
}

function toText(value: Value, encoding: Value = "latin1"): string {
  if (typeof value === "string") return value;
  if (is(value, "float")) return formatFloat(value.value);
  if (is(value, "enum")) return labelOf(value.def, value.value) ?? `${value.value}`;
  if (typeof value !== "object") return String(value);
  const id = typeof encoding === "string" ? resolveEncoding(encoding) : undefined;
  if (id === undefined) throw new Fault("to_text needs the name of an encoding");
  return encodingOf(/^utf(16|32)$/.test(id) ? `${id}le` : id).decode(bytesOf(toRange(value))).text;
}

function toInt(value: Value, base: Value = 10): Integer {
  if (is(value, "float")) {
    if (!Number.isFinite(value.value)) throw new Fault(`${value.value} is not an integer`);
    return exact(BigInt(Math.trunc(value.value)));
  }
  if (typeof value !== "string" && !is(value, "range")) return toInteger(value);
  const text = toText(value);
  const integer = parseDigits(text.trim(), toNumber(base));
  if (integer === undefined) throw new Fault(`${JSON.stringify(text.slice(0, 40))} is not a number`);
  return integer;
}

function substring(text: Value, from: Value, to: Value): Value {
  const [start, end] = [Math.max(0, toNumber(from)), Math.max(0, toNumber(to))];
  if (typeof text === "string") return hasPairs(text) ? [...text].slice(start, end).join("") : text.slice(start, end);
  const range = toRange(text);
  const last = Math.min(end, byteLength(range));
  return { ...range, start: range.start + Math.min(start, last) * 8, end: range.start + last * 8 };
}

/** Of the magnitude. */
function popcount(value: Value): number {
  const integer = toInteger(value);
  const digits = (integer < 0 ? -integer : integer).toString(16);
  let ones = 0;
  for (let at = 0; at < digits.length; at++) {
    const code = digits.charCodeAt(at);
    for (let digit = code - (code > 0x39 ? 0x57 : 0x30); digit !== 0; digit &= digit - 1) ones++;
  }
  return ones;
}

function streamOf(struct: Value): Value {
  if (!is(struct, "struct")) throw wrongKind("a struct", struct);
  return struct.content;
}

export const VALUE_FUNCTIONS = {
  countof: (value) => (value === null ? 0 : lengthOf(value)),
  abs: (value) => applyUnary(toNumber(value) < 0 ? "-" : "+", value),
  min: extreme(-1),
  max: extreme(1),
  popcount,
  first: (value) => required(itemOf(value, 0)),
  last: (value) => required(itemOf(value, lengthOf(value) - 1)),
  substring,
  reverse: (value) =>
    typeof value === "string" ? [...value].reverse().join("") : bytesValue(bytesOf(toRange(value)).toReversed()),
  to_int: toInt,
  to_text: toText,
  to_bytes: toRange,
  stream: streamOf,
  stream_size: (stream) => {
    if (!is(stream, "stream")) throw wrongKind("a stream", stream);
    return byteLength(stream);
  },
} satisfies Partial<Record<BuiltinName, (...args: Value[]) => Value>>;

export function isValueFunction(name: BuiltinName): name is keyof typeof VALUE_FUNCTIONS {
  return name in VALUE_FUNCTIONS;
}

export function applyFunction(name: keyof typeof VALUE_FUNCTIONS, args: readonly Value[]): Value {
  const apply: (...args: Value[]) => Value = VALUE_FUNCTIONS[name];
  return apply(...args);
}

export interface Needles {
  readonly key: string;
  readonly longest: number;
  standsAt(bytes: Uint8Array, at: number): boolean;
}

/** A list of texts or of bytes is several needles; a list of integers is the bytes of one. */
export function needlesIn(value: Value): Needles {
  const isSeveral = is(value, "list") && value.items.some((item) => integerIn(item) === undefined);
  const needles = (isSeveral ? value.items : [value]).map((needle) => bytesOf(toRange(needle)));
  const isFirst = new Uint8Array(256);
  for (const [first] of needles) if (first !== undefined) isFirst[first] = 1;
  const matchesAt = (bytes: Uint8Array, at: number) =>
    needles.some((needle) => needle.every((byte, index) => bytes[at + index] === byte));
  return {
    key: `first ${needles.join(";")}`,
    longest: Math.max(...needles.map(({ length }) => length)),
    standsAt: (bytes, at) => isFirst[bytes[at] ?? 0] === 1 && matchesAt(bytes, at),
  };
}

/** The offset of the first match of any needle, counted from the start of the range's space; -1 if there is none. */
export function findFirst(range: ByteRange, { key, longest, standsAt }: Needles): number {
  const hit = search(range, key, longest, (bytes) => {
    for (let at = 0; at < bytes.length; at++) if (standsAt(bytes, at)) return at;
    return -1;
  });
  return hit < 0 ? -1 : Math.floor(range.start / 8) + hit;
}

export function findLast(range: ByteRange, { standsAt }: Needles): number {
  const bytes = bytesOf(range);
  for (let at = bytes.length - 1; at >= 0; at--) if (standsAt(bytes, at)) return Math.floor(range.start / 8) + at;
  return -1;
}

export type ChecksumName = keyof typeof CHECKSUMS | "crc";

/** How many of the general CRC's arguments describe it. */
export const CRC_PARAMETERS = 5;

/** One kind of checksum. */
interface Algorithm {
  readonly key: string;
  readonly start: () => Checksum;
  /** For work that is done at once. */
  readonly spare: Checksum;
}

function algorithm(key: string, start: () => Checksum): Algorithm {
  return { key, start, spare: start() };
}

function generalCrc([
  width = null,
  polynomial = null,
  initial = null,
  reflected = null,
  finalXor = null,
]: readonly Value[]) {
  if (!(toNumber(width) >= 1 && toNumber(width) <= 64)) throw new Fault("a CRC is from 1 to 64 bits wide");
  return crc({
    width: Number(toInteger(width)),
    polynomial: BigInt(toInteger(polynomial)),
    initial: BigInt(toInteger(initial)),
    reflected: isTrue(reflected),
    finalXor: BigInt(toInteger(finalXor)),
  });
}

/** Gives the algorithm for a call's parameters, and keeps the last. */
export function checksumFor(name: ChecksumName): (parameters: readonly Value[]) => Algorithm {
  let last: Algorithm | undefined;
  if (name !== "crc") return () => (last ??= algorithm(name, CHECKSUMS[name]));
  return (parameters) => {
    const key = parameters.map(toInteger).join();
    return last?.key === key ? last : (last = algorithm(key, generalCrc(parameters)));
  };
}

/** Bit fields that lie side by side make whole bytes together. */
function joinNeighbours(ranges: readonly ByteRange[]): ByteRange[] {
  const joined: ByteRange[] = [];
  for (const range of ranges) {
    const last = joined.at(-1);
    if (last?.space === range.space && last.end === range.start)
      joined[joined.length - 1] = rangeOf(last.space, last.start, range.end, last.bitOrder);
    else joined.push(range);
  }
  return joined;
}

const isRagged = ({ start, end }: ByteRange) => !isWhole(start) || !isWhole(end);
const isLong = ({ start, end }: ByteRange) => end - start > CHUNK_BYTES * 8;
const feed = (checksum: Checksum, bytes: Uint8Array, from: number, to: number) => checksum.update(bytes, from, to);

/** A checksum of the ranges, one after another. A long one can pause, and is worked out once. */
export function digest({ key, start, spare }: Algorithm, ranges: readonly ByteRange[]): Integer {
  const parts = ranges.some(isRagged) ? joinNeighbours(ranges) : ranges;
  const space = parts.find(isLong)?.space;
  if (space === undefined) {
    spare.reset();
    for (const part of parts) withBytes(part, spare, feed);
    return spare.value();
  }
  const nameOf = (part: ByteRange) => `${part.space.id} ${part.start} ${part.end} ${sliceOf(part, 0, 64).join()}`;
  const state = space.memo.resume(`${key} ${parts.map(nameOf).join()}`, () => ({ checksum: start(), part: 0, at: 0 }));
  for (let part = parts[state.part]; part; part = parts[state.part]) {
    const bytes = sliceOf(part, state.at, CHUNK_BYTES);
    state.checksum.update(bytes);
    state.at += CHUNK_BYTES;
    if (bytes.length < CHUNK_BYTES) [state.part, state.at] = [state.part + 1, 0];
    space.clock.tick(256);
  }
  return state.checksum.value();
}
