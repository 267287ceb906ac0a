/** Finds how far bytes, text and regions reach. */
import { readInteger, writeInteger } from "../../bytes/bits";
import type { BytesType, Framing, Length, RegionType, TextType, Transform } from "../../layout/model";
import type { Encoding } from "../../text/encoding";
import { sizeFrom } from "../program/expressions";
import { Fault } from "../fault";
import type { ByteRange, Frame, Scope, Site, Stream } from "../node";
import { orderFor, varintAt } from "../program/loads";
import { pathAt } from "../path";
import { byteLength, CHUNK_BYTES, describeShortfall, need, rangeOf, search, sliceOf, streamName } from "../stream";
import { spellingOf } from "../text";
import { codecOf, compressedLength, spaceThrough, type Codec } from "../transforms";
import { toSize } from "../program/values";

/** One code unit as it is stored. A space is the encoding's own, which in EBCDIC is not 0x20. */
export function unitBytes(unit: number, encoding: Encoding | undefined): Uint8Array {
  const space = unit === 0x20 ? encoding?.encode(" ") : undefined;
  if (space?.kind === "bytes") return space.bytes;
  if (!encoding || encoding.unitBytes === 1) return Uint8Array.of(unit);
  const bytes = new Uint8Array(encoding.unitBytes);
  const endian = encoding.id.endsWith("be") ? "big" : "little";
  writeInteger(bytes, 0, bytes.length * 8, unit, { endian, bitOrder: "msb" });
  return bytes;
}

function isUnitAt(bytes: Uint8Array, at: number, unit: Uint8Array): boolean {
  for (let index = 0; index < unit.length; index++) if (bytes[at + index] !== unit[index]) return false;
  return true;
}

function findUnit(range: ByteRange, unit: Uint8Array): number {
  return search(range, `${unit[0]} ${unit[1]} ${unit[2]} ${unit[3]}`, 0, (bytes) => {
    if (unit.length === 1) return bytes.indexOf(unit[0] ?? 0);
    for (let at = 0; at < bytes.length; at += unit.length) if (isUnitAt(bytes, at, unit)) return at;
    return -1;
  });
}

function lengthWithoutPadding(range: ByteRange, unit: Uint8Array): number {
  const ragged = byteLength(range) % unit.length;
  let length = byteLength(range) - ragged;
  if (!isUnitAt(sliceOf(range, length, ragged), 0, unit.subarray(0, ragged))) return length + ragged;
  while (length >= unit.length) {
    const from = Math.max(0, length - CHUNK_BYTES);
    const bytes = sliceOf(range, from, length - from);
    while (length > from && isUnitAt(bytes, length - from - unit.length, unit)) length -= unit.length;
    if (length > from) break;
  }
  return length;
}

function lengthOfCharacters(range: ByteRange, count: number, encoding: Encoding): number | undefined {
  const LONGEST_CHARACTER = 8;
  let length = 0;
  for (let left = count; left > 0;) {
    const bytes = sliceOf(range, length, Math.min(left * LONGEST_CHARACTER, CHUNK_BYTES) + LONGEST_CHARACTER);
    if (left > byteLength(range) - length) return undefined;
    let at = 0;
    for (; left > 0 && at < Math.min(bytes.length, CHUNK_BYTES); left--) at += encoding.charBytes(bytes, at);
    length += at;
  }
  return length;
}

/** Positions in bits. `contentEnd` is left open where a terminator or padding inside the extent still has a say. */
interface Extent {
  readonly contentStart: number;
  readonly contentEnd?: number;
  readonly end: number;
}

/** Where its struct has found the end already. A terminator is then a single byte. */
function knownExtent({ length, terminator }: Framing, { start, end }: Site): Extent | undefined {
  if (end < 0) return undefined;
  if (length.kind === "size" || length.kind === "rest") return { contentStart: start, contentEnd: undefined, end };
  const isPlain = length.kind === "terminated" && !terminator?.include && !terminator?.leave && !terminator?.optional;
  return isPlain ? { contentStart: start, contentEnd: end - 8, end } : undefined;
}

class Framed implements Frame {
  readonly framing: Framing;
  readonly via: Transform | undefined;
  readonly contentStart: number;
  readonly end: number;
  readonly shortfall: string | undefined;
  readonly codec: Codec | undefined;
  private knownContentEnd: number | undefined;
  private knownInner: Stream | undefined;

