import { type Endian, same, fromBytes, toBytes } from "./values";

/** Each way gives undefined for what it cannot convert. */
export interface Codec {
  decode(data: Uint8Array, endian: Endian): string | undefined;
  encode(text: string, endian: Endian): Uint8Array | undefined;
}

/** Takes the character of each byte, with U+FFFD where it has none. */
export function codePage(characters: string): Codec {
  return {
    decode(data) {
      const text = Array.from(data, (byte) => characters[byte] ?? "\ufffd").join("");
      return text.includes("\ufffd") ? undefined : text;
    },
    encode(text) {
      const bytes = Array.from(text, (character) => (character === "\ufffd" ? -1 : characters.indexOf(character)));
      return bytes.includes(-1) ? undefined : Uint8Array.from(bytes);
    },
  };
}

export const ASCII = codePage(String.fromCharCode(...Array(128).keys()));

export const LATIN1 = codePage(String.fromCharCode(...Array(256).keys()));

export const UTF8: Codec = {
  decode(data) {
    const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(data);
    return text.includes("\ufffd") && !same(new TextEncoder().encode(text), data) ? undefined : text;
  },
  encode: (text) => (/\p{Cs}/u.test(text) ? undefined : new TextEncoder().encode(text)),
};

/** Java's form of UTF-8: NUL takes two bytes, and each surrogate three. */
export const MUTF8: Codec = {
  decode(data) {
    const text = LATIN1.decode(data, "big")?.replace(/[\xc0-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}/g, (run) => {
      const [first = 0, ...others] = Array.from(run, (character) => character.charCodeAt(0));
      return String.fromCharCode(others.reduce((unit, byte) => (unit << 6) | (byte & 0x3f), first & 0x1f));
    });
    return text !== undefined && !/\p{Cs}/u.test(text) && same(MUTF8.encode(text, "big"), data) ? text : undefined;
  },
  encode: (text) =>
    Uint8Array.from(
      text.split("").flatMap((character) => {
        const unit = character.charCodeAt(0);
        const [low, middle] = [0x80 | (unit & 0x3f), 0x80 | ((unit >> 6) & 0x3f)];
        if (unit > 0 && unit < 0x80) return [unit];
        return unit < 0x800 ? [0xc0 | (unit >> 6), low] : [0xe0 | (unit >> 12), middle, low];
      }),
    ),
};

/** UTF-16 or UTF-32. Unless it is pinned, it follows a byte-order mark, which stays in the text, else the byte order. */
export function wideCodec(size: 2 | 4, pinned?: Endian): Codec {
  return {
    decode(data, endian) {
      const marked = ["little", "big"].find((each) => fromBytes(data.subarray(0, size), each) === 0xfeffn);
      let text = "";
      for (let at = 0; at < data.length; at += size) {
        const unit = fromBytes(data.subarray(at, at + size), pinned ?? marked ?? endian);
        text += unit > 0x10ffff || at + size > data.length ? "\udc00\udc00" : String.fromCodePoint(Number(unit));
      }
      return /\p{Cs}/u.test(text) ? undefined : text;
    },
    encode(text, endian) {
      const units = (size === 2 ? text.split("") : [...text]).map((unit) => BigInt(unit.codePointAt(0) ?? 0));
      const bytes = units.flatMap((unit) => [...toBytes(unit, size, pinned ?? endian)]);
      return /\p{Cs}/u.test(text) ? undefined : Uint8Array.from(bytes);
    },
  };
}

export const UTF16 = wideCodec(2);

export const UTF16LE = wideCodec(2, "little");

export const UTF16BE = wideCodec(2, "big");

export const UTF32 = wideCodec(4);

export const UTF32LE = wideCodec(4, "little");

export const UTF32BE = wideCodec(4, "big");
