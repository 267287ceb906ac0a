/** Whether a field reads as a value or as another field does, and whether a step came out as it was planned. */
import { formatFloat, roundFloat } from "../../bytes/float";
import { sameBytes } from "../../bytes/source";
import { MAX_VALUE_BYTES } from "../../decode/fault";
import type { ByteRange, FieldNode, ScalarNode, Value } from "../../decode/node";
import { byteLength, CHUNK_BYTES, sliceOf } from "../../decode/stream";
import { textIn } from "../../decode/text";
import type { Tree } from "../../decode/tree/tree";
import { equal, is, isTrue, lengthOf, toNumber } from "../../decode/program/values";
import type { Revision } from "../change/revision";
import type { Renumbering } from "../change/shifts";
import { EditDamages } from "../request";

export const hasSameOrder = ({ order: a }: FieldNode, { order: b }: FieldNode) =>
  a.endian === b.endian && a.bitOrder === b.bitOrder;
const isLong = ({ frame }: ScalarNode) => frame !== undefined && byteLength(frame.inner) > MAX_VALUE_BYTES;

/** However it stores it. */
export function readsAs(node: ScalarNode, value: Value): boolean {
  const { type } = node;
  if (isLong(node)) return false;
  if (type.kind === "bool") return node.value() === isTrue(value);
  if (type.kind !== "float") return equal(node.value(), value);
  return formatFloat(toNumber(node.value())) === formatFloat(roundFloat(toNumber(value), type.format));
}

function withoutPadding(text: string, pad = 0): string {
  let end = text.length;
  while (end > 0 && [0, pad].includes(text.charCodeAt(end - 1))) end--;
  return text.slice(0, end);
}

/** Like `readsAs`, but the padding and the terminator that a field adds or drops make no difference. */
export function readsBack(node: ScalarNode, typed: Value): boolean {
  const framing = node.frame?.framing;
  if (isLong(node) || readsAs(node, typed)) return true;
  const value = node.value();
  if (typeof value === "string" && typeof typed === "string")
    return withoutPadding(value, framing?.pad) === withoutPadding(typed, framing?.pad);
  if (!is(value, "range") || !is(typed, "range") || (framing?.pad === undefined && !framing?.terminator)) return false;
  const shared = Math.min(byteLength(value), byteLength(typed));
  return sameBytes(sliceOf(value, 0, shared), sliceOf(typed, 0, shared));
}

function isSameRange(a: ByteRange, b: ByteRange): boolean {
  if (byteLength(a) !== byteLength(b)) return false;
  const { memo, clock, id } = b.space;
  const isShort = byteLength(a) <= CHUNK_BYTES;
  const state = isShort ? { at: 0 } : memo.resume(`same ${id} ${a.start} ${b.start} ${b.end}`, () => ({ at: 0 }));
  while (state.at < byteLength(a)) {
    if (!sameBytes(sliceOf(a, state.at, CHUNK_BYTES), sliceOf(b, state.at, CHUNK_BYTES))) return false;
    state.at += CHUNK_BYTES;
    if (!isShort) clock.tick(256);
  }
  return true;
}

/** At any length. */
export function isSameValue(a: ScalarNode, b: ScalarNode): boolean {
  const [oldText, newText] = [textIn(a), textIn(b)];
  if (oldText && newText && oldText.encoding.id === newText.encoding.id)
    return isSameRange(oldText.range, newText.range);
  if (Boolean(oldText) !== Boolean(newText) || ((oldText ?? newText) && (isLong(a) || isLong(b)))) return false;
  const [old, now] = [a.value(), b.value()];
  if (is(old, "range") || is(now, "range")) return is(old, "range") && is(now, "range") && isSameRange(old, now);
  return is(old, "float") && is(now, "float") ? Object.is(old.value, now.value) : equal(old, now);
}

/** A repaired length may turn a condition, so that the layout reads the field from elsewhere. An empty one may vanish. */
export function verifyValue({ path, frame }: ScalarNode, value: Value, after: Tree, revision: Revision): void {
  if (!frame || revision.repairs.size === 0) return;
  const node = after.nodeAt(path);
  if (node?.kind === "scalar" ? readsAs(node, value) : !node && lengthOf(value) === 0) return;
  throw new EditDamages(path, "the layout would read it differently at this length");
}

export function verifyPlace(node: FieldNode, moved: FieldNode | undefined, revision: Revision): void {
  const sizeOf = (each: FieldNode) => each.end() - each.start;
  if (!moved) return;
  // A struct that ends inside a byte may take up more or fewer of its spare bits.
  const slack = node.kind === "scalar" ? 0 : node.kind === "struct" ? 7 : Infinity;
  const hasItsSize = slack === Infinity || Math.abs(sizeOf(moved) - sizeOf(node) - revision.growthOf(node)) <= slack;
  if (hasItsSize && moved.start === node.start + revision.shiftOf(node)) return;
  throw new EditDamages(node.path, "would be misread after this edit, and no field says where it lies");
}

export function verifyCount({ array, from, to, count }: Renumbering, after: Tree): void {
  const node: FieldNode | undefined = after.nodeAt(array.path);
  const wanted = array.count() + count - (to - from);
  const found = node?.kind === "array" ? node.count() : 0;
  const fault = node?.kind === "array" && array.faults.length === 0 ? node.faults[0] : undefined;
  if (found === wanted && !fault) return;
  if (found === wanted && fault)
    throw new EditDamages(array.path, `would be left without its proper end: ${fault.message}`);
  const { kind } = array.type.repeat;
  const why =
    kind === "until" || kind === "while"
      ? "its condition would end it elsewhere"
      : "the layout would read its bytes differently";
  throw new EditDamages(array.path, `would have ${found} elements instead of ${wanted}: ${why}`);
}
