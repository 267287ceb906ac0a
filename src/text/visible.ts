/** Controls, format and direction characters, line separators, lone surrogates, and letters that draw nothing. */
const HIDDEN = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\u115f\u1160\u3164\uffa0]/gu;

const SHORT_ESCAPES = new Map([
  ["\n", "\\n"],
  ["\r", "\\r"],
  ["\t", "\\t"],
]);

export function hexCodePoint(codePoint: number, digits = 4): string {
  return codePoint.toString(16).toUpperCase().padStart(digits, "0");
}

/** `U+00E5`; several, for text of several code points. */
export function codePointLabel(text: string): string {
  return Array.from(text, (character) => `U+${hexCodePoint(character.codePointAt(0) ?? 0)}`).join(" ");
}

function escape(character: string): string {
  const codePoint = character.codePointAt(0) ?? 0;
  if (codePoint < 0x80) return SHORT_ESCAPES.get(character) ?? `\\x${hexCodePoint(codePoint, 2)}`;
  return codePoint > 0xffff ? `\\u{${hexCodePoint(codePoint)}}` : `\\u${hexCodePoint(codePoint)}`;
}

/** One inert line: whatever would hide, move or reorder text is written as an escape such as `\n` or `\u202E`. */
export function visibleText(text: string): string {
  return text.replace(HIDDEN, escape);
}

export function hasHiddenCharacter(text: string): boolean {
  return text.search(HIDDEN) >= 0;
}
