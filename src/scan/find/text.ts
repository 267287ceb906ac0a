import { hexOffset } from "../../bytes/hex";
import type { Endian } from "../../bytes/order";
import type { Encoding } from "../../text/encoding";
import { encodingOf, loadEncoding, resolveEncoding } from "../../text/encodings";
import { ScanError } from "../input";
import { LEAD_BYTES, type Window } from "../tape";
import { narrowScore, tieBreak, wideRun, wideScore } from "../wide";
import { patternMatcher, type Pattern } from "./pattern";
import { fieldsOver, type Rewrite, type Search, type TextField, type TextQuery, type TypedField } from "./query";

/** The encodings searched when the one chosen leaves the byte order open. */
const FAMILIES = new Map([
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

/** The text in one encoding. An accented letter may be stored as one character or as two. */
interface Form {
  readonly encoding: Encoding;
  readonly spellings: readonly Spelling[];
}

function formOf({ text, ignoreCase = false }: TextQuery, encoding: Encoding): Form {
  const normals = [...new Set([text, text.normalize("NFC"), text.normalize("NFD")])];
  const spellings = normals.map((normal) => spell(normal, encoding, ignoreCase));
  return { encoding, spellings: spellings.filter((spelling) => spelling !== undefined) };
}

/** The text as it stands at an index of a window. */
interface Reading {
  readonly encoding: Encoding;
  readonly at: number;
  readonly length: number;
}

/** In encodings such as Shift-JIS, the second byte of a character may be a letter by itself. */
function startsCharacter(encoding: Encoding, bytes: Uint8Array, at: number): boolean {
  if (!encoding.startsAfresh) return true;
  let start = at;
  while (start > 0 && at - start < LEAD_BYTES && !encoding.startsAfresh(bytes, start)) start--;
  if (at - start === LEAD_BYTES) return true;
  const read = encoding.reader();
  while (start < at) start += read(bytes, start).byteLength;
  return start === at;
}

function readingAt({ encoding, spellings }: Form, bytes: Uint8Array, at: number): Reading | undefined {
  const length = spellings.reduce((found, spelling) => found || measure(spelling, bytes, at), 0);
  return length > 0 && startsCharacter(encoding, bytes, at) ? { encoding, at, length } : undefined;
}

const WIDE_ORDERS = new Map<string, Endian>([
  ["utf16le", "little"],
  ["utf16be", "big"],
]);

/** Where the low byte of a code unit is. */
const lowByteOf = ({ id, unitBytes }: Encoding) => (unitBytes > 1 && id.endsWith("be") ? unitBytes - 1 : 0);

/** The readings, in other encodings, of the same bytes: `C` is also the start of `C\0` and the end of `\0C`. */
function rivalsOf({ encoding, at }: Reading, forms: readonly Form[], bytes: Uint8Array): Reading[] {
  return forms
    .filter((form) => form.encoding !== encoding && form.encoding.unitBytes <= 2)
    .flatMap((form) => readingAt(form, bytes, at + lowByteOf(encoding) - lowByteOf(form.encoding)) ?? []);
}

function scoreOf({ encoding, at, length }: Reading, { bytes, start }: Window, inForce: Endian | undefined): number {
  const endian = WIDE_ORDERS.get(encoding.id);
  if (!endian) return narrowScore(bytes, at);
  const run = wideRun(bytes, { from: at, to: at + length }, endian);
  return wideScore(bytes, run, endian) + tieBreak(start + at, endian, inForce);
}

/** Of the readings of the same bytes, only the likeliest is a hit. */
function patternsOf(form: Form, forms: readonly Form[], { endian, unitShift }: TextQuery): Pattern[] {
  const { encoding } = form;
  return form.spellings.map((spelling) => ({
    ...commonBits(spelling),
    form: encoding.id,
    reach: spelling.reduce((sum, options) => sum + Math.max(...options.map((option) => option.length)), 0),
    confirm(window, at) {
      if (unitShift !== undefined && (window.start + at - unitShift) % encoding.unitBytes !== 0) return 0;
      const reading = { encoding, at, length: measure(spelling, window.bytes, at) };
      if (reading.length === 0 || !startsCharacter(encoding, window.bytes, at)) return 0;
      const rivals = rivalsOf(reading, forms, window.bytes);
      const score = rivals.length > 0 ? scoreOf(reading, window, endian) : 0;
      return rivals.some((rival) => scoreOf(rival, window, endian) > score) ? 0 : reading.length;
    },
  }));
}

function encode(text: string, encoding: Encoding): Uint8Array {
  const result = encoding.encode(text);
  if (result.kind === "bytes") return result.bytes;
  throw new ScanError(`${encoding.label} has no ${result.characters.map((each) => JSON.stringify(each)).join(", ")}.`);
}

/** Whether the two orders of UTF-16 leave the same bytes, as they do where the text keeps to one alphabet. */
function writesAlike(little: Reading, big: Reading, replacement: string, bytes: Uint8Array): boolean {
  const asLittle = [bytes[big.at], ...encode(replacement, little.encoding)];
  const asBig = [...encode(replacement, big.encoding), bytes[big.at + big.length]];
  return asLittle.every((byte, index) => byte === asBig[index]);
}

/** The text at a hit in a field's own encoding, if it lies on the field's characters and wholly inside it. */
function readingInField(hit: Reading, form: Form, { content }: TextField, window: Window): Reading | undefined {
  const { encoding } = form;
  const at = hit.at + lowByteOf(hit.encoding) - lowByteOf(encoding);
  const [from, reading] = [window.start + at, readingAt(form, window.bytes, at)];
  const isInside = reading && from >= content.from && from + reading.length <= content.to;
  return isInside && (from - content.from) % encoding.unitBytes === 0 ? reading : undefined;
}

async function textRewrite(
  query: TextQuery,
  forms: readonly Form[],
  replacement: string,
  typed: readonly TypedField[],
): Promise<Rewrite> {
  const fields = typed.filter(({ type }) => type.kind === "text");
  const ids = new Set(fields.flatMap(({ type }) => (type.kind === "text" ? [type.encoding] : [])));
  const encodings = await Promise.all([...ids].map(loadEncoding));
  const fieldForms = new Map(encodings.map((encoding) => [encoding.id, formOf(query, encoding)]));

  /** The bytes suggest one order. It is written unasked only if it is the one in force, or if the order cannot matter. */
  function refuseDoubt(hit: Reading, { bytes, start }: Window): void {
    const endian = WIDE_ORDERS.get(hit.encoding.id);
    const twin = rivalsOf(hit, forms, bytes).find(({ encoding }) => WIDE_ORDERS.has(encoding.id));
    if (!endian || !twin || endian === (query.endian ?? "little")) return;
    if (endian === "little" ? writesAlike(hit, twin, replacement, bytes) : writesAlike(twin, hit, replacement, bytes))
      return;
    throw new ScanError(
      `The hit at ${hexOffset(start + hit.at)} may be ${hit.encoding.label} or ${twin.encoding.label}. ` +
        "Nothing was changed. Choose the encoding to search.",
    );
  }

  return ({ bitFrom, bitTo, forms: [id = "utf8"] }, window) => {
    const [from, to] = [bitFrom / 8, bitTo / 8];
    const hit = { encoding: encodingOf(id), at: from - window.start, length: to - from };
    const over = fieldsOver(fields, { from, to });
    const rewritten = ({ encoding, at, length }: Reading, field?: TypedField) => ({
      bitFrom: (window.start + at) * 8,
      bitTo: (window.start + at + length) * 8,
      write: () => encode(replacement, encoding),
      form: encoding.label,
      field,
    });
    for (const field of over) {
      const form = field.type.kind === "text" && fieldForms.get(field.type.encoding);
      const reading = form && field.type.kind === "text" && readingInField(hit, form, field.type, window);
      if (reading) return rewritten(reading, field);
    }
    if (over.length > 0) return undefined;
    refuseDoubt(hit, window);
    return rewritten(hit);
  };
}

export async function textSearch(query: TextQuery): Promise<Search> {
  const { text, encoding: name, narrow = "utf8" } = query;
  if (!text) throw new ScanError("Give the text to find.");
  const id = name === undefined ? undefined : resolveEncoding(name);
  if (name !== undefined && id === undefined) throw new ScanError(`"${name}" is no known encoding.`);
  const ids = id === undefined ? ["utf16le", "utf16be", narrow] : (FAMILIES.get(id) ?? [id]);
  const encodings = await Promise.all(ids.map(loadEncoding));
  const forms = encodings.map((encoding) => formOf(query, encoding));
  const patterns = forms.flatMap((form) => patternsOf(form, forms, query));
  if (patterns.length === 0) for (const encoding of encodings) encode(text, encoding);
  return {
    matcher: (windowBytes) => patternMatcher(patterns, windowBytes),
    rewrite: (replacement, { fields }) => textRewrite(query, forms, replacement, fields),
  };
}
