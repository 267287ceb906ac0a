/** Conversions and comparisons between the values of expressions. */
import { compact, exact, type Integer } from "../../bytes/integer";
import { sameBytes } from "../../bytes/source";
import type { EnumDef } from "../../layout/model";
import { Fault } from "../fault";
import type { ByteRange, FieldNode, FloatValue, Value } from "../node";
import { byteLength, bytesOf, bytesValue, rangeOf, sliceOf, withBytes } from "../stream";

export function float(value: number): FloatValue {
  return { kind: "float", value };
}

export function labelled(value: Integer, def: EnumDef): Value {
  return { kind: "enum", value, def };
}

type Boxed = Extract<Value, object>;

export function is<Kind extends Boxed["kind"]>(value: Value, kind: Kind): value is Extract<Boxed, { kind: Kind }> {
  return typeof value === "object" && value !== null && value.kind === kind;
}

export function valueOf(node: FieldNode | undefined): Value {
  if (!node) return null;
  if (node.kind === "struct" || node.kind === "array") return node;
  if (node.kind === "padding") return storedRange(node);
  const value = node.value();
  const [fault] = value === null && node.kind === "computed" ? node.faults : [];
  if (fault) throw new Fault(fault.message.includes(" has no value: ") ? fault.message : noValue(node, fault.message));
  return value;
}

function noValue(node: FieldNode, reason: string): string {
  return `${node.name} has no value: ${reason}`;
}

export function storedRange(node: FieldNode): ByteRange {
  return rangeOf(node.stream.space, node.start, node.end(), node.order.bitOrder);
}

const KIND_NAMES = {
  float: "a float",
  enum: "an enum value",
  range: "bytes",
  list: "a list",
  stream: "a stream",
  struct: "a struct",
  array: "an array",
};

export function wrongKind(wanted: string, value: Value): Fault {
  if (value === null) return new Fault(`${wanted} is needed, but the value is absent`);
  const found = typeof value === "object" ? KIND_NAMES[value.kind] : typeof value === "string" ? "text" : "a number";
  return new Fault(`${wanted} is needed, not ${found}`);
}

export function integerIn(value: Value): Integer | undefined {
  if (typeof value === "number" || typeof value === "bigint") return value;
  if (typeof value === "boolean") return Number(value);
  return typeof value === "object" && value?.kind === "enum" ? value.value : undefined;
}

export function toInteger(value: Value): Integer {
  const integer = integerIn(value);
  if (integer !== undefined) return integer;
  if (is(value, "float") && Number.isInteger(value.value)) return exact(BigInt(value.value));
  if (typeof value === "string" && value.length <= 1) return value.charCodeAt(0) || 0;
  throw wrongKind("an integer", value);
}

export function toNumber(value: Value): number {
  if (typeof value === "number") return value;
  return is(value, "float") ? value.value : Number(toInteger(value));
}

/** A size, count or offset. One too large to be exact is past the end of every file, so it need not be. */
export function toSize(value: Value, what: string): number {
  if (typeof value === "number" && value >= 0) return compact(value);
  const size = toInteger(value);
  if (size < 0) throw new Fault(`the ${what} is negative (${size})`);
  return Number(size);
}

export function isTrue(value: Value): boolean {
  if (typeof value === "boolean") return value;
  if (typeof value !== "object" || value === null) return Boolean(value);
  return value.kind === "float" || value.kind === "enum" ? value.value !== 0 : true;
}

function latin1(text: string): Uint8Array | undefined {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) {
    if (text.charCodeAt(at) > 0xff) return undefined;
    bytes[at] = text.charCodeAt(at);
  }
  return bytes;
}

/** Whether some of its characters take two code units. */
export function hasPairs(text: string): boolean {
  return /[\ud800-\udfff]/.test(text);
}

export function isSequence(value: Value): boolean {
  return is(value, "list") || is(value, "array") || is(value, "range");
}

export function lengthOf(value: Value): number {
  if (typeof value === "string") return hasPairs(value) ? [...value].length : value.length;
  if (is(value, "range")) return byteLength(value);
  if (is(value, "list")) return value.items.length;
  if (is(value, "array")) return value.count();
  throw wrongKind("an array", value);
}

