import type { Character, CharacterReader, Decoded, Encoding } from "../encoding";
import { decodeWith, defineEncoding, invalid, REPLACEMENT, valid } from "./codec";

const MAX_CODE_POINT = 0x10ffff;
/** Below this length, a loop is faster than a call to `TextDecoder`. */
const SHORT_BYTES = 24;
/** By the count of bytes in a UTF-8 sequence, the least code point that needs so many. */
const LEAST_CODE_POINT = [0, 0, 0x80, 0x800, 0x10000];
const LONE_SURROGATE = /\p{Surrogate}/u;

const isSurrogate = (unit: number) => unit >= 0xd800 && unit <= 0xdfff;
const isHigh = (unit: number) => unit >= 0xd800 && unit <= 0xdbff;
const isLow = (unit: number) => unit >= 0xdc00 && unit <= 0xdfff;
const joinPair = (high: number, low: number) => 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00);

export function utf16Units(codePoint: number): number[] {
  const above = codePoint - 0x10000;
  return above < 0 ? [codePoint] : [0xd800 + (above >> 10), 0xdc00 + (above & 0x3ff)];
}

function scalar(codePoint: number, byteLength: number): Character {
  if (codePoint > MAX_CODE_POINT) return invalid("out of range", byteLength);
  return isSurrogate(codePoint) ? invalid("lone surrogate", byteLength) : valid(codePoint, byteLength);
}

/** The platform's decoder is fast and replaces as the Unicode Standard advises, but does not say where. */
function platformDecoder(label: string, read: CharacterReader): (bytes: Uint8Array) => Decoded {
  const decoder = new TextDecoder(label, { ignoreBOM: true });
  return (bytes) => {
    const text = decoder.decode(bytes);
    if (!text.includes(REPLACEMENT)) return { text };
    for (let at = 0; at < bytes.length;) {
      const { fault, byteLength } = read(bytes, at);
      if (fault) return { text, invalidAt: at };
      at += byteLength;
    }
    return { text };
  };
}

/** The number that a UTF-8 sequence spells, whether or not it is a character. */
function readSequence(bytes: Uint8Array, at: number): Character | { value: number; byteLength: number } {
  const lead = bytes[at] ?? 0;
  if (lead < 0x80) return { value: lead, byteLength: 1 };
  if (lead < 0xc0 || lead > 0xf7) return invalid("stray byte", 1);
  const byteLength = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  let value = lead & (0x7f >> byteLength);
  for (let index = 1; index < byteLength; index++) {
    const next = bytes[at + index] ?? 0;
    if ((next & 0xc0) !== 0x80) return invalid("cut short", index);
    value = (value << 6) | (next & 0x3f);
  }
  return value < (LEAST_CODE_POINT[byteLength] ?? 0) ? invalid("overlong", byteLength) : { value, byteLength };
}

function writeSequence(value: number, byteLength: number, out: number[]): void {
  const lead = byteLength === 1 ? 0 : (0xff00 >> byteLength) & 0xff;
  out.push(lead | (value >> (6 * (byteLength - 1))));
  for (let left = byteLength - 2; left >= 0; left--) out.push(0x80 | ((value >> (6 * left)) & 0x3f));
}

const sequenceLength = (value: number) => LEAST_CODE_POINT.findLastIndex((least) => value >= least);

function readUtf8(bytes: Uint8Array, at: number): Character {
  const sequence = readSequence(bytes, at);
  return "value" in sequence ? scalar(sequence.value, sequence.byteLength) : sequence;
}

function utf8(): Encoding {
  const encoder = new TextEncoder();
  return defineEncoding("utf8", {
    reader: () => readUtf8,
    decodeQuickly: platformDecoder("utf-8", readUtf8),
    encodeQuickly: (text) => (LONE_SURROGATE.test(text) ? undefined : encoder.encode(text)),
    write(codePoint, out) {
      writeSequence(codePoint, sequenceLength(codePoint), out);
      return !isSurrogate(codePoint);
    },
  });
}

/** Java's form spells NUL as C0 80, and each half of a surrogate pair as three bytes. */
function readModifiedUtf8(bytes: Uint8Array, at: number): Character {
  if (bytes[at] === 0xc0 && bytes[at + 1] === 0x80) return valid(0, 2);
  const first = readSequence(bytes, at);
  if (!("value" in first)) return first;
  if (first.byteLength === 4) return invalid("out of range", 4);
  if (isHigh(first.value)) {
    const second = readSequence(bytes, at + 3);
    if ("value" in second && isLow(second.value)) return valid(joinPair(first.value, second.value), 6);
  }
  return scalar(first.value, first.byteLength);
}

function modifiedUtf8(): Encoding {
  return defineEncoding("mutf8", {
    reader: () => readModifiedUtf8,
    write(codePoint, out) {
      for (const unit of utf16Units(codePoint)) writeSequence(unit, unit === 0 ? 2 : sequenceLength(unit), out);
      return !isSurrogate(codePoint);
    },
  });
}

function readUnit(bytes: Uint8Array, at: number, unitBytes: number, little: boolean): number {
  let unit = 0;
  for (let index = 0; index < unitBytes; index++) {
    unit = unit * 256 + (bytes[at + (little ? unitBytes - 1 - index : index)] ?? 0);
  }
  return unit;
}

function wideEncoding(unitBytes: 2 | 4, little: boolean): Encoding {
  const name = `utf-${unitBytes * 8}${little ? "le" : "be"}`;
  const read: CharacterReader = (bytes, at) => {
    const left = bytes.length - at;
    if (left < unitBytes) return invalid("cut short", left);
    const unit = readUnit(bytes, at, unitBytes, little);
    if (unitBytes === 4 || !isHigh(unit)) return scalar(unit, unitBytes);
    if (left < 4) return invalid("cut short", left);
    const next = readUnit(bytes, at + 2, 2, little);
    return isLow(next) ? valid(joinPair(unit, next), 4) : invalid("lone surrogate", 2);
  };
  const decodeLong = unitBytes === 2 ? platformDecoder(name, read) : undefined;
  return defineEncoding(name.replace("-", ""), {
    unitBytes,
    reader: () => read,
    decodeQuickly: (bytes) => (bytes.length > SHORT_BYTES ? decodeLong?.(bytes) : decodeWith(read, bytes)),
    write(codePoint, out) {
      for (const unit of unitBytes === 2 ? utf16Units(codePoint) : [codePoint]) {
        for (let index = 0; index < unitBytes; index++) {
          out.push((unit >> (8 * (little ? index : unitBytes - 1 - index))) & 0xff);
        }
      }
      return !isSurrogate(codePoint);
    },
  });
}

export const UNICODE_ENCODINGS: readonly Encoding[] = [
  utf8(),
  modifiedUtf8(),
  wideEncoding(2, true),
  wideEncoding(2, false),
  wideEncoding(4, true),
  wideEncoding(4, false),
];
