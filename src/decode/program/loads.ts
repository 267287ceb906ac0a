/** Closures that find the end of a stored value, or read it, in the pages' own views and with no node. */
import { integerAt, readBytes } from "../../bytes/bits";
import { decodeFloat, FLOAT_FORMATS } from "../../bytes/float";
import type { Integer } from "../../bytes/integer";
import type { BitOrder, Endian, Order } from "../../bytes/order";
import type { Reader } from "../../bytes/reader";
import { decodeVarint, MAX_VARINT_BYTES, type VarintFormat } from "../../bytes/varint";
import type {
  BoolType,
  BytesType,
  EnumDef,
  FloatType,
  IntType,
  RegionType,
  ScalarType,
  TextType,
} from "../../layout/model";
import { encodingOf } from "../../text/encodings";
import { Fault } from "../fault";
import type { Space, Stream, Value } from "../node";
import { isWhole, rangeOf, sliceOf, streamName } from "../stream";
import { float, labelled } from "./values";

/** Reads what is stored between two bits. Where `Result` may be undefined, that leaves the value to a node. */
export type Load<Result = Value | undefined> = (space: Space, start: number, end: number, order: Order) => Result;
/** The end of what starts on a byte border, which may lie past the stream's; -1 leaves it to a node. */
export type Measure = (stream: Stream, start: number, order: Order) => number;

/** The order that a type is read in: its own where it is pinned, else the one in force. */
export function orderFor(type: Partial<Order>, order: Order): Order {
  if (!type.endian && !type.bitOrder) return order;
  return { endian: type.endian ?? order.endian, bitOrder: type.bitOrder ?? order.bitOrder };
}

export function numberBits(type: IntType | BoolType | FloatType): number {
  return type.kind === "float" ? FLOAT_FORMATS[type.format].bytes * 8 : type.bits;
}

/** An integer type, in one shape for all. */
export class IntegerFormat {
  /** Whether a view can read it by itself. */
  readonly isWord: boolean;
  private readonly bits: number;
  private readonly signed: boolean;
  private readonly endian: Endian | undefined;
  private readonly bitOrder: BitOrder | undefined;
  private readonly def: EnumDef | undefined;

  constructor(private readonly type: IntType) {
    ({ bits: this.bits, signed: this.signed, endian: this.endian, bitOrder: this.bitOrder, enum: this.def } = type);
    this.isWord = type.bits === 8 || type.bits === 16 || type.bits === 32;
  }

  valueAt(reader: Reader, start: number, order: Order): Value {
    const integer = this.at(reader, start, order);
    return this.def === undefined ? integer : labelled(integer, this.def);
  }

  at(reader: Reader, start: number, order: Order): Integer {
    if (!isWhole(start) || !this.isWord) return this.unusualAt(reader, start, order);
    const page = reader.span(start / 8, this.bits >> 3);
    return this.inView(page.view, start / 8 - page.start, order);
  }

  /** For a format that `isWord`. */
  inView(view: DataView, at: number, order: Order): number {
    const { bits, signed } = this;
    if (bits === 8) return signed ? view.getInt8(at) : view.getUint8(at);
    const little = (this.endian ?? order.endian) === "little";
    if (bits === 16) return signed ? view.getInt16(at, little) : view.getUint16(at, little);
    return signed ? view.getInt32(at, little) : view.getUint32(at, little);
  }

  private unusualAt(reader: Reader, start: number, order: Order): Integer {
    const { bits, signed } = this;
    const skipped = start & 7;
    const offset = (start - skipped) / 8;
    if (skipped + bits <= 8 && !signed) {
      const shift = (this.bitOrder ?? order.bitOrder) === "msb" ? 8 - skipped - bits : skipped;
      return (reader.byte(offset) >> shift) & ((1 << bits) - 1);
    }
    const page = reader.span(offset, Math.ceil((skipped + bits) / 8));
    if (bits === 64 && skipped === 0) {
      const at = offset - page.start;
      const little = (this.endian ?? order.endian) === "little";
      const highAt = little ? at + 4 : at;
      const high = signed ? page.view.getInt32(highAt, little) : page.view.getUint32(highAt, little);
      const value = high * 2 ** 32 + page.view.getUint32(little ? at : at + 4, little);
      if (Number.isSafeInteger(value)) return value;
    }
    return integerAt(page.bytes, start - page.start * 8, bits, signed, orderFor(this.type, order));
  }
}

