import type { Encoding } from "./encoding";
import { encodingOf, loadEncoding } from "./encodings";

interface Repaired {
  readonly text: string;
  /** The index in that text of each place that still looks garbled, as where the wrong reading lost a byte. */
  readonly remains: readonly number[];
}

/** Text that was decoded with the wrong encoding and saved again. */
export interface Garbling {
  /** Such as "UTF-8 read as Windows-1252, twice". */
  readonly chain: string;
  /** Undoes it. Parts of the text that are not garbled this way stay as they are. */
  repair(text: string): Repaired;
}

/** What UTF-8 is commonly misread as, the likelier first. */
const MISREADINGS = [
  "cp1252",
  "latin1",
  "cp1251",
  "cp1250",
  "macroman",
  "cp437",
  "cp850",
  "cp866",
  "koi8r",
  "iso885915",
];
const TIMES = ["", ", twice", ", three times"];
/** The encodings, of other scripts than Latin, that are commonly misread as Western ones. */
const OTHER_SCRIPTS = ["cp1251", "koi8r", "cp866", "cp1253", "iso88597", "cp1255", "cp1256", "cp874"];
const EAST_ASIAN = ["shiftjis", "cp932", "eucjp", "gb18030", "big5", "euckr"];
/** Statistics say little about less text than this. */
const TELLING_LENGTH = 40;

const MAX_GUESSED_LENGTH = 16_000;
/** So many valid sequences of UTF-8 in a row are no accident. */
const TELLING_SEQUENCES = 4;
/** No Western word has so many accented letters in a row. */
const TELLING_ACCENTS = 4;

/** Real text hardly ever has these pairs, so one is proof even amid text that is right. */
const TELLTALE = /[ÃÂ][^\0-\x7f]|â[€\x80]|ðŸ|ï»¿/;
/** What is left of a sequence whose last byte was lost, or became a space. */
const WRECKAGE = /\ufffd|[\x80-\x9f]|â€|ðŸ|\p{Ll}[ÃÂ](?!\p{L})|(?<!\p{L})Ã[ ?]|[ÃÂÐÑРС]\?(?=\p{L})|[À-ÖØ-öø-ÿ]{4,}/gu;
const IMPLAUSIBLE = /[\p{Cn}\p{Co}\u0700-\u08ff]/u;
/** What may follow the last letter of a word. */
const CLOSERS = "\u00a0»«”“’‘›‹…–—®™°²³¹·•†";
/** Letters, perhaps with punctuation around them. */
const PROSE = new RegExp(`^[«»“”‘’–—…\\u00a0]?\\p{L}+[${CLOSERS}]*$`, "u");
/** The characters that a lone garbled sequence most often stands for. */
const EVERYDAY = /^[\xa0-\xffĀ-ěğİıŁ-ňŐ-ťŮ-űŹ-žȘ-țẠ-ỹΑ-ωЁА-яёєіїґ\u2000-\u2bff\ufeff\u{1f000}-\u{1faff}]$/u;
const OPENERS = new Map(Object.entries({ "»": "«", "›": "‹", "”": "“", "“": "„" }));
const CROWDING = new RegExp(`[^\\0-\\x7f${CLOSERS}„]`);
const CONTEXT_LENGTH = 80;

const nonAsciiCount = (text: string) => text.replace(/[\0-\x7f]+/g, "").length;

/** The bytes that `wrong` read as this text. Windows reads a byte that its page leaves out as the C1 control. */
function bytesBehind(text: string, wrong: Encoding): Uint8Array | undefined {
  const encoded = wrong.encode(text);
  if (encoded.kind === "bytes") return encoded.bytes;
  const bytes: number[] = [];
  for (const character of text) {
    const code = character.charCodeAt(0);
    const one = wrong.encode(character);
    if (one.kind === "bytes") bytes.push(...one.bytes);
    else if (code < 0xa0 && wrong.decode(Uint8Array.of(code)).invalidAt === 0) bytes.push(code);
    else return undefined;
  }
  return Uint8Array.from(bytes);
}

/** Matches what `wrong` shows for one or more sequences that have the shape of UTF-8. */
function sequencesIn(wrong: Encoding): RegExp {
  const characters = (first: number, last: number) => {
    const codes = Array.from({ length: last - first + 1 }, (_, index) => {
      const { text, invalidAt } = wrong.decode(Uint8Array.of(first + index));
      return invalidAt === undefined ? text.charCodeAt(0) : first + index;
    });
    return `[${codes.map((code) => `\\u{${code.toString(16)}}`).join("")}]`;
  };
  const rest = characters(0x80, 0xbf);
  const one = `${characters(0xc2, 0xdf)}${rest}|${characters(0xe0, 0xef)}${rest}{2}|${characters(0xf0, 0xf4)}${rest}{3}`;
  return new RegExp(`(?:${one}){1,1000}`, "gu");
}

