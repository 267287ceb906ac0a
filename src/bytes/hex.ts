const PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

/** In lower case. */
export function toHex(bytes: Uint8Array, separator = ""): string {
  return Array.from(bytes, (byte) => PAIRS[byte]).join(separator);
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
