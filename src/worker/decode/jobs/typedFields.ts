import { unitBytes } from "../../../decode/frame";
import type { FieldNode } from "../../../decode/node";
import { orderFor } from "../../../decode/numbers";
import { textIn } from "../../../decode/text";
import type { Framing } from "../../../layout/model";
import type { TextField, TypedField } from "../../../scan/find/query";
import type { Extent } from "../../../scan/input";
import type { Encoding } from "../../../text/encoding";
import type { JobContext } from "../job";
import { coversOf } from "./spans";

const OTHER = { kind: "other" } as const;
/** Extents this close are looked up as one. */
const NEAR_BYTES = 16;

function fillerOf({ length, terminator, pad }: Framing, encoding: Encoding): TextField["filler"] {
  if (length.kind === "terminated" || length.kind === "rest") return "resizes";
  const unit = terminator && terminator.unit !== 0 ? undefined : (pad ?? terminator?.unit);
  return length.kind === "size" && unit !== undefined ? unitBytes(unit, encoding) : undefined;
}

/** Undefined for bytes of which the layout says nothing. */
function typeOf(node: FieldNode): TypedField["type"] | undefined {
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

function joined(extents: readonly Extent[]): Extent[] {
  const apart: Extent[] = [];
  for (const extent of extents) {
    const last = apart.at(-1);
    if (last && extent.from <= last.to + NEAR_BYTES)
      apart[apart.length - 1] = { from: last.from, to: Math.max(last.to, extent.to) };
    else apart.push(extent);
  }
  return apart;
}

/** The fields that give a type to bytes of these extents of the file, which are in order. Of two that overlap, the first does. */
export async function typedFields(context: JobContext, extents: readonly Extent[]): Promise<TypedField[]> {
  const fields: TypedField[] = [];
  for (const extent of joined(extents)) {
    for (const { node, end } of await coversOf(context, { space: "", start: extent.from * 8, end: extent.to * 8 })) {
      const [from, to, taken] = [Math.floor(node.start / 8), Math.ceil(end / 8), fields.at(-1)?.to ?? 0];
      const type = to > taken ? await context.slice(() => typeOf(node)) : undefined;
      if (type) fields.push({ path: node.path, from: Math.max(from, taken), to, type: from < taken ? OTHER : type });
    }
  }
  return fields;
}
