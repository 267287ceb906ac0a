/** The attributes that say what a number or some bytes stand for: a time, an address, a GUID. */
import { fromHex, toHex } from "../../bytes/hex";
import { parseInteger } from "../../bytes/integer";
import type { Endian } from "../../bytes/order";
import type { Expr } from "../../layout/expression";
import type { CLOCK_NAMES } from "../../layout/loupe/vocabulary";
import { GUID, IPV4, IPV6 } from "../../notation/values/identifiers";
import { DOS_TIME, FILETIME, MAC_64, UNIX_64 } from "../../notation/values/times";
import { bytesOf, unsignedOf, type ValueType } from "../../notation/values/type";
import type { FieldNode } from "../../decode/node";
import { byteLength, sliceOf } from "../../decode/stream";
import { integerIn, is } from "../../decode/values";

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
