/**
 * Tells UTF-16 with no mark from other bytes. The units are priced in bits as writing, and the saving against random
 * bytes and against an array of numbers is the evidence.
 */

/** So much of the start is judged. */
export const JUDGED_BYTES = 4096;
/** Random bytes save so many bits about once in a million tries. */
const SURE_BITS = 20;
const LIKELY_BITS = 9;
/** In units. */
const SHORTEST_SURE = 8;
/** What it costs to say where an array's values lie. */
const ARRAY_HEADER_BITS = 14;
const ODDITY_BITS = 26;

export interface Utf16Guess {
  readonly id: "utf16le" | "utf16be";
  /** `possible` is worth offering, and no more. */
  readonly confidence: "sure" | "likely" | "possible";
}

/** Characters that tend to follow one another. */
interface Kind {
  readonly name: string;
  /** Kinds of one script mix freely. Spaces, digits and signs go with any. */
  readonly script?: string;
  /** How many of them are in use. */
  readonly size: number;
  /** Their share of a text in their script. */
  readonly share: number;
}

/** The first level of each national standard: its label, first and last lead byte, and lowest trail byte. */
const COMMON_SETS = [
  ["gbk", 0xb0, 0xd7, 0xa1],
  ["big5", 0xa4, 0xc5, 0x40],
  ["euc-jp", 0xb0, 0xcf, 0xa1],
  ["euc-kr", 0xb0, 0xc8, 0xa1],
] as const;

let common: Set<string> | undefined;

/** The ideographs and syllables in everyday use, from the tables that browsers and Node have built in. */
function commonCharacters(): Set<string> {
  const texts = COMMON_SETS.map(([label, firstLead, lastLead, firstTrail]) => {
    const bytes: number[] = [];
    for (let lead = firstLead; lead <= lastLead; lead++) {
      for (let trail = firstTrail; trail < 0xff; trail++) if (trail < 0x7f || trail > 0xa0) bytes.push(lead, trail);
    }
    return new TextDecoder(label).decode(Uint8Array.from(bytes));
  });
  return new Set(texts.join(""));
}

