import type { BitOrder } from "../../bytes/order";
import { ScanError } from "../input";
import { overlay, patternMatcher, type Pattern } from "./pattern";
import type { Search } from "./query";

function parseBits(text: string): string {
  const digits = text
    .normalize("NFKC")
    .replace(/\b0b/gi, "")
    .replace(/[\s_',]/g, "")
    .replace(/[x.]/gi, "?");
  const [stray] = /[^01?]/u.exec(digits) ?? [];
  if (stray) throw new ScanError(`${JSON.stringify(stray)} is not a bit. Use 0, 1, and ? for either.`);
  return digits;
}

/** The pattern as it lies in bytes when it starts at bit `first` of one. */
function shifted(digits: string, first: number, bitOrder: BitOrder): Pattern {
  const octets = ("?".repeat(first) + digits).match(/.{1,8}/g) ?? [];
  const pack = (isSet: (digit: string) => boolean) =>
    Uint8Array.from(octets, (octet) =>
      [...octet].reduce((byte, digit, bit) => byte | (Number(isSet(digit)) << (bitOrder === "msb" ? 7 - bit : bit)), 0),
    );
  return {
    bytes: pack((digit) => digit === "1"),
    mask: pack((digit) => digit !== "?"),
    bits: { first, length: digits.length },
  };
}

export function bitSearch(text: string, bitOrder: BitOrder = "msb"): Search {
  const digits = parseBits(text);
  if (!digits) throw new ScanError("Give the bits to find, such as 1101 0?11.");
  const atEveryBit = (bits: string) => Array.from({ length: 8 }, (_, first) => shifted(bits, first, bitOrder));
  return {
    matcher: (windowBytes) => patternMatcher(atEveryBit(digits), windowBytes),
    rewrite(replacement) {
      const bits = parseBits(replacement);
      if (bits.length !== digits.length) {
        throw new ScanError(
          `The replacement must be ${digits.length} bits long, like the search; it is ${bits.length}.`,
        );
      }
      const written = atEveryBit(bits);
      return (hit) => {
        const pattern = written[hit.bitFrom % 8];
        return pattern && { ...hit, write: (old) => overlay(pattern, old) };
      };
    },
  };
}
