import { encodingLabel } from "./catalog";
import { findDeclaration, type Declaration } from "./declaration";
import type { Encoding } from "./encoding";
import { encodingOf, loadEncoding } from "./encodings";
import { markedEncoding } from "./mark";
import { guessUtf16, type Utf16Guess } from "./utf16";

/** Detection looks at this much of the start of a file. */
export const SAMPLE_BYTES = 256 * 1024;
const MAX_RUNNERS_UP = 4;
const FEW_ACCENTS = 4;
/** Fewer UTF-16 units than this can be all letters by chance. */
const SHORTEST_PROSE = 24;

export interface Detection {
  readonly id: string;
  readonly basis: "mark" | "declaration" | "structure" | "statistics" | "not text";
  /** A sentence, without its full stop. */
  readonly reason: string;
  /** Other encodings that fit and would give different text, the likelier first. */
  readonly runnersUp: readonly string[];
  /** Set when the file declares an encoding that its bytes contradict. */
  readonly warning?: string;
}

interface Sample {
  readonly bytes: Uint8Array;
  /** The file goes on, so a character cut short at the end is no fault. */
  readonly isPart: boolean;
}

function firstFault(encoding: Encoding, { bytes, isPart }: Sample): number | undefined {
  const { invalidAt } = encoding.decode(bytes);
  return isPart && invalidAt !== undefined && invalidAt > bytes.length - 6 ? undefined : invalidAt;
}

const count = (text: string, pattern: RegExp) => text.length - text.replace(pattern, "").length;
const found = (id: string, basis: Detection["basis"], reason: string): Detection => ({
  id,
  basis,
  reason,
  runnersUp: [],
});

/** Zero bytes are rare in text, except as the upper bytes of wide code units. */
function byWideUnits(sample: Sample, ids: readonly string[]): Detection | undefined {
  if (!sample.bytes.includes(0)) return undefined;
  for (const id of ids) {
    const encoding = encodingOf(id);
    if (firstFault(encoding, sample) !== undefined) continue;
    const { text } = encoding.decode(sample.bytes);
    const mostlyPlain = encoding.unitBytes === 4 || count(text, /[\t\n\r -\xff]/g) * 2 > text.length;
    const oddities = count(text, /[^\P{C}\s\p{Cf}]/gu);
    const isCleanProse = oddities === 0 && text.length > SHORTEST_PROSE && /[\n ]/.test(text);
    if (mostlyPlain ? oddities * 20 <= text.length : isCleanProse) {
      return found(id, "structure", `The zero bytes fall where ${encoding.label} has them`);
    }
  }
  return undefined;
}

const bothOrders = ({ id }: Utf16Guess) => [id, id === "utf16le" ? "utf16be" : "utf16le"];

function doubtfulUtf16(guess: Utf16Guess): Detection {
  const reason = "Its pairs of bytes spell text, but too little to be sure";
  return { id: guess.id, basis: "statistics", reason, runnersUp: bothOrders(guess).slice(1) };
}

function byWideText(sample: Sample, guess: Utf16Guess | undefined): Detection | undefined {
  const utf32 = byWideUnits(sample, ["utf32le", "utf32be"]);
  if (utf32) return utf32;
  if (guess?.confidence === "sure") return found(guess.id, "structure", "Its pairs of bytes spell text in that order");
  const byZeros = byWideUnits(sample, guess ? bothOrders(guess) : ["utf16le", "utf16be"]);
  if (byZeros || guess?.confidence !== "likely") return byZeros;
  return doubtfulUtf16(guess);
}

function byUtf8Shape(sample: Sample): Detection | undefined {
  const { text } = encodingOf("utf8").decode(sample.bytes);
  const beyondAscii = count(text, /[^\0-\x7f]/g);
  const isValid = firstFault(encodingOf("utf8"), sample) === undefined;
  if (isValid && beyondAscii === 0 && /\p{Cc}(?<!\s)\$[@B]/u.test(text)) {
    return found("iso2022jp", "structure", "It has the escape sequences of ISO-2022-JP");
  }
  if (count(text, /[^\P{Cc}\s]/gu) * 10 > text.length) return undefined;
  if (isValid) {
    const reason = beyondAscii > 0 ? "Every multi-byte sequence is valid UTF-8" : "It is plain ASCII, a part of UTF-8";
    return found("utf8", "structure", reason);
  }
  const mostlyValid = count(text, /\ufffd/g) * 4 <= beyondAscii;
  return mostlyValid ? found("utf8", "structure", "Most multi-byte sequences are valid UTF-8") : undefined;
}

