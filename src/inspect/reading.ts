/** A field's value as a person reads it: times, addresses, flags, summaries and previews. */
import { fromHex, toHex } from "../bytes/hex";
import { exact, parseInteger, type Integer } from "../bytes/integer";
import type { Endian } from "../bytes/order";
import {
  baseOf,
  characterCode,
  formatInteger,
  hasAttribute,
  isHidden,
  labelOf,
  showNode,
  showValue,
  type Base,
} from "../decode/display";
import { evaluate } from "../decode/program/expressions";
import type { ArrayNode, ComputedNode, FieldNode, ScalarNode, StructNode, Value } from "../decode/node";
import { byteLength, sliceOf } from "../decode/stream";
import { integerIn, is } from "../decode/program/values";
import type { Expr } from "../layout/expression";
import type { CLOCK_NAMES } from "../layout/loupe/vocabulary";
import type { EnumDef } from "../layout/model";
import { isOnDemand } from "../layout/walk";
import { GUID, IPV4, IPV6 } from "../notation/values/identifiers";
import { DOS_TIME, FILETIME, MAC_64, UNIX_64 } from "../notation/values/times";
import { bytesOf, unsignedOf, type ValueType } from "../notation/values/type";
import { counted } from "../text/counted";
import { visibleText } from "../text/visible";
import { isParent, unlessFault } from "./family";
import type { Notation, Row } from "./row";

const CLOCKS = new Map(
  Object.entries({ unix: UNIX_64, dos: DOS_TIME, mac: MAC_64, filetime: FILETIME } satisfies Record<
    (typeof CLOCK_NAMES)[number],
    ValueType
  >),
);
const IDENTIFIERS = new Map([
  ["ipv4", IPV4],
  ["ipv6", IPV6],
  ["guid", GUID],
]);

function clockName(written: Expr | undefined): string {
  if (written?.kind === "text") return written.value;
  return written?.kind === "name" ? written.name : "unix";
}

function meaningOf(node: FieldNode): { type: ValueType; isTime: boolean; endian: Endian } | undefined {
  for (const { name, args } of (node.kind !== "padding" && node.field?.attributes) || []) {
    const clock = clockName(args[0]?.value);
    const type = name === "time" ? CLOCKS.get(clock) : IDENTIFIERS.get(name);
    if (type) return { type, isTime: name === "time", endian: type === GUID ? node.order.endian : "big" };
  }
  return undefined;
}

/** Undefined where the field has no such attribute, or a value that does not suit it. */
export function meantBy(node: FieldNode): string | undefined {
  const meaning = meaningOf(node);
  if (!meaning || (node.kind !== "scalar" && node.kind !== "computed")) return undefined;
  const { type, isTime, endian } = meaning;
  const value = node.value();
  const integer = integerIn(value);
  const stored = is(value, "range") && byteLength(value) === type.leastBytes && sliceOf(value, 0, type.leastBytes);
  const bytes = integer === undefined ? stored : bytesOf(BigInt(integer), type.leastBytes, endian);
  const read = bytes ? type.read(bytes, endian) : undefined;
  return read && (isTime && read.detail ? `${read.text} ${read.detail}` : read.text);
}

/** A typed date or address as the number or the hex that an edit takes. Anything else is returned as it is. */
export function plainValue(node: FieldNode, typed: string): string {
  const meaning = meaningOf(node);
  if (!meaning || node.kind !== "scalar" || node.type.kind === "text") return typed;
  const isBytes = node.type.kind === "bytes";
  const isPlain = isBytes ? !/[-:]/.test(typed) && fromHex(typed) : parseInteger(typed) !== undefined;
  if (isPlain) return typed;
  const bytes = meaning.type.write(typed, meaning.endian, meaning.type.leastBytes);
  if (isBytes) return toHex(bytes);
  const pattern = unsignedOf(bytes, meaning.endian);
  return String(meaning.isTime ? BigInt.asIntN(64, pattern) : pattern);
}

const SUMMARY_CHARACTERS = 200;
const DEEPEST_PART = 3;

function valueOrNull(expr: Expr, struct: StructNode): Value {
  return unlessFault(() => evaluate(expr, { struct, visible: Infinity })) ?? null;
}

/** The names of a struct's computed values that are true. */
function flagsOf(struct: StructNode): string {
  const computed = struct.type.def.members.filter(isOnDemand).filter(({ kind }) => kind === "computed");
  const names = computed.map(({ name }) => name);
  return names.filter((name) => valueOrNull({ kind: "name", name }, struct) === true).join(" | ");
}

