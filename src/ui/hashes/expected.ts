import type { Digest } from "../../scan/hash/algorithms";

/** The digest in a line as tools print it: `sha256sum`'s, `SHA256 (file) = …`, `0x…`, or pairs with separators. */
function candidates(text: string): string[] {
  const lower = text.toLowerCase().replaceAll("0x", "");
  return [...lower.split(/[^0-9a-z]+/), lower.replace(/[\s:-]/g, "")];
}

/** Whether pasted text holds a digest. A checksum stored in a file often has its bytes in the other order. */
export function agreement({ hex }: Digest, expected: string): "same" | "reversed" | undefined {
  const words = candidates(expected);
  if (words.includes(hex)) return "same";
  return hex.length <= 16 && words.includes(hex.match(/../g)?.reverse().join("") ?? hex) ? "reversed" : undefined;
}