/** A few accents amid ASCII are too little for statistics, and Windows-1252 is by far the commonest source of them. */
async function hasFewWesternLetters({ bytes }: Sample): Promise<boolean> {
  const beyondAscii = bytes.filter((byte) => byte > 0x7f).length;
  if (beyondAscii === 0 || beyondAscii > FEW_ACCENTS) return false;
  const { text } = (await loadEncoding("cp1252")).decode(bytes);
  return /[a-z]/i.test(text) && !/[^\s -~À-ÏÑ-ÖØ-Üß-ïñ-öø-üœ€£©®°«»‘’“”–—…]|[^\0-\x7f]{3}/.test(text);
}

async function byStatistics(sample: Sample): Promise<Detection> {
  const { guessEncodings } = await import("./statistics");
  const readings = new Map<string, { id: string; language: string | undefined }>();
  const isWestern = await hasFewWesternLetters(sample);
  const prior = isWestern ? [{ id: "cp1252", language: undefined }] : [];
  for (const guess of [...prior, ...guessEncodings(sample.bytes)]) {
    const encoding = await loadEncoding(guess.id);
    const { text } = encoding.decode(sample.bytes);
    if (firstFault(encoding, sample) === undefined && !readings.has(text)) readings.set(text, guess);
    if (readings.size > MAX_RUNNERS_UP) break;
  }
  const [best, ...others] = readings.values();
  if (!best) return found("utf8", "not text", "These bytes do not look like text in any encoding");
  const reason = isWestern
    ? "Its few bytes beyond ASCII are Western letters or signs"
    : `Its letters and their pairs look like ${best.language ?? "text"} in ${encodingLabel(best.id)}`;
  return { id: best.id, basis: "statistics", reason, runnersUp: others.map(({ id }) => id) };
}

const byContent = async (sample: Sample) => byUtf8Shape(sample) ?? (await byStatistics(sample));
const declares = ({ line, name }: Declaration) => `Line ${line} declares ${name}`;

/** For encodings whose bytes say more than any declaration can. */
function overrulingDeclaration(detection: Detection, { bytes }: Sample): Detection {
  const declaration = findDeclaration(bytes, detection.id === "gb18030" ? "latin1" : detection.id);
  if (!declaration || (declaration.id !== undefined && detection.id.startsWith(declaration.id))) return detection;
  return { ...detection, warning: `${declares(declaration)}, but the file is ${encodingLabel(detection.id)}` };
}

async function byDeclaration(declaration: Declaration, sample: Sample): Promise<Detection> {
  const contradicted = async (cause: string) => ({
    ...(await byContent(sample)),
    warning: `${declares(declaration)}, ${cause}`,
  });
  if (declaration.id === undefined) return contradicted("which is not a known encoding");
  const encoding = await loadEncoding(declaration.id);
  if (encoding.unitBytes > 1) return contradicted("but is itself written with one byte a letter");
  const fault = firstFault(encoding, sample);
  if (fault !== undefined) return contradicted(`but the bytes at offset ${fault} are not valid ${encoding.label}`);

  const declared = found(encoding.id, "declaration", `${declares(declaration)}, in the ${declaration.style} style`);
  const looksUtf8 = sample.bytes.some((byte) => byte > 0x7f) && firstFault(encodingOf("utf8"), sample) === undefined;
  if (encoding.id === "utf8" || !looksUtf8) return declared;
  return { ...declared, runnersUp: ["utf8"], warning: `${declares(declaration)}, but the bytes look like UTF-8` };
}

/**
 * Goes by a byte-order mark, then a declaration, then the bytes themselves. `start` is the whole file, or at least
 * `SAMPLE_BYTES` of it.
 */
export async function detectEncoding(start: Uint8Array): Promise<Detection> {
  const sample = { bytes: start.subarray(0, SAMPLE_BYTES), isPart: start.length >= SAMPLE_BYTES };
  const marked = markedEncoding(start);
  const guess = marked ? undefined : guessUtf16(start);
  const certain = marked ? found(marked, "mark", "It starts with that byte-order mark") : byWideText(sample, guess);
  if (certain) return overrulingDeclaration(certain, sample);
  const declaration = findDeclaration(start);
  if (declaration) return byDeclaration(declaration, sample);
  const detection = await byContent(sample);
  if (!guess) return detection;
  if (detection.id.startsWith("utf16")) return doubtfulUtf16(guess);
  return { ...detection, runnersUp: [...new Set([...bothOrders(guess), ...detection.runnersUp])] };
}