/** Characters whose bytes are valid UTF-8, what those bytes mean, and the text on either side. */
interface Suspect {
  readonly seen: string;
  readonly meant: string;
  readonly before: string;
  readonly after: string;
}

/** Whether a quotation mark in the sequence closes a quotation that nothing else does. */
function closesQuotation({ seen, before, after }: Suspect): boolean {
  return [...OPENERS].some(([closer, opener]) => {
    if (!seen.includes(closer)) return false;
    const opened = before.lastIndexOf(opener);
    const isOpen = opened > before.lastIndexOf(closer) && !/[Â-ÅÐÑ]/.test(before[opened - 1] ?? "");
    const isClosedLater = new RegExp(`^[^${opener}]*${closer}(?!\\p{L})`, "u").test(after);
    return isOpen && !isClosedLater;
  });
}

/** Whether a lone sequence makes better sense as it stands, like the end of `«IRMÃ»`, which is also the bytes of `û`. */
function isRightAsItIs(suspect: Suspect, sequences: RegExp): boolean {
  const { seen, meant, before, after } = suspect;
  if (seen.startsWith("Â") && seen.length === 2) return closesQuotation(suspect);
  if (!PROSE.test(seen) || /\p{Ll}\p{Lu}/u.test(before.slice(-1) + seen)) return false;
  const goesOn = /^\p{L}/u.test(after) && !/[\u00a0’–—]$/.test(seen);
  if (!EVERYDAY.test(meant)) return !(goesOn && /^\p{L}/u.test(seen) && /^\p{sc=Latin}/u.test(meant));
  const touchesLatin = /(?<!\d ?)[a-z]$/i.test(before) || /^[a-z]/i.test(after);
  if (touchesLatin && /^[Ё-ґ]/.test(meant)) return true;
  if (goesOn || /\p{L}$/u.test(seen)) return false;
  if (closesQuotation(suspect)) return true;
  if (!/\p{Lu}{2}$/u.test(before)) return false;
  // After capitals, a capital is as likely as the letter and the sign. Accents nearby that are right tip the balance.
  return !/^\p{Lu}/u.test(meant) || /[À-ÿ]/.test((before + after).replace(sequences, "").slice(2, -2));
}

function isDrawing({ seen, meant, before, after }: Suspect): boolean {
  const touchesLatin = /[a-z]$/i.test(before) || /^[a-z]/i.test(after);
  return /^[\u2500-\u259f]+$/.test(seen) && !touchesLatin && !/^[А-я]+$/.test(meant);
}

/** In Cyrillic and other pages whose upper half is letters, valid sequences turn up inside words by chance. */
function cutsWord({ seen, before, after }: Suspect): boolean {
  return /[^\P{L}\p{sc=Latin}\p{sc=Common}]{2}/u.test(
    `${before.slice(-1)}${seen[0]} ${seen.slice(-1)}${after.slice(0, 1)}`,
  );
}

/** Whether all else on the line that is beyond ASCII is garbled, and the sequence is not the last letter of a Latin word. */
function isAmidGarbling({ seen, meant, before, after }: Suspect, sequences: RegExp): boolean {
  if (/^[a-z]\p{sc=Latin}/iu.test(before.slice(-1) + seen) || /^[\u0180-\u02ff]/.test(meant)) return false;
  const line = `${before.slice(before.lastIndexOf("\n") + 1)} ${after.split("\n", 1).join()}`;
  // The context may begin and end in the middle of a sequence.
  const rest = line.replace(sequences, "").slice(before.includes("\n") || before.length < CONTEXT_LENGTH ? 0 : 3);
  const whole = after.includes("\n") || after.length < CONTEXT_LENGTH ? rest : rest.slice(0, -3);
  return nonAsciiCount(line) > 0 && nonAsciiCount(whole) === 0;
}

interface Undone {
  readonly text: string;
  /** Whether so much was garbled, or so plainly, that chance is ruled out. */
  readonly isProven: boolean;
}

