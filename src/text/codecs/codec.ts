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

/** Builds an encoding from the way it reads and writes one character. */
export function defineEncoding(id: string, codec: Codec): Encoding {
  const { reader, write, decodeQuickly, encodeQuickly, startsAfresh, unitBytes = 1 } = codec;
  return {
    id,
    label: encodingLabel(id),
    unitBytes,
    reader,
    startsAfresh,
    decode: (bytes) => decodeQuickly?.(bytes) ?? decodeWith(reader(), bytes),
    encode(text) {
      const bytes = encodeQuickly?.(text);
      return bytes ? { kind: "bytes", bytes } : encodeWith(write, text);
    },
    charBytes: (bytes, at) => reader()(bytes, at).byteLength,
  };
}
