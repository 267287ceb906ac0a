import type { Encoding } from "../../text/encoding";
import { encodingOf, loadEncoding, resolveEncoding } from "../../text/encodings";
import { ScanError } from "../input";
import type { Window } from "../tape";
import { patternMatcher, type Pattern } from "./pattern";
import type { Search } from "./query";

/** The encodings searched when none is chosen, or when the one chosen leaves the byte order open. */
const FAMILIES = new Map([
  [undefined, ["utf16le", "utf16be", "utf8"]],
  ["utf16", ["utf16le", "utf16be"]],
  ["utf32", ["utf32le", "utf32be"]],
]);

/** For each character, the bytes of each of its spellings. */
type Spelling = readonly (readonly Uint8Array[])[];

/** A character in each letter case that is also one character. */
export function caseVariants(character: string): string[] {
  const upper = character.toUpperCase();
  const variants = [character, upper, character.toLowerCase(), upper.toLowerCase(), ...(upper === "Σ" ? ["ς"] : [])];
  return [...new Set(variants)].filter((variant) => [...variant].length === 1);
}

function spell(text: string, encoding: Encoding, ignoreCase: boolean): Spelling | undefined {
  const spelling = (ignoreCase ? [...text].map(caseVariants) : [[text]]).map((variants) =>
    variants
      .map((variant) => encoding.encode(variant))
      .flatMap((result) => (result.kind === "bytes" ? [result.bytes] : [])),
  );
  return spelling.every((options) => options.length > 0) ? spelling : undefined;
}

function startsWith(bytes: Uint8Array, at: number, prefix: Uint8Array): boolean {
  for (let index = 0; index < prefix.length; index++) if (bytes[at + index] !== prefix[index]) return false;
  return true;
}

/** The length of the text if it is at `at`, else 0. */
function measure(spelling: Spelling, bytes: Uint8Array, at: number): number {
  let end = at;
  for (const options of spelling) {
    const option = options.find((candidate) => startsWith(bytes, end, candidate));
    if (!option) return 0;
    end += option.length;
  }
  return end - at;
}

/** The bits on which all spellings agree, as far as their lengths do. */
function commonBits(spelling: Spelling) {
  const bytes: number[] = [];
  const mask: number[] = [];
  for (const options of spelling) {
    const shortest = options.reduce((a, b) => (b.length < a.length ? b : a));
    shortest.forEach((byte, index) => {
      const agreed = options.reduce((bits, option) => bits & ~(byte ^ (option[index] ?? 0)), 0xff);
      bytes.push(byte & agreed);
      mask.push(agreed);
    });
    if (options.some((option) => option.length !== shortest.length)) break;
  }
  return { bytes: Uint8Array.from(bytes), mask: Uint8Array.from(mask) };
}

/**
 * UTF-16 text in one byte order mostly reads the same in the other, one byte along. Of two such twins only the one at
 * an even offset is a hit.
 */
function textPattern(form: string, spelling: Spelling, twin: Spelling | undefined): Pattern {
  const isShadow = ({ bytes, start }: Window, at: number) =>
    twin !== undefined && (start + at) % 2 === 1 && measure(twin, bytes, at - 1) + measure(twin, bytes, at + 1) > 0;
  return {
    ...commonBits(spelling),
    form,
    reach: spelling.reduce((sum, options) => sum + Math.max(...options.map((option) => option.length)), 1),
    confirm: (window, at) => (isShadow(window, at) ? 0 : measure(spelling, window.bytes, at)),
  };
}

function encode(text: string, encoding: Encoding): Uint8Array {
  const result = encoding.encode(text);
  if (result.kind === "bytes") return result.bytes;
  throw new ScanError(`${encoding.label} has no ${result.characters.map((each) => JSON.stringify(each)).join(", ")}.`);
}

export async function textSearch(text: string, encodingName?: string, ignoreCase = false): Promise<Search> {
  if (!text) throw new ScanError("Give the text to find.");
  const id = encodingName === undefined ? undefined : resolveEncoding(encodingName);
  if (encodingName !== undefined && id === undefined) throw new ScanError(`"${encodingName}" is no known encoding.`);
  const encodings = await Promise.all((FAMILIES.get(id) ?? [id ?? "utf8"]).map(loadEncoding));

  // An accented letter may be stored as one character or as two.
  const patterns = [...new Set([text, text.normalize("NFC"), text.normalize("NFD")])].flatMap((normal) => {
    const spellings = new Map(encodings.map((encoding) => [encoding.id, spell(normal, encoding, ignoreCase)]));
    return [...spellings].flatMap(([form, spelling]) => {
      const twin = { utf16le: "utf16be", utf16be: "utf16le" }[form];
      return spelling ? [textPattern(form, spelling, twin ? spellings.get(twin) : undefined)] : [];
    });
  });
  if (patterns.length === 0) for (const encoding of encodings) encode(text, encoding);

  return {
    matcher: (windowBytes) => patternMatcher(patterns, windowBytes),
    rewrite(replacement) {
      for (const encoding of encodings) encode(replacement, encoding);
      return ({ forms: [form = "utf8"] }) => encode(replacement, encodingOf(form));
    },
  };
}