function undoUtf8Once(text: string, wrong: Encoding): Undone {
  let isPlain = false;
  // In another encoding's garbage, valid sequences turn up by chance, between other characters beyond ASCII.
  let [apartLength, crowdedLength] = [0, 0];
  const sequences = sequencesIn(wrong);
  const isWestern = wrong.decode(Uint8Array.of(0xc3)).text === "Ã";
  const repaired = text.replace(sequences, (seen: string, at: number) => {
    const bytes = bytesBehind(seen, wrong);
    const decoded = bytes && encodingOf("utf8").decode(bytes);
    if (!decoded || decoded.invalidAt !== undefined || IMPLAUSIBLE.test(decoded.text)) return seen;
    const meant = decoded.text;
    const count = [...meant].length;
    const isLong = count >= TELLING_SEQUENCES;
    const end = at + seen.length;
    const before = text.slice(Math.max(0, at - CONTEXT_LENGTH), at);
    const suspect = { seen, meant, before, after: text.slice(end, end + CONTEXT_LENGTH) };
    const isChance = cutsWord(suspect) || (count === 1 && isRightAsItIs(suspect, sequences));
    if ((isDrawing(suspect) || (isChance && !isLong)) && !isAmidGarbling(suspect, sequences)) return seen;
    if (CROWDING.test(before.slice(-1) + suspect.after.slice(0, 1))) crowdedLength += seen.length;
    else apartLength += seen.length;
    isPlain ||= isLong || (isWestern && TELLTALE.test(seen)) || (/^[à-ÿ]+$/.test(meant) && /[a-z]$/.test(before));
    return meant;
  });
  const isMost = apartLength + crowdedLength > 0 && (apartLength + crowdedLength) * 2 > nonAsciiCount(text);
  return { text: repaired, isProven: isMost || (isPlain && apartLength > crowdedLength) };
}

/** Undoes each round of garbling that the text gives proof of. */
function undoUtf8(text: string, wrong: Encoding): { readonly text: string; readonly times: number } {
  let [rest, times] = [text, 0];
  for (; times < TIMES.length; times++) {
    const undone = undoUtf8Once(rest, wrong);
    if (!undone.isProven) break;
    rest = undone.text;
  }
  return { text: rest, times };
}

function withRemains(text: string): Repaired {
  return { text, remains: Array.from(text.matchAll(WRECKAGE), ({ index }) => index) };
}

function misreadUtf8(text: string, wrong: Encoding): Garbling | undefined {
  const { times } = undoUtf8(text, wrong);
  if (times === 0) return undefined;
  return {
    chain: `UTF-8 read as ${wrong.label}${TIMES[times - 1]}`,
    repair: (whole) => withRemains(undoUtf8(undoUtf8Once(whole, wrong).text, wrong).text),
  };
}

/** The characters of Latin-1 and Windows-1252 beyond ASCII. */
const WESTERN = "\\x80-\\xffŒœŠšŸŽžƒˆ˜–—‘’‚“”„†‡•…‰‹›€™";
/** In East Asian encodings, a character's later bytes may be digits or signs of ASCII. */
const WORDS = { alphabet: `[A-Za-z${WESTERN}]+`, eastAsian: `[0-9@-~${WESTERN}]+` };
const ACCENT = /[À-ÖØ-öø-ÿŒœŠšŸŽž]/g;
const SIGN = new RegExp(`[${CLOSERS}„‚¿¡€£©§ºª]`, "g");

type WordKind = "ascii" | "western" | "garbled" | "either";

