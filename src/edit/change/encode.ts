/** A value as the bits that store it. What does not fit is refused, with the range that would. */
import { writeInteger } from "../../bytes/bits";
import { encodeFloat, formatFloat, roundFloat } from "../../bytes/float";
import { integerRange, type Integer } from "../../bytes/integer";
import type { Order } from "../../bytes/order";
import { joinBytes } from "../../bytes/source";
import { decodeVarint, encodeVarint, varintRange } from "../../bytes/varint";
import { unitBytes } from "../../decode/tree/frame";
import type { Value } from "../../decode/node";
import { orderFor } from "../../decode/program/loads";
import { splitDigits } from "../../decode/tree/scalar";
import { sliceOf } from "../../decode/stream";
import type { Spelling } from "../../decode/text";
import { isTrue, toInteger, toNumber, toRange } from "../../decode/program/values";
import { subexpressions } from "../../layout/expression";
import type { BytesType, Framing, ScalarType, TextType } from "../../layout/model";
import type { Encoding } from "../../text/encoding";
import { codePointLabel } from "../../text/visible";
import { wholeBytes, zeroBits, type Bits } from "./patch";
import { EditRefused } from "../request";

type NumberType = Exclude<ScalarType, BytesType | TextType>;
type DigitsType = Extract<NumberType, { kind: "digits" }>;

function fitting(value: Value, { min, max }: { min: bigint; max: bigint }, name: string, path: string): Integer {
  const integer = toInteger(value);
  if (integer >= min && integer <= max) return integer;
  const bound = (limit: bigint) =>
    limit.toString().length > 40 ? `${limit < 0 ? "-" : ""}2^${limit.toString(2).length - 1}` : limit;
  throw new EditRefused(path, `${integer} does not fit ${name} (${bound(min)} to ${bound(max)})`);
}

/** Capitals unless the old digits show otherwise, since formats such as NMEA take no others. */
const inCaseOf = (old: string, digits: string) => (/[a-z]/.test(old) ? digits : digits.toUpperCase());

/**
 * Zeros go before the digits, and what followed them stays for as long as there is room. Digits that reach to a
 * delimiter, which `find` looks for, take the room that they need unless they were padded.
 */
function encodeDigits(value: Value, { base, size }: DigitsType, old: Uint8Array, path: string): Uint8Array {
  const { number, suffix } = splitDigits(old);
  const isDelimited = [...subexpressions(size)].some((part) => part.kind === "call" && part.name === "find");
  if (isDelimited && number.length === old.length && !/^0./.test(number))
    return new TextEncoder().encode(inCaseOf(number, toInteger(value).toString(base)));
  const width = BigInt(Math.min(old.length, 128));
  const range = { min: width > 1n ? 1n - BigInt(base) ** (width - 1n) : 0n, max: BigInt(base) ** width - 1n };
  const integer = fitting(value, range, `${old.length} digits`, path);
  const sign = integer < 0 ? "-" : "";
  const digits = inCaseOf(number, (integer < 0 ? -integer : integer).toString(base));
  const room = old.length - sign.length - digits.length;
  const kept = number === "" ? suffix.slice(0, Math.min(room, suffix.endsWith("\0") ? 1 : 0)) : suffix.slice(0, room);
  return new TextEncoder().encode(sign + "0".repeat(room - kept.length) + digits + kept);
}