const KINDS: readonly (readonly [RegExp, Kind])[] = [
  [/ /, { name: "space", size: 1, share: 0.2 }],
  [/[a-z]/, { name: "small", script: "Latin", size: 24, share: 0.5 }],
  [/[A-Z]/, { name: "capital", script: "Latin", size: 26, share: 0.15 }],
  [/\d/, { name: "digit", size: 10, share: 0.06 }],
  [/[\t\n\r.,:"'()/\\_-]/, { name: "stop", size: 14, share: 0.15 }],
  [/[!-~]/, { name: "sign", size: 21, share: 0.04 }],
  [/\0/, { name: "end", size: 1, share: 0.004 }],
  [/[À-žƠ-ưȘ-țẠ-ỹ]/, { name: "accented", script: "Latin", size: 60, share: 0.08 }],
  [/[\xa0-¿\u200b-…€™]|\ufe0f/, { name: "typographic", size: 40, share: 0.02 }],
  [/[\u3000-】〜！（），：；？]/, { name: "wide stop", script: "East Asian", size: 12, share: 0.1 }],
  [/[ぁ-ゖ]/, { name: "hiragana", script: "East Asian", size: 64, share: 0.3 }],
  [/[ァ-ー]/, { name: "katakana", script: "East Asian", size: 70, share: 0.15 }],
  [/[！-ﾟ]/, { name: "wide", script: "East Asian", size: 160, share: 0.01 }],
  [/[\u{1f1e6}-\u{1faff}]/u, { name: "emoji", size: 1500, share: 0.02 }],
  [/[←-⟿]/, { name: "symbol", size: 1000, share: 0.005 }],
];

/**
 * The commonest third of an alphabet makes about two thirds of its text. That alone tells words with no spaces from
 * numbers in the same narrow range.
 */
const FREQUENT_LETTER =
  /[оеаинтісрвлαοειτνσςρηπκいうかがきくこさしすせたっつてでとなにのはまもらりるれをんアイクシスタットドフプラリルレロンー]/iu;

/** What a letter costs more, or less, than the average of its kind. */
function bitsForFrequency(character: string): number {
  if (!/[Α-ώА-џぁ-ー]/.test(character)) return 0;
  return FREQUENT_LETTER.test(character) ? -1.1 : 1;
}

/** Undefined for what text hardly ever holds: controls, private use, lone surrogates, rare letters. */
function kindOf(character: string): Kind | undefined {
  const listed = KINDS.find(([pattern]) => pattern.test(character));
  if (listed) return listed[1];
  const code = character.codePointAt(0) ?? 0;
  if (/[一-鿿가-힣]/.test(character)) {
    common ??= commonCharacters();
    if (!common.has(character)) return { name: "rare", script: "East Asian", size: 22_000, share: 0.015 };
    if (code < 0xac00) return { name: "ideograph", script: "East Asian", size: 7000, share: 0.6 };
    return { name: "syllable", script: "Hangul", size: 2350, share: 0.7 };
  }
  if (code < 0x370 || (code >= 0x700 && code < 0x900) || code >= 0x1100 || !/[\p{L}\p{M}\p{Nd}\p{Po}]/u.test(character))
    return undefined;
  const script = `block ${code >> 7}`;
  if (/\p{Lu}/u.test(character)) return { name: "capital", script, size: 34, share: 0.1 };
  return { name: "letter", script, size: /\p{Ll}/u.test(character) ? 34 : 56, share: 0.65 };
}

/** The cheaper of two ways to store units as numbers: within their range, or as steps. */
function bitsAsNumbers(units: readonly number[]): number {
  const range = Math.max(...units) - Math.min(...units) + 1;
  const steps = units.slice(1).map((unit, at) => 1.5 + Math.log2(1 + 2 * Math.abs(unit - (units[at] ?? 0))));
  const bits = Math.min(units.length * Math.log2(range), 4 + steps.reduce((sum, each) => sum + each, 0));
  // Values that leap so far are as good as random.
  return ARRAY_HEADER_BITS + (bits > 11 * units.length ? 16 * units.length : bits);
}

interface Evidence {
  /** Saved against random bytes. A character counts once, so that a repeating pattern earns little. */
  readonly bits: number;
  /** Saved against an array of numbers. */
  readonly bitsOverNumbers: number;
  readonly length: number;
}

function evidenceOf(units: readonly number[]): Evidence {
  // The last character may be cut short.
  const text = String.fromCharCode(...units).replace(/[\ud800-\udbff]$/, "");
  const kinds = new Map<string, Kind | undefined>();
  const scripts = new Set<string>();
  let previous: Kind | undefined;
  let [total, savedOnce] = [0, 0];
  for (const character of text) {
    const isNew = !kinds.has(character);
    if (isNew) kinds.set(character, kindOf(character));
    const kind = kinds.get(character);
    let bits = ODDITY_BITS * character.length;
    if (kind) {
      const goesOn = kind.name === previous?.name && kind.script === previous.script && kind.name !== "rare";
      const isNewScript = kind.script !== undefined && !scripts.has(kind.script);
      const scriptBits = (kind.script?.startsWith("block") ? 4 : 1) + 3 * scripts.size;
      bits = Math.log2(kind.size / (goesOn ? 0.5 + kind.share / 2 : kind.share / (previous ? 2 : 1)));
      bits += bitsForFrequency(character);
      if (kind.name === "capital" && previous?.name === "letter") bits += 5;
      if (isNewScript) bits += scriptBits;
      if (kind.script) scripts.add(kind.script);
    }
    total += bits;
    if (isNew) savedOnce += 16 * character.length - bits;
    previous = kind;
  }
  const bits = Math.min(savedOnce, 16 * text.length - total);
  return { bits, bitsOverNumbers: bitsAsNumbers(units) - total, length: text.length };
}

/** Without the padding at either end and an odd last byte, and with one NUL for each run of them. */
function unitsOf(bytes: Uint8Array, isLittleEndian: boolean): number[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, Math.min(bytes.length, JUDGED_BYTES));
  const units: number[] = [];
  for (let at = 0; at + 2 <= view.byteLength; at += 2) {
    const unit = view.getUint16(at, isLittleEndian);
    if (unit !== 0 || (units.at(-1) ?? 0) !== 0) units.push(unit);
  }
  while (units.at(-1) === 0 || units.at(-1) === 0xffff) units.pop();
  return units;
}

/** Text in one byte a letter has no controls, and as UTF-16 it can pass for ideographs or kana. */
function isCleanUtf8(bytes: Uint8Array): boolean {
  const text = new TextDecoder().decode(bytes.subarray(0, JUDGED_BYTES), { stream: bytes.length >= JUDGED_BYTES });
  return !/[^\P{Cc}\t\n\r]|\ufffd/u.test(text.replace(/\0{2,64}$/, ""));
}

/** The likelier byte order, if the start of a file may be UTF-16 at all. */
export function guessUtf16(start: Uint8Array): Utf16Guess | undefined {
  const units = unitsOf(start, true);
  // Wider numbers, UTF-32 among them, have a NUL in every few units. So has a table of short names.
  const nulShare = units.filter((unit) => unit === 0).length / units.length;
  if (nulShare > 1 / 3) return undefined;
  const [little, big] = [evidenceOf(units), evidenceOf(unitsOf(start, false))];
  const id = big.bits > little.bits ? "utf16be" : "utf16le";
  const { bits, bitsOverNumbers, length } = id === "utf16be" ? big : little;
  if (length === 0 || bits <= 0) return undefined;
  if (nulShare > 1 / 6) return bits >= SURE_BITS && bitsOverNumbers > 0 ? { id, confidence: "likely" } : undefined;
  const isShort = length <= 16;
  const isOneOrder = Math.abs(big.bits - little.bits) >= LIKELY_BITS;
  if (!isCleanUtf8(start)) {
    if (length >= SHORTEST_SURE && bits >= SURE_BITS && bitsOverNumbers >= 8 + length / 8 && isOneOrder)
      return { id, confidence: "sure" };
    if (bits >= LIKELY_BITS && bitsOverNumbers >= 2 + length / 8) return { id, confidence: "likely" };
  }
  return (isShort ? bits >= length : bits >= SURE_BITS && bitsOverNumbers > -length)
    ? { id, confidence: "possible" }
    : undefined;
}
