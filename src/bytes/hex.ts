const PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

/** Up to this length, joining pairs is faster than a call to `TextDecoder`. */
const SHORT_BYTES = 32;
const DIGITS = new TextEncoder().encode("0123456789abcdef");
const UTF8 = new TextDecoder();

/** In lower case. */
export function toHex(bytes: Uint8Array, separator = "", from = 0, to = bytes.length): string {
  if (separator) return Array.from(bytes.subarray(from, to), (byte) => PAIRS[byte]).join(separator);
  if (to - from <= SHORT_BYTES) {
    let text = "";
    for (let at = from; at < to; at++) text += PAIRS[bytes[at] ?? 0] ?? "";
    return text;
  }
  const codes = new Uint8Array((to - from) * 2);
  for (let at = from, out = 0; at < to; at++, out += 2) {
    const byte = bytes[at] ?? 0;
    codes[out] = DIGITS[byte >> 4] ?? 0;
    codes[out + 1] = DIGITS[byte & 15] ?? 0;
  }
  return UTF8.decode(codes);
}

/** Reads pairs of hex digits, with or without spaces, commas, colons, `0x` or `\x` between them. */
export function fromHex(text: string): Uint8Array | undefined {
  const digits = text.normalize("NFKC").replace(/\b0x|\\x|[\s,:_-]/gi, "");
  if (digits.length % 2 || /[^0-9a-f]/i.test(digits)) return undefined;
  return Uint8Array.from({ length: digits.length / 2 }, (_, at) => parseInt(digits.slice(at * 2, at * 2 + 2), 16));
}

/** An offset as it is written in messages: `0x1F`. */
export function hexOffset(byteOffset: number): string {
  return `0x${byteOffset.toString(16).toUpperCase()}`;
}
