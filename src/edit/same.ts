/** Whether a field reads as a value, or as another field does. */
import { formatFloat, roundFloat } from "../bytes/float";
import { sameBytes } from "../bytes/source";
import { MAX_VALUE_BYTES } from "../decode/limits";
import type { ByteRange, FieldNode, ScalarNode, Value } from "../decode/node";
import { byteLength, CHUNK_BYTES, sliceOf } from "../decode/stream";
import { textIn } from "../decode/text";
import { equal, is, isTrue, toNumber } from "../decode/values";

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
