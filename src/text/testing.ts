import { encodingOf } from "./encodings";

export const bytesOf = (hex) => Uint8Array.from(Buffer.from(hex.replaceAll(" ", ""), "hex"));
export const hexOf = (bytes) => Buffer.from(bytes).toString("hex");
export const utf8 = (text) => new TextEncoder().encode(text);

export function textSource(bytes, encoding = encodingOf("utf8"), unitShift = 0) {
  return { encoding, unitShift, size: bytes.length, read: async (start, end) => bytes.subarray(start, end) };
}