/** Western words have an accent here and there. Words of nothing else are another script in disguise. */
function kindOfWord(word: string): WordKind {
  if (nonAsciiCount(word) === 0) return "ascii";
  const core = word.replace(SIGN, "");
  if (!/[a-z]/i.test(word) || nonAsciiCount(core) === 0) return nonAsciiCount(core) > 2 ? "garbled" : "either";
  const longest = (core.match(/[^\0-\x7f]+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const isOdd = nonAsciiCount(core.replace(ACCENT, "")) > 0 || /[a-z\d]·?[À-Þ]/.test(word);
  return isOdd || longest >= TELLING_ACCENTS ? "garbled" : "western";
}

interface Neighbour {
  readonly kind: WordKind;
  /** In words. */
  readonly distance: number;
}

/** For each word, the nearest one up to it that is surely Western or surely garbled. */
function lastSure(kinds: readonly WordKind[]): Neighbour[] {
  let last: Neighbour = { kind: "either", distance: Infinity };
  return kinds.map((kind) => {
    last = kind === "western" || kind === "garbled" ? { kind, distance: 0 } : { ...last, distance: last.distance + 1 };
    return last;
  });
}

/** Changes the garbled words. One that may be either, such as `à`, goes with the nearest sure one: on its line, if there is one. */
function mapGarbledWords(text: string, words: string, change: (word: string) => string): string {
  const pattern = new RegExp(`${words}|\\n`, "g");
  const found = text.match(pattern) ?? [];
  const kinds = found.map(kindOfWord);
  const [behind, ahead] = [lastSure(kinds), lastSure(kinds.toReversed()).reverse()];
  const lines: number[] = [];
  for (const word of found) lines.push((lines.at(-1) ?? 0) + Number(word === "\n"));
  const isGarbled = (index: number) => {
    const [left, right] = [behind[index], ahead[index]];
    if (kinds[index] === "ascii" || !left || !right) return false;
    const cost = (distance: number, step: number) =>
      distance + (lines[index + step * distance] === lines[index] ? 0 : kinds.length);
    const [back, on] = [cost(left.distance, -1), cost(right.distance, 1)];
    const word = found[index] ?? "";
    const isLone = kinds[index] === "either" && nonAsciiCount(word) === 1 && !/[\x80-\x9f]/.test(word);
    if (isLone && (Math.min(back, on) >= kinds.length || !/[À-ÿ¹]/.test(word))) return false;
    const lead = back - on;
    if (Number.isNaN(lead)) return true;
    return (lead <= 0 && left.kind === "garbled") || (lead >= 0 && right.kind === "garbled");
  };
  const verdicts = kinds.map((_, index) => isGarbled(index)).values();
  return text.replace(pattern, (word) => (verdicts.next().value ? change(word) : word));
}

/** The garbled words, if they are most of what is beyond ASCII or if one leaves no doubt. */
function disguisedWords(text: string): string | undefined {
  const runs = text.match(new RegExp(`[${WESTERN}]{3,}`, "g")) ?? [];
  const lettersIn = (run: string) => new Set(run.match(/\p{L}/gu)).size;
  const inRuns = runs.join("");
  const isMost = inRuns.length * 2 > nonAsciiCount(text) && lettersIn(inRuns) > 1;
  if (!isMost && !runs.some((run) => lettersIn(run) > TELLING_ACCENTS)) return undefined;
  let words = "";
  mapGarbledWords(text, WORDS.eastAsian, (word) => {
    if (words.length < MAX_GUESSED_LENGTH) words += `${word} `;
    return word;
  });
  return words;
}

async function misreadScripts(text: string): Promise<Garbling[]> {
  const words = disguisedWords(text);
  if (!words) return [];
  const wrong = bytesBehind(words, encodingOf("latin1")) ? encodingOf("latin1") : await loadEncoding("cp1252");
  const bytes = bytesBehind(words, wrong);
  if (!bytes) return [];
  const { guessEncodings } = await import("./statistics");
  const guessed = guessEncodings(bytes).map(({ id }) => id);
  const cyrillic = (await loadEncoding("cp1251")).decode(bytes).text;
  const isRussianLike = !/[^\0-\x7fА-яЁё«»—–№]|[а-я][А-Я]/.test(cyrillic);
  const ids = isRussianLike && nonAsciiCount(words) < TELLING_LENGTH ? ["cp1251", ...guessed] : guessed;
  const found: Garbling[] = [];
  for (const id of ids.filter((each) => OTHER_SCRIPTS.includes(each) || EAST_ASIAN.includes(each))) {
    const right = await loadEncoding(id);
    if (right.decode(bytes).invalidAt !== undefined) continue;
    const repairWord = (word: string) => {
      const decoded = right.decode(bytesBehind(word, wrong) ?? Uint8Array.of());
      return decoded.text === "" || decoded.invalidAt !== undefined ? word : decoded.text;
    };
    const pattern = EAST_ASIAN.includes(id) ? WORDS.eastAsian : WORDS.alphabet;
    const repair = (whole: string) => withRemains(mapGarbledWords(whole, pattern, repairWord));
    found.push({ chain: `${right.label} read as ${wrong.label}`, repair });
  }
  return found;
}

const MAX_EXPLANATIONS = 3;

/** The ways a sample may have been garbled, the likelier first. No two repair it alike. */
export async function explainGarbling(sample: string): Promise<Garbling[]> {
  const text = sample.replace(/^\ufeff/, "");
  if (!/[^\0-\x7f]{2}/.test(text)) return [];
  const wrongs = await Promise.all(MISREADINGS.map(loadEncoding));
  const ofUtf8 = wrongs.flatMap((wrong) => misreadUtf8(text, wrong) ?? []);
  const byResult = new Map<string, Garbling>();
  for (const garbling of ofUtf8.length > 0 ? ofUtf8 : await misreadScripts(text)) {
    const repaired = garbling.repair(text).text;
    if (repaired !== text && !byResult.has(repaired)) byResult.set(repaired, garbling);
  }
  const ranked = [...byResult];
  // Each character of UTF-8 became several, so the repair that leaves the fewest has undone the most.
  if (ofUtf8.length > 0) ranked.sort(([a], [b]) => a.length - b.length);
  const shortest = ranked[0]?.[0].length;
  return ranked
    .filter(([repaired]) => ofUtf8.length === 0 || repaired.length === shortest)
    .slice(0, MAX_EXPLANATIONS)
    .map(([, garbling]) => garbling);
}
