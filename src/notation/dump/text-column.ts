/** The text column is the only witness of where a row's data ends, and of the order in its words. */

/** Tools disagree on how to show dots, spaces and all that is not ASCII, and quoting adds the rest. */
const NOT_COMPARED = /[^!#-&(-\-/-[\]-{}~]/g;
const OPENING = /^\s*(?:[|>[*'"(<]|[;#:-] ?|\| |\/\/ ?)?\s*$/;
const FRAME = /^(?:[>[*(<]|[;#:-] |\/\/ )|[<\]*)>]$/g;
/** With so many letters in agreement, what follows them is a suffix. */
const TELLING_LETTERS = 4;
const DOT = 0x2e;

const lettersOf = (text: string) => text.replace(NOT_COMPARED, "");
const isVisible = (code: number) => code > 0x20 && code < 0x7f && code !== DOT;

function isInPlace(bytes: readonly number[], column: string, start: number): boolean {
  if (start < 0 || !OPENING.test(column.slice(0, start))) return false;
  if (/^[^\s|<\]*)>"'\\,]/.test(column.charAt(start + bytes.length))) return false;
  const hasDots = bytes.some((byte, at) => byte !== DOT && column[start + at] === ".");
  return bytes.every((byte, at) => {
    const shown = column.charCodeAt(start + at);
    if (isVisible(byte) || byte === DOT) return shown === byte;
    return (
      !isVisible(shown) &&
      (byte === 0x20 || (start + at < column.length && !(hasDots && shown === 0x20 && byte < 0x80)))
    );
  });
}

function spellsInPlace(bytes: readonly number[], column: string): boolean {
  const first = bytes.findIndex((byte) => byte > 0x20 && byte < 0x7f);
  if (first < 0) {
    const start = column.search(/[^\s|>[*;]/);
    return start >= 0 && isInPlace(bytes, column, start - bytes.findIndex((byte) => byte !== 0x20));
  }
  const start = column.search(/\S/);
  for (let at = Math.max(0, start - first); at <= start + 3; at++) if (isInPlace(bytes, column, at)) return true;
  return false;
}

/** 2 if `column` shows each byte in its place, 1 if it has their letters in order, and otherwise 0. */
export function agreementOf(bytes: readonly number[], column: string): 0 | 1 | 2 {
  const shown = column.trim();
  if (shown === "") return 0;
  if (spellsInPlace(bytes, column)) return 2;
  const letters = lettersOf(String.fromCharCode(...bytes));
  if (letters === "") {
    const isEllipsis = /^(?:\.{3}|…)\W?$/.test(shown) && bytes.length > 4;
    return !isEllipsis && /[.\x80-\uffff]|\|\s+\|/.test(shown) && !/\w/.test(shown) ? 1 : 0;
  }
  const candidates = [shown, shown.replace(FRAME, "")].map(lettersOf);
  const mayHaveSuffix = letters.length >= TELLING_LETTERS;
  return candidates.some((each) => (mayHaveSuffix ? each.startsWith(letters) : each === letters)) ? 1 : 0;
}