function partText(value: Value, depth: number): string {
  if (value === null || typeof value === "string") return value ?? "";
  if (!is(value, "struct")) return is(value, "array") ? "[…]" : showValue(value);
  return depth < DEEPEST_PART ? (summaryOf(value, depth + 1) ?? flagsOf(value)) : "…";
}

/** Undefined where the layout gives none, or it has no value. */
export function summaryOf(struct: StructNode, depth = 0): string | undefined {
  const { summary } = struct.type.def;
  if (summary?.kind === "list") {
    const parts = summary.items.map((item) => partText(valueOrNull(item, struct), depth).slice(0, SUMMARY_CHARACTERS));
    return parts.join("").trim().slice(0, SUMMARY_CHARACTERS) || undefined;
  }
  const value = summary ? valueOrNull(summary, struct) : null;
  if (value === null) return undefined;
  return typeof value === "string" ? value.slice(0, SUMMARY_CHARACTERS) : showValue(value);
}

const PREVIEW_ELEMENTS = 8;
const PREVIEW_MEMBERS = 6;

type Reading = Pick<Row, "value" | "hint">;

export function baseFor(node: FieldNode, notation: Notation): Base {
  return notation === "auto" ? baseOf(node) : notation;
}

function flagsText(def: EnumDef, value: Integer): string {
  let left = BigInt(value);
  const labels = def.members.flatMap(({ label, value: member }) => {
    const flag = BigInt(member);
    if (flag === 0n || (left & flag) !== flag) return [];
    left &= ~flag;
    return label;
  });
  return [...labels, ...(left ? [formatInteger(exact(left), 16)] : [])].join(" | ") || (labelOf(def, 0) ?? "0");
}

/** A time with the number behind it, an address or a GUID. Undefined for any other field. */
export function meantReading(node: FieldNode): Reading | undefined {
  const value = meantBy(node);
  return value === undefined ? undefined : { value, hint: hasAttribute(node, "time") ? showNode(node) : undefined };
}

function leafReading(node: ScalarNode | ComputedNode, notation: Notation): Reading {
  const base = baseFor(node, notation);
  const meant = notation === "auto" ? meantReading(node) : undefined;
  if (meant) return meant;
  const isFramed = node.kind === "scalar" && node.frame !== undefined;
  const value = isFramed ? null : node.value();
  if (is(value, "struct") || is(value, "array")) return { value: "" };
  if (is(value, "enum") && hasAttribute(node, "flags")) {
    const hint = value.value === 0 ? undefined : showValue(value.value, node, base === 10 ? 16 : base);
    return { value: flagsText(value.def, value.value), hint };
  }
  const isLabelled = is(value, "enum") && labelOf(value.def, value.value) !== undefined;
  return {
    value: showNode(node, base),
    hint: isLabelled ? showValue(value.value, node, base) : characterCode(node, base),
  };
}

/** Reads no more than the first few children. */
function* firstLeaves(parent: StructNode | ArrayNode, count: number): Generator<ScalarNode> {
  for (let index = 0; index < count; index++) {
    const child = parent.child(index);
    if (!child || (isParent(child) && !child.region && (parent.kind === "array" || child.kind === "array"))) return;
    if (child.kind === "scalar" && child.type.kind !== "bytes" && !isHidden(child)) yield child;
  }
}

function arrayReading(array: ArrayNode, notation: Notation): Reading {
  const items = [...firstLeaves(array, Math.min(array.knownCount, PREVIEW_ELEMENTS))];
  const preview = items.map((item) => leafReading(item, notation).value).join(", ");
  const count = `${counted(array.knownCount, "item")}${array.isComplete ? "" : " so far"}`;
  if (!preview) return { value: count };
  return { value: array.isComplete && items.length === array.knownCount ? preview : `${count}: ${preview}, …` };
}

function structReading(struct: StructNode, notation: Notation): Reading {
  const members = () =>
    [...firstLeaves(struct, PREVIEW_MEMBERS)].map((member) => `${member.name}: ${leafReading(member, notation).value}`);
  return { value: summaryOf(struct) ?? members().join(", ") };
}

export function readingOf(node: Exclude<FieldNode, { kind: "padding" }>, notation: Notation): Reading {
  const { value, hint } =
    node.kind === "array"
      ? arrayReading(node, notation)
      : node.kind === "struct"
        ? structReading(node, notation)
        : leafReading(node, notation);
  return { value: visibleText(value), hint };
}

/** What the filter compares. */
export function filterText(node: FieldNode): string {
  return node.kind === "scalar" || node.kind === "computed" ? leafReading(node, "auto").value : "";
}
