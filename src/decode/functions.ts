/** The built-in functions that need only the values of their arguments. */
import { formatFloat } from "../bytes/float";
import { exact, type Integer } from "../bytes/integer";
import type { BuiltinName } from "../layout/expression";
import { encodingOf, resolveEncoding } from "../text/encodings";
import { labelOf } from "./display";
import { Fault } from "./fault";
import type { Value } from "./node";
import { applyUnary } from "./operators";
import { byteLength, bytesOf, bytesValue } from "./stream";
import {
  compare,
  hasPairs,
  is,
  isSequence,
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

function streamOf(struct: Value): Value {
  if (!is(struct, "struct")) throw wrongKind("a struct", struct);
  return struct.content;
}

export const VALUE_FUNCTIONS = {
  countof: (value) => (value === null ? 0 : lengthOf(value)),
  abs: (value) => applyUnary(toNumber(value) < 0 ? "-" : "+", value),
  min: extreme(-1),
  max: extreme(1),
  popcount: (value) => toInteger(value).toString(2).split("1").length - 1,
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
