import type { Character, Decoded, Encoding } from "../encoding";
import { defineEncoding, invalid, REPLACEMENT } from "./codec";

const UTF16 = new TextDecoder("utf-16le", { ignoreBOM: true });

/** The characters U+0000 up to `count`. */
export const firstCharacters = (count: number) => String.fromCharCode(...Array(count).keys());

/** `table` holds the character of each byte. A byte past its end, or with U+FFFD, is unassigned. */
export function singleByteEncoding(id: string, table: string): Encoding {
  const texts = [...table.padEnd(256, REPLACEMENT)];
  const units = Uint16Array.from(texts, (text) => text.charCodeAt(0));
  const unassigned = invalid("unassigned", 1);
  const characters = texts.map((text): Character => (text === REPLACEMENT ? unassigned : { text, byteLength: 1 }));
  const byteOf = new Map([...units].map((unit, byte) => [unit, byte]));
  byteOf.delete(0xfffd);

  function decode(bytes: Uint8Array): Decoded {
    const wide = new Uint16Array(bytes.length);
    for (let at = 0; at < bytes.length; at++) wide[at] = units[bytes[at] ?? 0] ?? 0;
    const text = UTF16.decode(wide);
    const invalidAt = byteOf.size === 256 ? -1 : text.indexOf(REPLACEMENT);
    return invalidAt < 0 ? { text } : { text, invalidAt };
  }

  const read = (bytes: Uint8Array, at: number) => characters[bytes[at] ?? 0] ?? unassigned;
  return defineEncoding(id, {
    reader: () => read,
    units,
    decodeQuickly: decode,
    write(codePoint, out) {
      const byte = byteOf.get(codePoint);
      if (byte !== undefined) out.push(byte);
      return byte !== undefined;
    },
  });
}