function floatLoad({ format, endian }: FloatType): Load<Value> {
  const { bytes } = FLOAT_FORMATS[format];
  return ({ reader }, start, _, order) => {
    if (!isWhole(start) || (format !== "f32" && format !== "f64")) {
      return float(decodeFloat(readBytes(reader, start, bytes, order.bitOrder), format, endian ?? order.endian));
    }
    const page = reader.span(start / 8, bytes);
    const at = start / 8 - page.start;
    const little = (endian ?? order.endian) === "little";
    return float(bytes === 4 ? page.view.getFloat32(at, little) : page.view.getFloat64(at, little));
  };
}

export function numberLoad(type: IntType | BoolType | FloatType): Load<Value> {
  if (type.kind === "float") return floatLoad(type);
  const format = new IntegerFormat(type.kind === "int" ? type : { ...type, kind: "int", signed: false });
  if (type.kind === "bool") return ({ reader }, start, _, order) => format.at(reader, start, order) !== 0;
  return ({ reader }, start, _, order) => format.valueAt(reader, start, order);
}

/** Undefined where the page or `end` cuts it, and off a byte border. */
function varintInPage(format: VarintFormat, { reader }: Space, start: number, end: number) {
  if (!isWhole(start) || start + 8 > end) return undefined;
  const page = reader.page(start / 8);
  return decodeVarint(page.bytes, format, start / 8 - page.start, Math.min(page.end, Math.floor(end / 8)) - page.start);
}

export function varintAt(format: VarintFormat, stream: Stream, start: number, order: Order) {
  const quick = varintInPage(format, stream.space, start, stream.end);
  if (quick) return quick;
  const end = start + Math.floor((stream.end - start) / 8) * 8;
  const bytes = sliceOf(rangeOf(stream.space, start, end, order.bitOrder), 0, MAX_VARINT_BYTES);
  const read = decodeVarint(bytes, format);
  if (read) return read;
  if (bytes.length < MAX_VARINT_BYTES) throw new Fault(`${streamName(stream)} ends inside this ${format}`);
  throw new Fault(`the ${format} is longer than the limit of ${MAX_VARINT_BYTES} bytes`);
}

/** Whether its code units are single bytes, and its space is ASCII's. */
function isBytewise(type: BytesType | TextType | RegionType): boolean {
  if (type.kind !== "text") return true;
  return (
    !type.encoding.startsWith("utf16") &&
    !type.encoding.startsWith("utf32") &&
    encodingOf(type.encoding).decode(Uint8Array.of(0x20)).text === " "
  );
}

/** For a type whose own bytes say where it ends. */
export function measureOf(type: ScalarType | RegionType): Measure | undefined {
  if (type.kind === "varint") {
    const { format } = type;
    return ({ space, end }, start) => {
      const length = varintInPage(format, space, start, end)?.length;
      return length === undefined ? -1 : start + length * 8;
    };
  }
  if (!("framing" in type)) return undefined;
  const { length, terminator } = type.framing;
  if (length.kind === "rest") return ({ end }, start) => start + Math.floor((end - start) / 8) * 8;
  if (length.kind === "prefix" && length.type.kind === "int") {
    const [format, { bits }] = [new IntegerFormat(length.type), length.type];
    return ({ space, end }, start, order) => {
      const size = start + bits > end ? -1 : format.at(space.reader, start, order);
      return typeof size === "number" && size >= 0 ? start + bits + size * 8 : -1;
    };
  }
  if (length.kind === "prefix" && length.type.kind === "varint") {
    const { format } = length.type;
    return ({ space, end }, start) => {
      const prefix = varintInPage(format, space, start, end);
      return typeof prefix?.value === "number" && prefix.value >= 0 ? start + (prefix.length + prefix.value) * 8 : -1;
    };
  }
  if (length.kind !== "terminated" || !terminator || terminator.unit > 0xff || !isBytewise(type)) return undefined;
  const [{ unit }, markBytes] = [terminator, terminator.leave ? 0 : 1];
  return ({ space, end }, start) => {
    if (start + 8 > end) return -1;
    const page = space.reader.page(start / 8);
    const to = Math.min(page.end, Math.floor(end / 8)) - page.start;
    const at = indexOfByte(page.bytes, unit, start / 8 - page.start, to);
    if (at < to) return (page.start + at + markBytes) * 8;
    return terminator.optional && (page.start + to) * 8 === end ? end : -1;
  };
}

