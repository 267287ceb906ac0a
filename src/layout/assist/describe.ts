/** Types in words. */
import { integerRange } from "../../bytes/integer";
import type { Endian } from "../../bytes/order";
import { encodingLabel } from "../../text/catalog";
import { primitiveType } from "../loupe/vocabulary";
import type { Framing, Repeat, Type } from "../model";
import { fixedBits, fixedCount } from "../constant";

const WIDEST_SHOWN_RANGE = 64;

export function sizeInWords(bits: number): string {
  const [count, unit] = bits % 8 === 0 ? [bits / 8, "byte"] : [bits, "bit"];
  return `${count.toLocaleString("en")} ${unit}${count === 1 ? "" : "s"}`;
}

function extent({ length, terminator }: Framing): string {
  switch (length.kind) {
    case "size": {
      const bytes = fixedCount(length.bytes);
      const size = bytes === undefined ? "in a counted number of bytes" : `in ${sizeInWords(bytes * 8)}`;
      return terminator ? `${size}, ending at the first ${terminator.unit || "NUL"}` : size;
    }
    case "rest":
      return "to the end of the region";
    case "prefix":
      return "after its length in bytes";
    case "chars":
      return "counted in characters";
    case "terminated":
      return `ended by ${terminator?.unit || "NUL"}`;
    case "highBit":
      return "ended by a byte with its top bit set";
    case "transform":
      return "to the end of the compressed stream";
  }
}

function repetition(repeat: Repeat): string {
  switch (repeat.kind) {
    case "count":
      return fixedCount(repeat.count) === undefined ? "a counted array" : `an array of ${fixedCount(repeat.count)}`;
    case "rest":
      return "an array to the end of the region";
    case "until":
    case "while":
      return `an array that goes on ${repeat.kind} a condition holds`;
    case "resync":
      return "an array among noise";
  }
}

function phrase(type: Type): string {
  const order = "endian" in type && type.endian ? `, ${type.endian}-endian` : "";
  switch (type.kind) {
    case "int": {
      const { min, max } = integerRange(type.bits, type.signed);
      const kind = `${type.signed ? "a signed" : "an unsigned"} ${type.bits}-bit integer${order}`;
      if (type.enum) return `${type.enum.name}, stored as ${kind}`;
      return type.bits > WIDEST_SHOWN_RANGE ? kind : `${kind} (${min} to ${max})`;
    }
    case "float":
      return `a floating-point number of ${fixedBits(type)} bits${order}`;
    case "bool":
      return "true unless zero";
    case "varint":
      return `an integer of variable length (${type.format})`;
    case "digits":
      return `a number written in base ${type.base}`;
    case "bytes":
      return `raw data ${extent(type.framing)}${type.via ? `, through ${type.via.kind}` : ""}`;
    case "text":
      return `${encodingLabel(type.encoding)} text ${extent(type.framing)}`;
    case "struct":
      return `a ${type.def.isUnion ? "union" : "struct"}${/^(struct|union)$/.test(type.def.name) ? "" : ` ${type.def.name}`}`;
    case "array":
      return `${repetition(type.repeat)}, each ${phrase(type.element)}`;
    case "region":
      return `${phrase(type.inner)}, ${extent(type.framing)}${type.via ? `, through ${type.via.kind}` : ""}`;
    case "choice":
      return "one of several types";
  }
}

export function describeType(type: Type): string {
  const words = phrase(type);
  return `${words.charAt(0).toUpperCase()}${words.slice(1)}.`;
}

function kindOfSpelling(spelling: string, inForce: Endian): string[] {
  if (/^(char|text)\b/.test(spelling)) return ["text"];
  const type = primitiveType(spelling.replace(/\[.*/, ""));
  if (type?.kind === "varint") return ["variable length"];
  if (type?.kind !== "int" && type?.kind !== "float") return [];
  const kind = type.kind === "float" ? "float" : type.signed ? "signed" : "unsigned";
  return type.kind === "int" && type.bits <= 8 ? [kind] : [kind, `${type.endian ?? inForce}-endian`];
}

/** A written type for those who do not know the language: `i16be` is "signed, big-endian, 2 bytes". */
export function spellingInWords(spelling: string, bits: number, inForce: Endian): string {
  return [...kindOfSpelling(spelling, inForce), sizeInWords(bits)].join(", ");
}
