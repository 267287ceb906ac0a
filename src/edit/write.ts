/** The first patch of an edit: a value, or a run of elements. */
import { MAX_VALUE_BYTES } from "../decode/limits";
import type { ArrayNode, ScalarNode, StoredNode, Value } from "../decode/node";
import { byteLength, rangeOf, sliceOf } from "../decode/stream";
import { textIn } from "../decode/text";
import { is, lengthOf, storedRange, toRange } from "../decode/values";
import { encodingOf } from "../text/encodings";
import { encodeContent, padded, refuseTerminator } from "./encode";
import { wholeBytes, type Bits } from "./patch";
import { EditRefused } from "./request";
import type { Revision } from "./revision";
import { fieldsIn, looksAround, termOf } from "./term";

/** Whether what follows the content is more than a terminator, and all filler: then the field has room to spare. */
function hasSpareRoom(node: ScalarNode, unit: number): boolean {
  const { frame, content } = node;
  if (!frame || frame.end - frame.contentEnd <= unit * 8) return false;
  const suffix = sliceOf(rangeOf(content.space, frame.contentEnd, frame.end), unit, 65536);
  return suffix.every((byte, at) => byte === suffix[at % unit]);
}

/** The size in bytes to fill out, or undefined where the field is to follow its content. */
function paddedSize(node: ScalarNode, contentBytes: number, unit: number, keepSize: boolean): number | undefined {
  const { frame, scope } = node;
  if (frame?.framing.length.kind !== "size" || frame.via || !scope) return undefined;
  const size = (frame.end - frame.contentStart) / 8;
  const term = termOf(frame.framing.length.bytes, scope);
  if (keepSize || (fieldsIn(term).length === 0 && !looksAround(term))) return size;
  return hasSpareRoom(node, unit) ? Math.max(size, contentBytes + unit) : undefined;
}

/** With `keepSize`, text is padded to the size that it has even where that size could be repaired. */
export function writeValue(revision: Revision, node: ScalarNode, value: Value, keepSize = false): void {
  const { frame, path, order } = node;
  if (!frame) return revision.assign({ node, value });
  const { framing } = frame;
  const { length } = framing;
  const writtenAs = node.type.kind === "text" ? node.type.writtenAs : undefined;
  const text = writtenAs ? { encoding: encodingOf(writtenAs), markBytes: 0 } : textIn(node);
  const encoding = text?.encoding;
  const content = encodeContent(value, framing, text, path);
  const size = paddedSize(node, content.length, encoding?.unitBytes ?? 1, keepSize);
  // Text that fills its field exactly is taken as all that the field stores, as a magic number with a NUL is.
  if (length.kind !== "highBit" && content.length !== size) refuseTerminator(content, framing, encoding, path);
  const bytes = size === undefined ? content : padded(content, size, framing, encoding, path);
  const { space, start } = frame.inner;
  const end = size !== undefined || length.kind === "highBit" ? frame.end : frame.inner.end;
  revision.put(`value ${path}`, { space, start, end, owner: node, content: wholeBytes(bytes, order.bitOrder) });
  revision.suppose({ node, value });
  const isShort = byteLength(frame.inner) <= MAX_VALUE_BYTES;
  if (isShort && (typeof value === "string" || is(value, "range")))
    revision.count(node, lengthOf(value) - lengthOf(node.value()));
}

/** Where element `index` starts; past the last, where the last ends. */
export function elementStart(array: ArrayNode, index: number): number {
  const element = array.child(index);
  if (element) return element.start;
  if (index !== array.count())
    throw new EditRefused(array.path, `has ${array.count()} elements, so there is no place ${index}`);
  if (array.faults.length > 0 || array.isBroken())
    throw new EditRefused(array.path, "is cut short or damaged at its end, so nothing can be added there");
  return array.child(index - 1)?.end() ?? array.region?.inner.start ?? array.start;
}

/** Replaces the elements from one index up to another with `count` others. */
export function writeElements(
  revision: Revision,
  array: ArrayNode,
  from: number,
  to: number,
  content: Bits,
  count: number,
): void {
  const start = elementStart(array, from);
  const end = to > from ? (array.child(to - 1)?.end() ?? start) : start;
  revision.put(`elements ${array.path}`, {
    space: array.content.space,
    start,
    end,
    content,
    owner: array,
    children: { from, to },
  });
  revision.count(array, count - (to - from));
}

/** Writes what a check expects, which for an array or a struct is its bytes. */
export function writeExpected(revision: Revision, node: StoredNode, expected: Value): void {
  const isBytesForNumber = node.kind === "scalar" && !node.frame && is(expected, "range");
  if (node.kind === "scalar" && !isBytesForNumber) return writeValue(revision, node, expected);
  const { space, start, end } = storedRange(node);
  const length = { kind: "rest" } as const;
  const isRepeated = node.kind === "array" && node.stride === 8 && typeof expected === "number";
  const bytes = isRepeated ? new Uint8Array((end - start) / 8).fill(expected) : sliceOf(toRange(expected), 0, Infinity);
  const content = wholeBytes(padded(bytes, (end - start) / 8, { length }, undefined, node.path), node.order.bitOrder);
  revision.put(`value ${node.path}`, { space, start, end, owner: node, content });
}
