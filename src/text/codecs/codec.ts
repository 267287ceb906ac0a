import { encodingLabel } from "../catalog";
import type { Character, CharacterReader, Decoded, Encoded, Encoding, Fault } from "../encoding";

export const REPLACEMENT = "\ufffd";

export const valid = (codePoint: number, byteLength: number): Character => ({
  text: String.fromCodePoint(codePoint),
  byteLength,
});

export const invalid = (fault: Fault, byteLength: number): Character => ({ text: REPLACEMENT, byteLength, fault });

/** Appends the bytes of one code point, or returns false if the encoding lacks it. */
type CharacterWriter = (codePoint: number, out: number[]) => boolean;

interface Codec extends Pick<Encoding, "reader" | "startsAfresh"> {
  readonly unitBytes?: number;
  readonly write: CharacterWriter;
  /** The character that each byte is by itself, or U+FFFD. By default, ASCII where the encoding keeps to it. */
  readonly units?: Uint16Array;
  /** Faster ways for whole strings, which may decline. */
  readonly decodeQuickly?: (bytes: Uint8Array) => Decoded | undefined;
  readonly encodeQuickly?: (text: string) => Uint8Array | undefined;
}

export function decodeWith(read: CharacterReader, bytes: Uint8Array): Decoded {
  let text = "";
  let invalidAt: number | undefined;
  for (let at = 0; at < bytes.length;) {
    const character = read(bytes, at);
    if (character.fault) invalidAt ??= at;
    text += character.text;
    at += character.byteLength;
  }
  return invalidAt === undefined ? { text } : { text, invalidAt };
}

function encodeWith(write: CharacterWriter, text: string): Encoded {
  const out: number[] = [];
  const missing = new Set<string>();
  for (const character of text) {
    if (!write(character.codePointAt(0) ?? 0, out)) missing.add(character);
  }
  return missing.size > 0
    ? { kind: "missing", characters: [...missing] }
    : { kind: "bytes", bytes: new Uint8Array(out) };
}

const NO_UNIT = 0xfffd;
/** Up to this length, making a string from its codes is faster than a call to `TextDecoder`. */
const SHORT_BYTES = 64;
const ASCII_BYTES = Uint8Array.from({ length: 128 }, (_, byte) => byte);

function asciiUnits({ reader, unitBytes = 1 }: Codec): Uint16Array {
  const units = new Uint16Array(256).fill(NO_UNIT);
  const keepsAscii = unitBytes === 1 && decodeWith(reader(), ASCII_BYTES).text === String.fromCharCode(...ASCII_BYTES);
  if (keepsAscii) units.set(ASCII_BYTES);
  return units;
}

/** Undefined where the bytes are many, or one of them is no character by itself. */
function shortText(
  units: Uint16Array,
  lists: number[][],
  bytes: Uint8Array,
  from: number,
  to: number,
): string | undefined {
  if (to - from > SHORT_BYTES) return undefined;
  const codes = (lists[to - from] ??= Array.from({ length: to - from }, () => 0));
  for (let at = from; at < to; at++) {
    const unit = units[bytes[at] ?? 0] ?? NO_UNIT;
    if (unit === NO_UNIT) return undefined;
    codes[at - from] = unit;
  }
  return String.fromCharCode.apply(null, codes);
}

/** Builds an encoding from the way it reads and writes one character. */
export function defineEncoding(id: string, codec: Codec): Encoding {
  const { reader, write, decodeQuickly, encodeQuickly, startsAfresh, unitBytes = 1, units = asciiUnits(codec) } = codec;
  /** A list of each length, so that a string is made in one step and leaves no garbage. */
  const lists = new Array<number[]>(SHORT_BYTES + 1);
  const decodeAny = (bytes: Uint8Array) => decodeQuickly?.(bytes) ?? decodeWith(reader(), bytes);
  return {
    id,
    label: encodingLabel(id),
    unitBytes,
    reader,
    startsAfresh,
    decode(bytes) {
      const text = shortText(units, lists, bytes, 0, bytes.length);
      return text === undefined ? decodeAny(bytes) : { text };
    },
    textIn(bytes, from, to) {
      const short = shortText(units, lists, bytes, from, to);
      if (short !== undefined) return short;
      const { text, invalidAt } = decodeAny(bytes.subarray(from, to));
      return invalidAt === undefined ? text : undefined;
    },
    isValid(bytes, from, to) {
      let at = from;
      while (at < to && units[bytes[at] ?? 0] !== NO_UNIT) at++;
      return at === to || decodeAny(bytes.subarray(from, to)).invalidAt === undefined;
    },
    encode(text) {
      const bytes = encodeQuickly?.(text);
      return bytes ? { kind: "bytes", bytes } : encodeWith(write, text);
    },
    charBytes: (bytes, at) => reader()(bytes, at).byteLength,
  };
}