/** Undefined past the end. */
export function itemOf(value: Value, index: number): Value | undefined {
  if (index < 0) return undefined;
  if (typeof value === "string") return [...value][index];
  if (is(value, "range")) return sliceOf(value, index, 1)[0];
  if (is(value, "list")) return value.items[index];
  if (!is(value, "array")) throw wrongKind("an array", value);
  return value.valueAt(index);
}

export function* itemsOf(value: Value): Generator<Value> {
  for (let index = 0, item = itemOf(value, 0); item !== undefined; item = itemOf(value, ++index)) yield item;
}

/** Text counts as its Latin-1 bytes, an integer as one byte, and a struct or an array as what is stored. */
export function toRange(value: Value): ByteRange {
  if (is(value, "range")) return value;
  if (is(value, "struct") || is(value, "array")) return storedRange(value);
  if (typeof value === "string") return bytesValue(latin1(value) ?? new TextEncoder().encode(value));
  if (is(value, "stream")) return rangeOf(value.space, value.start, value.end);
  if (value === null) throw wrongKind("bytes", value);
  const items = is(value, "list") ? value.items : [value];
  const bytes = new Uint8Array(items.length);
  for (let at = 0; at < items.length; at++) {
    const integer = toInteger(items[at] ?? null);
    bytes[at] = typeof integer === "number" ? integer : Number(BigInt.asUintN(8, integer));
  }
  return bytesValue(bytes);
}

function spells(text: string, bytes: Uint8Array, from: number, to: number): boolean {
  for (let at = from; at < to; at++) if (bytes[at] !== text.charCodeAt(at - from)) return false;
  return to - from === text.length;
}

function equalsText(text: string, other: Value): boolean {
  if (is(other, "range")) return text.length === byteLength(other) && withBytes(other, text, spells);
  if (is(other, "enum")) return other.def.members.some(({ label, value }) => label === text && value === other.value);
  return text.length <= 1 && integerIn(other) === (text.charCodeAt(0) || 0);
}

export function equal(a: Value, b: Value): boolean {
  const left = numberIn(a);
  const right = left === undefined ? undefined : numberIn(b);
  return right === undefined ? equalOtherwise(a, b) : left === right;
}

/** The plain number in an integer, a boolean or an enum value, which is what nearly all operands are. */
export function numberIn(value: Value): number | undefined {
  if (typeof value === "number") return value;
  if (typeof value !== "object") return typeof value === "boolean" ? Number(value) : undefined;
  return value !== null && value.kind === "enum" && typeof value.value === "number" ? value.value : undefined;
}

function equalOtherwise(a: Value, b: Value): boolean {
  if (a === b) return !is(a, "float") || !Number.isNaN(a.value);
  if (a === null || b === null || (typeof a === "string" && typeof b === "string")) return false;
  if (typeof a === "string") return equalsText(a, b);
  if (typeof b === "string") return equalsText(b, a);
  if (isSequence(a) || isSequence(b)) {
    if (!isSequence(a) || !isSequence(b) || lengthOf(a) !== lengthOf(b)) return false;
    if (is(a, "range") && is(b, "range")) return sameBytes(bytesOf(a), bytesOf(b));
    let index = 0;
    for (const item of itemsOf(a)) if (!equal(item, itemOf(b, index++) ?? null)) return false;
    return true;
  }
  if (is(a, "struct") && is(b, "struct")) return a.path === b.path;
  if (is(a, "stream") && is(b, "stream")) return false;
  return compare(a, b) === 0;
}

function sign<T extends Integer | string>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : a <= b ? 0 : NaN;
}

/** Negative, zero or positive; NaN where the two have no order. */
export function compare(a: Value, b: Value): number {
  const [x, y] = [numberIn(a), numberIn(b)];
  if (x !== undefined && y !== undefined) return Math.sign(x - y);
  if (typeof a === "string" && typeof b === "string") return sign(a, b);
  if (isSequence(a) || isSequence(b)) {
    const [left, right] = [bytesOf(toRange(a)), bytesOf(toRange(b))];
    const at = left.findIndex((byte, index) => byte !== right[index]);
    return at < 0 ? sign(left.length, right.length) : sign(left[at] ?? -1, right[at] ?? -1);
  }
  return sign(is(a, "float") ? a.value : toInteger(a), is(b, "float") ? b.value : toInteger(b));
}
