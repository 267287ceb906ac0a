import { utf16Units } from "./codecs/unicode";
import type { Character, Fault } from "./encoding";
import { hasHiddenCharacter, hexCodePoint } from "./visible";

/** How one character is drawn on its own, so that it can neither hide nor disturb its neighbours. */
export interface Appearance {
  readonly kind: "letter" | "combining" | "space" | "line end" | "hidden" | "invalid";
  readonly glyph: string;
}

const words = (list: string) => list.split(" ");
const from = (first: number, names: string) => words(names).map((name, at) => [first + at, name] as const);

/** The Unicode Standard's abbreviations, shortened where they would not fit a cell. */
const ABBREVIATIONS = new Map([
  ...from(0x00, "NUL SOH STX ETX EOT ENQ ACK BEL BS TAB LF VT FF CR SO SI"),
  ...from(0x10, "DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US"),
  ...from(0x7f, "DEL PAD HOP BPH NBH IND NEL SSA ESA HTS HTJ VTS PLD PLU RI SS2 SS3"),
  ...from(0x90, "DCS PU1 PU2 STS CCH MW SPA EPA SOS SGC SCI CSI ST OSC PM APC NBSP"),
  ...from(0xad, "SHY"),
  ...from(0x34f, "CGJ"),
  ...from(0x61c, "ALM"),
  ...from(0x2000, "NQSP MQSP ENSP EMSP 3/MSP 4/MSP 6/MSP FSP PSP THSP HSP ZWSP ZWNJ ZWJ LRM RLM"),
  ...from(0x2028, "LSEP PSEP LRE RLE PDF LRO RLO NNBSP"),
  ...from(0x205f, "MMSP WJ"),
  ...from(0x2066, "LRI RLI FSI PDI"),
  ...from(0x3000, "IDSP"),
  ...Array.from({ length: 16 }, (_, at) => [0xfe00 + at, `VS${at + 1}`] as const),
  ...from(0xfeff, "BOM"),
]);

const LINE_END = /[\n\r\x85\u2028\u2029]/;
const UNDRAWN = /[\p{Z}\p{Default_Ignorable_Code_Point}]/u;
const DIRECTION_CONTROL = /\p{Bidi_Control}/u;

export function appearanceOf({ text, fault }: Character): Appearance {
  if (fault) return { kind: "invalid", glyph: "\ufffd" };
  if (text === " ") return { kind: "space", glyph: "·" };
  if (text === "") return { kind: "hidden", glyph: "ESC" };
  const codePoint = text.codePointAt(0) ?? 0;
  if (hasHiddenCharacter(text) || UNDRAWN.test(text)) {
    return {
      kind: LINE_END.test(text) ? "line end" : "hidden",
      glyph: ABBREVIATIONS.get(codePoint) ?? hexCodePoint(codePoint),
    };
  }
  return /^\p{M}/u.test(text) ? { kind: "combining", glyph: `◌${text}` } : { kind: "letter", glyph: text };
}

export const FAULT_CAUSES: Readonly<Record<Fault, string>> = {
  overlong: "it takes more bytes than its code point needs",
  "lone surrogate": "half of a UTF-16 pair is no character by itself",
  "cut short": "the sequence ends before the character is whole",
  "stray byte": "no character starts with this byte",
  "out of range": "the encoding has no code point this high",
  unassigned: "the encoding gives this code no character",
};

/** What is worth knowing about a character beyond its name. */
export function remarksOn({ text }: Character, byteOffset: number): string[] {
  const codePoint = text.codePointAt(0) ?? 0;
  const remarks = [
    text === "" && "Escape sequence: it switches the character set",
    codePoint > 0xffff &&
      `Surrogate pair ${utf16Units(codePoint)
        .map((unit) => hexCodePoint(unit))
        .join(" ")} in UTF-16`,
    /^\p{M}/u.test(text) && "Combines with the character before it",
    text === "\ufeff" && (byteOffset === 0 ? "Byte-order mark" : "A byte-order mark that is not at the start"),
    text === "\ufffe" && "A byte-order mark read in the wrong byte order",
    text === "\ufffd" && "Stands for a character that an earlier conversion lost",
    DIRECTION_CONTROL.test(text) && "Changes the direction in which text is shown",
  ];
  return remarks.filter((remark) => remark !== false);
}