/** `to` if it is not there. */
function indexOfByte(bytes: Uint8Array, byte: number, from: number, to: number): number {
  let at = from;
  while (at < to && bytes[at] !== byte) at++;
  return at;
}

/** Hands over the content of bytes or text, where it lies in one page. */
export function contentLoad<Result>(
  type: BytesType | TextType,
  take: (bytes: Uint8Array, from: number, to: number) => Result,
): Load<Result | undefined> | undefined {
  const { length, terminator, pad } = type.framing;
  const prefixBits = length.kind !== "prefix" ? 0 : length.type.kind === "int" ? length.type.bits : 1;
  if (!isWhole(prefixBits) || length.kind === "highBit" || !isBytewise(type)) return undefined;
  if (terminator?.include || (terminator?.unit ?? 0) > 0xff || (pad ?? 0) > 0xff) return undefined;
  const unit = terminator?.unit;
  const padding = length.kind === "terminated" ? undefined : pad;
  return ({ reader }, start, end) => {
    const offset = (start + prefixBits) / 8;
    if (!isWhole(start) || offset >= reader.size) return undefined;
    const page = reader.page(offset);
    if (end / 8 > page.end) return undefined;
    const { bytes } = page;
    const from = offset - page.start;
    const stored = end / 8 - page.start;
    let to = unit === undefined ? stored : indexOfByte(bytes, unit, from, stored);
    if (padding !== undefined && to === stored) while (to > from && bytes[to - 1] === padding) to--;
    return take(bytes, from, to);
  };
}

/** Digits with nothing odd about them: spaces may come first, and spaces or NULs last. */
function digitsLoad(base: number): Load {
  return ({ reader }, start, end) => {
    if (!isWhole(start) || end === start || end - start > 512) return undefined;
    const page = reader.span(start / 8, (end - start) / 8);
    const { bytes } = page;
    let at = start / 8 - page.start;
    let to = end / 8 - page.start;
    while (to > at && (bytes[to - 1] === 0x20 || bytes[to - 1] === 0)) to--;
    while (at < to && bytes[at] === 0x20) at++;
    let value = 0;
    for (; at < to; at++) {
      const byte = bytes[at] ?? 0;
      const worth = byte >= 0x30 && byte <= 0x39 ? byte - 0x30 : (byte | 0x20) >= 0x61 ? (byte | 0x20) - 0x57 : base;
      if (worth >= base) return undefined;
      value = value * base + worth;
    }
    return Number.isSafeInteger(value) ? value : undefined;
  };
}

export function loadOf(type: ScalarType): Load | undefined {
  switch (type.kind) {
    case "int":
    case "bool":
    case "float":
      return numberLoad(type);
    case "varint":
      return (space, start, end) => {
        const value = varintInPage(type.format, space, start, end)?.value;
        return value !== undefined && type.enum ? labelled(value, type.enum) : value;
      };
    case "digits":
      return digitsLoad(type.base);
    case "text": {
      const encoding = isBytewise(type) ? encodingOf(type.encoding) : undefined;
      return encoding && contentLoad(type, (bytes, from, to) => encoding.textIn(bytes, from, to));
    }
    case "bytes": {
      const { length, terminator, pad } = type.framing;
      const isPlain = (length.kind === "size" || length.kind === "rest") && !terminator && pad === undefined;
      return isPlain && !type.via
        ? (space, start, end, { bitOrder }) => rangeOf(space, start, end, bitOrder)
        : undefined;
    }
  }
}

/** For a type that its bytes alone can make a problem of. True means that they do not. */
export function validityOf(type: ScalarType): Load<boolean | undefined> | undefined {
  if (type.kind === "digits") {
    const load = digitsLoad(type.base);
    return (space, start, end, order) => load(space, start, end, order) !== undefined;
  }
  if (type.kind !== "text" || !isBytewise(type)) return undefined;
  const encoding = encodingOf(type.encoding);
  return contentLoad(type, (bytes, from, to) => encoding.isValid(bytes, from, to));
}
