/** What a replacement of found bytes needs to know of the field that they lie in. */
import { unitBytes } from "../decode/frame";
import type { FieldNode } from "../decode/node";
import { orderFor } from "../decode/numbers";
import { textIn } from "../decode/text";
import type { Framing } from "../layout/model";
import type { TextField, TypedField } from "../scan/find/query";
import type { Encoding } from "../text/encoding";

const OTHER = { kind: "other" } as const;

function fillerOf({ length, terminator, pad }: Framing, encoding: Encoding): TextField["filler"] {
  if (length.kind === "terminated" || length.kind === "rest") return "resizes";
  const unit = terminator && terminator.unit !== 0 ? undefined : (pad ?? terminator?.unit);
  return length.kind === "size" && unit !== undefined ? unitBytes(unit, encoding) : undefined;
}

/** Undefined for bytes of which the layout says nothing. */
export function storedTypeOf(node: FieldNode): TypedField["type"] | undefined {
  if (node.kind === "padding" || (node.kind === "scalar" && node.type.kind === "bytes" && !node.type.via))
    return undefined;
  if (node.kind !== "scalar" || node.region || node.start % 8 !== 0 || node.end() % 8 !== 0) return OTHER;
  const { type, frame } = node;
  const text = textIn(node);
  if (text && frame && !text.endsHigh) {
    const content = { from: text.range.start / 8, to: text.range.end / 8 };
    return { kind: "text", encoding: text.encoding.id, content, filler: fillerOf(frame.framing, text.encoding) };
  }
  if (type.kind !== "int" && type.kind !== "float") return OTHER;
  const shape = { bits: node.end() - node.start, endian: orderFor(type, node.order).endian };
  if (type.kind === "int") return shape.bits <= 128 ? { ...shape, kind: type.signed ? "i" : "u" } : OTHER;
  return type.format === "f80" || type.format === "f128" ? OTHER : { ...shape, kind: type.format };
}
