import { ScanError } from "../input";
import { overlay, patternMatcher, type Masked } from "./pattern";
import type { Search } from "./query";

/** Reads hex as it is pasted from code and dumps. `?` is any digit, and alone any byte. */
function parseHexPattern(text: string): Masked {
  const digits = text
    .normalize("NFKC")
    .split(/[\s,;:_{}[\]-]+/)
    .flatMap((word) => word.split(/(?=^0x|\\x)/i))
    .map((word) => {
      const bare = word.replace(/^(0x|\\x)/i, "");
      const [stray] = /[^0-9a-f?]/iu.exec(bare) ?? [];
      if (stray) throw new ScanError(`${JSON.stringify(stray)} is not a hex digit. Use 0-9, A-F, and ? for any digit.`);
      if (bare === "?") return "??";
      if (bare.length % 2 === 0) return bare;
      if (bare !== word) return `0${bare}`;
      throw new ScanError(`"${word}" has an odd number of digits. Give each byte two.`);
    })
    .join("");
  const pairs = digits.match(/../g) ?? [];
  return {
    bytes: Uint8Array.from(pairs, (pair) => parseInt(pair.replaceAll("?", "0"), 16)),
    mask: Uint8Array.from(pairs, (pair) => (pair[0] === "?" ? 0 : 0xf0) | (pair[1] === "?" ? 0 : 0x0f)),
  };
}

export function hexSearch(text: string): Search {
  const pattern = parseHexPattern(text);
  if (pattern.bytes.length === 0) throw new ScanError("Give the bytes to find, such as D3 ?? 1?.");
  return {
    matcher: (windowBytes) => patternMatcher([pattern], windowBytes),
    rewrite(replacement) {
      const written = parseHexPattern(replacement);
      if (written.mask.subarray(pattern.bytes.length).some((mask) => mask !== 0xff)) {
        throw new ScanError("A ? keeps the digit that was there, so it cannot come after the end of the hit.");
      }
      return (hit) => ({ ...hit, write: (old) => overlay(written, old) });
    },
  };
}