  constructor(
    private readonly type: BytesType | TextType | RegionType,
    private readonly site: Site,
    scope: Scope,
  ) {
    this.framing = type.framing;
    this.via = type.kind === "text" ? undefined : type.via;
    const { length } = type.framing;
    const { contentStart, contentEnd, end } = knownExtent(type.framing, site) ?? this.measure(length, scope);
    if (end > site.stream.end) {
      this.shortfall = describeShortfall(site.stream, contentStart, end - contentStart);
      if (type.kind !== "region" || contentStart >= site.stream.end) throw new Fault(this.shortfall);
    }
    this.contentStart = contentStart;
    this.knownContentEnd = contentEnd;
    this.end = Math.min(end, site.stream.end);
    this.codec = this.via && codecOf(this.via, scope);
  }

  get contentEnd(): number {
    return (this.knownContentEnd ??= this.trimmedEnd());
  }

  get inner(): Stream {
    if (this.knownInner) return this.knownInner;
    const { codec, contentStart: start, contentEnd: end, site } = this;
    if (!codec) return (this.knownInner = { kind: "stream", space: site.stream.space, start, end });
    const input = this.framing.length.kind === "transform" ? this.range(start) : undefined;
    const space = spaceThrough(codec, pathAt(site), this.range(start, end), input);
    return (this.knownInner = { kind: "stream", space, start: 0, end: space.reader.size * 8 });
  }

  /** Without an end, all the whole bytes that are left. */
  private range(start: number, end?: number): ByteRange {
    const { stream, order } = this.site;
    return rangeOf(stream.space, start, end ?? start + Math.floor((stream.end - start) / 8) * 8, order.bitOrder);
  }

  private spelling(bytes: ByteRange) {
    return this.type.kind === "text" ? spellingOf(this.type, this.site.order, bytes) : undefined;
  }

  private measure(length: Length, scope: Scope): Extent {
    const { stream, start, order } = this.site;
    const taking = (bytes: number, contentStart = start) => ({
      contentStart,
      contentEnd: undefined,
      end: contentStart + bytes * 8,
    });
    if (length.kind === "size") return taking(sizeFrom(length.bytes, scope, "size"));
    const rest = this.range(start);
    switch (length.kind) {
      case "rest":
        return taking(byteLength(rest));
      case "prefix": {
        if (length.type.kind === "varint") {
          const prefix = varintAt(length.type.format, stream, start, order);
          return taking(toSize(prefix.value, "length"), start + prefix.length * 8);
        }
        need(stream, start, length.type.bits);
        const { bits, signed } = length.type;
        const size = readInteger(stream.space.reader, start, bits, signed, orderFor(length.type, order));
        return taking(toSize(size, "length"), start + bits);
      }
      case "chars": {
        const count = sizeFrom(length.count, scope, "count");
        const { encoding, markBytes = 0 } = this.spelling(rest) ?? {};
        const bytes = encoding ? lengthOfCharacters(this.range(start + markBytes * 8), count, encoding) : count;
        if (bytes === undefined) throw new Fault(`${streamName(stream)} ends before ${count} characters`);
        return taking(markBytes + bytes);
      }
      case "highBit": {
        if (sliceOf(rest, 0, 1)[0] === 0) return { ...taking(1), contentEnd: start };
        const last = search(rest, "high bit", 0, (bytes) => bytes.findIndex((byte) => byte >= 0x80));
        if (last < 0) throw new Fault(`${streamName(stream)} ends before a byte with its top bit set`);
        return taking(last + 1);
      }
      case "transform": {
        const format = this.via?.kind;
        return taking(
          format && format !== "xor" && format !== "rotate" ? compressedLength(format, rest) : byteLength(rest),
        );
      }
      case "terminated": {
        const { unit = 0, include, leave, optional } = this.framing.terminator ?? {};
        const mark = unitBytes(unit, this.spelling(rest)?.encoding);
        const at = findUnit(rest, mark);
        if (at < 0 && !optional) throw new Fault(`${streamName(stream)} ends before the terminator`);
        if (at < 0) return { contentStart: start, contentEnd: rest.end, end: rest.end };
        return { ...taking(leave ? at : at + mark.length), contentEnd: start + (include ? at + mark.length : at) * 8 };
      }
    }
  }

  private trimmedEnd(): number {
    const { terminator, pad } = this.framing;
    if (!terminator && pad === undefined) return this.end;
    const all = this.range(this.contentStart, this.end);
    const encoding = this.spelling(all)?.encoding;
    const mark = terminator && unitBytes(terminator.unit, encoding);
    const at = mark ? findUnit(all, mark) : -1;
    if (mark && at >= 0) return all.start + (terminator.include ? at + mark.length : at) * 8;
    return pad === undefined ? all.end : all.start + lengthWithoutPadding(all, unitBytes(pad, encoding)) * 8;
  }
}

/** Throws a `Fault` where the extent does not fit, except that a region that is cut short is kept as far as it goes. */
export function frameAt(type: BytesType | TextType | RegionType, site: Site, scope: Scope): Frame {
  return new Framed(type, site, scope);
}
