/** Values as the user sees and types them. Text is not made inert here: a view does that as it shows it. */
import { formatFloat } from "../bytes/float";
import { toHex } from "../bytes/hex";
import type { Integer } from "../bytes/integer";
import type { EnumDef, Type } from "../layout/model";
import { fixedBits } from "../layout/constant";
import type { FieldNode, Value } from "./node";
import { remembered } from "../layout/walk";
import { byteLength, sliceOf } from "./stream";
import { textIn, textPiece } from "./text";

const SHOWN_BYTES = 32;
const SHOWN_CHARACTERS = 200;

export type Base = 2 | 8 | 10 | 16;
const PREFIXES = { 2: "0b", 8: "0o", 10: "", 16: "0x" };

export function formatInteger(value: Integer, base: Base = 10, bits = 0): string {
  const width = base === 10 || value < 0 ? 0 : Math.ceil(bits / Math.log2(base));
  const digits = (value < 0 ? -value : value).toString(base).toUpperCase().padStart(width, "0");
  return `${value < 0 ? "-" : ""}${PREFIXES[base]}${digits}`;
}

const labelsOf = remembered(
  (def: EnumDef) => new Map(def.members.toReversed().map((each) => [each.value, each.label])),
);

/** The first label that has this value. */
export function labelOf(def: EnumDef, value: Integer): string | undefined {
  return labelsOf(def).get(value);
}

export function hasAttribute(node: FieldNode, name: string): boolean {
  return node.kind !== "padding" && (node.field?.attributes?.some((each) => each.name === name) ?? false);
}

/** A member marked `[[hidden]]` serves the layout alone, and is left out of views and exports. */
export function isHidden(node: FieldNode): boolean {
  return node.parent?.kind === "struct" && hasAttribute(node, "hidden");
}

/** The base that the layout asks for. */
export function baseOf(node: FieldNode): Base {
  if (hasAttribute(node, "hex")) return 16;
  if (hasAttribute(node, "octal")) return 8;
  return node.kind === "scalar" && node.type.kind === "digits" && node.type.base === 8 ? 8 : 10;
}

function quoted(text: string, isCut: boolean): string {
  const shown = text.length > SHOWN_CHARACTERS ? [...text].slice(0, SHOWN_CHARACTERS).join("") : text;
  return `${JSON.stringify(shown)}${isCut || shown !== text ? "…" : ""}`;
}

/** One short line. `like` is the field that the value is, or is meant for: it gives the base and a float's width. */
export function showValue(value: Value, like?: FieldNode, base: Base = like ? baseOf(like) : 10): string {
  const type = like?.kind === "scalar" ? like.type : undefined;
  if (typeof value === "number" || typeof value === "bigint") {
    return formatInteger(value, base, type?.kind === "int" ? type.bits : 0);
  }
  if (typeof value === "string") return quoted(value, false);
  if (typeof value === "boolean" || value === null) return String(value ?? "absent");
  switch (value.kind) {
    case "float":
      return formatFloat(value.value, type?.kind === "float" ? type.format : "f64");
    case "enum":
      return labelOf(value.def, value.value) ?? showValue(value.value, like, base);
    case "range": {
      const hex = toHex(sliceOf(value, 0, SHOWN_BYTES), " ").toUpperCase();
      return byteLength(value) > SHOWN_BYTES ? `${hex} …` : hex || "no bytes";
    }
    case "list": {
      const items = value.items.slice(0, SHOWN_BYTES).map((item) => (isList(item) ? "[…]" : showValue(item)));
      return `[${items.join(", ")}${value.items.length > SHOWN_BYTES ? ", …" : ""}]`;
    }
    case "stream":
      return `${byteLength(value)} bytes`;
    case "struct":
    case "array":
      return `→ ${value.path || "the file"}`;
  }
}

function isList(value: Value): boolean {
  return typeof value === "object" && value?.kind === "list";
}

/** A scalar's or a computed value as one short line, however long the field is. Empty for other nodes. */
export function showNode(node: FieldNode, base: Base = baseOf(node)): string {
  if (node.kind !== "scalar" && node.kind !== "computed") return "";
  const text = node.kind === "scalar" ? textIn(node) : undefined;
  if (!text) return showValue(node.value(), node, base);
  const piece = textPiece(text, 0, SHOWN_CHARACTERS * 4);
  return quoted(piece.text, piece.byteLength < byteLength(text.range));
}

/** The number in a lone `char`, which C uses for small integers as often as for letters. */
export function characterCode(node: FieldNode, base: Base = 10): string | undefined {
  const isByte =
    node.kind === "scalar" &&
    node.type.kind === "text" &&
    node.type.encoding === "latin1" &&
    fixedBits(node.type) === 8;
  const text = isByte ? node.value() : undefined;
  if (typeof text !== "string") return undefined;
  const code = text.codePointAt(0) ?? 0;
  return code < 128 || base !== 10 ? formatInteger(code, base, 8) : `${code}, signed ${code - 256}`;
}

/** The whole value as an edit takes it; undefined where the node is no scalar or is stored in more than `maxBytes`. */
export function typedValue(node: FieldNode, base: Base = baseOf(node), maxBytes = 2 ** 20): string | undefined {
  if (node.kind !== "scalar" || (node.frame && byteLength(node.frame.inner) > maxBytes)) return undefined;
  const value = node.value();
  if (typeof value === "string" || value === null) return value ?? "";
  const isBytes = typeof value === "object" && value.kind === "range";
  return isBytes ? toHex(sliceOf(value, 0, Infinity), " ").toUpperCase() : showValue(value, node, base);
}

function plainName(type: Type): string {
  const pinned = "endian" in type && type.endian ? (type.endian === "big" ? "be" : "le") : "";
  switch (type.kind) {
    case "int":
      return type.enum?.name ?? `${type.signed ? "i" : "u"}${type.bits}${type.bits > 8 ? pinned : ""}`;
    case "float":
    case "varint":
      return type.format + pinned;
    case "digits":
      return `digits(${type.base})`;
    case "text":
      return `text(${type.encoding})`;
    case "struct":
      return type.def.name;
    case "array":
      return plainName(type.element);
    case "region":
      return plainName(type.inner);
    case "bool":
    case "bytes":
    case "choice":
      return type.kind;
  }
}

/** As the layout spells it, with the count or size that this node has; `[]` while a count is still unknown. */
export function typeNameOf(node: FieldNode): string {
  if (node.kind === "padding") return "padding";
  if (node.kind === "computed") return node.field.typeName ?? (node.field.kind === "computed" ? "let" : "link");
  const isStandIn = node.type.kind === "bytes" && node.type.unsupported !== undefined;
  const name = (isStandIn ? undefined : node.field?.typeName) ?? plainName(node.type);
  if (node.kind === "array") return `${name}[${node.isComplete ? node.knownCount : ""}]`;
  const length = node.kind === "scalar" ? node.frame?.framing.length.kind : undefined;
  const isSized = length === "size" || length === "rest" || node.type.kind === "digits";
  return isSized && !node.region ? `${name}[${(node.end() - node.start) / 8}]` : name;
}
