import type { Endian } from "../../bytes/order";
import { encodeTyped } from "../../text/typed";
import { encodingOf } from "../../text/encodings";
import { codePointLabel, hasHiddenCharacter } from "../../text/visible";
import { typedInteger, type ValueType } from "./type";

function typedCharacter(text: string): string {
  if ([...text].length === 1) return text;
  const codePoint = parseInt(/^U\+([0-9a-f]{1,6})$/i.exec(text.trim())?.[1] ?? "", 16);
  if (codePoint <= 0x10ffff) return String.fromCodePoint(codePoint);
  throw new Error("Type one character, or a code point such as U+00E5");
}

export function character(bits: 8 | 16 | 32): ValueType {
  const encodingIn = (endian: Endian) =>
    encodingOf(bits === 8 ? "utf8" : `utf${bits}${endian === "big" ? "be" : "le"}`);
  return {
    name: `UTF-${bits}`,
    description: `One character in UTF-${bits}`,
    leastBytes: bits / 8,
    read(bytes, endian) {
      if (bytes.length === 0) return undefined;
      const { text, byteLength, fault } = encodingIn(endian).reader()(bytes, 0);
      if (fault) return undefined;
      const isDrawn = !hasHiddenCharacter(text) && !/[\s\p{M}\p{C}]/u.test(text);
      return isDrawn ? { text, caption: codePointLabel(text), byteLength } : { text: codePointLabel(text), byteLength };
    },
    write: (text, endian) => encodeTyped(typedCharacter(text), encodingIn(endian)),
  };
}

const MAX_DIGITS = 40;

export const DIGITS: ValueType = {
  name: "Digits",
  description: "A number written in ASCII decimal digits",
  leastBytes: 1,
  read(bytes) {
    const digits = /^\d+/.exec(encodingOf("latin1").decode(bytes.subarray(0, MAX_DIGITS)).text)?.[0];
    return digits === undefined ? undefined : { text: String(BigInt(digits)), byteLength: digits.length };
  },
  write(text, _, oldLength) {
    const value = typedInteger(text, { min: 0n, max: 10n ** BigInt(MAX_DIGITS) - 1n });
    return encodeTyped(String(value).padStart(oldLength, "0"), encodingOf("ascii"));
  },
};