/** `old` is what the field stores now: a variable-length integer keeps its width, and digits their size and suffix. */
export function encodeNumber(type: NumberType, value: Value, inForce: Order, path: string, old: Uint8Array): Bits {
  switch (type.kind) {
    case "int":
    case "bool": {
      const order = orderFor(type, inForce);
      const bits = zeroBits(type.bits, order.bitOrder);
      const name = type.kind === "int" ? `${type.signed ? "i" : "u"}${type.bits}` : "";
      const integer =
        type.kind === "int" ? fitting(value, integerRange(type.bits, type.signed), name, path) : Number(isTrue(value));
      writeInteger(bits.bytes, 0, type.bits, integer, order);
      return bits;
    }
    case "float": {
      const number = toNumber(value);
      if (Number.isFinite(number) && !Number.isFinite(roundFloat(number, type.format))) {
        const largest = type.format === "f16" ? "65504" : "about 3.4e38";
        throw new EditRefused(path, `${formatFloat(number)} does not fit ${type.format} (its largest is ${largest})`);
      }
      return wholeBytes(encodeFloat(number, type.format, type.endian ?? inForce.endian), inForce.bitOrder);
    }
    case "varint": {
      const integer = fitting(value, varintRange(type.format), type.format, path);
      const was = old.length > 1 ? decodeVarint(old, type.format) : undefined;
      const isPadded = was !== undefined && encodeVarint(was.value, type.format).length < old.length;
      return wholeBytes(encodeVarint(integer, type.format, isPadded ? old.length : 1), inForce.bitOrder);
    }
    case "digits":
      return wholeBytes(encodeDigits(value, type, old, path), inForce.bitOrder);
  }
}

function encodeText(text: string, encoding: Encoding, path: string): Uint8Array {
  const encoded = encoding.encode(text);
  if (encoded.kind === "bytes") return encoded.bytes;
  const listed = encoded.characters.slice(0, 8).map((character) => `${character} (${codePointLabel(character)})`);
  throw new EditRefused(path, `${encoding.label} has no ${listed.join(", ")}`);
}

function holdsUnit(bytes: Uint8Array, unit: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at += unit.length)
    if (unit.every((byte, index) => bytes[at + index] === byte)) return true;
  return false;
}

/** The content of bytes or text, without prefix, terminator or padding. `spelling` is set for text. */
export function encodeContent(
  value: Value,
  framing: Framing,
  spelling: Spelling | undefined,
  path: string,
): Uint8Array {
  const mark = spelling?.markBytes ? "\ufeff" : "";
  const bytes =
    spelling && typeof value === "string"
      ? encodeText(mark + value, spelling.encoding, path)
      : sliceOf(toRange(value), 0, Infinity);
  if (framing.length.kind === "highBit") {
    if (bytes.some((byte) => byte >= 0x80 || byte === 0))
      throw new EditRefused(path, "takes only 7-bit characters, and no NUL");
    return bytes.length ? bytes.map((byte, at) => (at === bytes.length - 1 ? byte | 0x80 : byte)) : Uint8Array.of(0);
  }
  return bytes;
}

export function refuseTerminator(
  content: Uint8Array,
  { terminator }: Framing,
  encoding: Encoding | undefined,
  path: string,
): void {
  if (terminator && !terminator.include && holdsUnit(content, unitBytes(terminator.unit, encoding))) {
    throw new EditRefused(
      path,
      `cannot hold the character that ends it (${codePointLabel(String.fromCharCode(terminator.unit))})`,
    );
  }
}

/** Content filled out to a size that cannot change. */
export function padded(
  content: Uint8Array,
  size: number,
  framing: Framing,
  encoding: Encoding | undefined,
  path: string,
): Uint8Array {
  const { terminator, pad } = framing;
  if (content.length === size) return content;
  if (content.length > size || (!terminator && pad === undefined)) {
    const fit = terminator || pad !== undefined ? "at most" : "exactly";
    throw new EditRefused(path, `holds ${fit} ${size} bytes, and this is ${content.length}`);
  }
  const isEndedByPad = pad !== undefined && (!terminator || (terminator.unit === 0 && encoding !== undefined));
  const head =
    isEndedByPad || !terminator || terminator.include
      ? content
      : joinBytes([content, unitBytes(terminator.unit, encoding)]);
  const filler = unitBytes(pad ?? 0, encoding);
  return Uint8Array.from({ length: size }, (_, at) => head[at] ?? filler[(at - head.length) % filler.length] ?? 0);
}
