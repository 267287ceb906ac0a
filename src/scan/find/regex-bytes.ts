/**
 * Lets an engine for text search bytes. Each byte becomes one character, so that indexes are offsets. Bytes above 7F
 * go to a private-use block, where no letter case can make C4 match E4.
 */
import { RE2JS } from "re2js";
import { ScanError } from "../input";
import { caseVariants } from "./text";

const HIGH_BLOCK = 0xe000;
const MAX_CLASS_CHARACTERS = 2048;
const UNITS = Uint16Array.from({ length: 256 }, (_, byte) => (byte < 0x80 ? byte : HIGH_BLOCK + byte));
const utf16 = new TextDecoder("utf-16le");

export function subjectOf(bytes: Uint8Array): string {
  const units = new Uint16Array(bytes.length);
  for (let index = 0; index < bytes.length; index++) units[index] = UNITS[bytes[index] ?? 0] ?? 0;
  return utf16.decode(units);
}

export function bytesOf(subject: string): Uint8Array {
  return Uint8Array.from(subject, (character) => character.charCodeAt(0) & 0xff);
}

const ESCAPE = String.raw`\\x\{[0-9a-fA-F]+\}|\\x[0-9a-fA-F]{2}|\\[0-3][0-7]{2}|\\[^]`;
const CLASS_ITEM = String.raw`\[:\^?\w+:\]|${ESCAPE}|[^]`;
const TOKEN = new RegExp(String.raw`\\Q[^]*?(?:\\E|$)|\[\^?\]?(?:\[:\^?\w+:\]|\\[^]|[^\]\\])*\]|${ESCAPE}|[^]`, "gu");
const RANGE = new RegExp(`(${CLASS_ITEM})(?:-(${CLASS_ITEM}))?`, "gu");

/** The byte or the character beyond ASCII that a token stands for. */
function meaning(token: string): { byte?: number; character?: number } {
  if (/^\\[0-3][0-7]{2}$/.test(token)) return { byte: parseInt(token.slice(1), 8) };
  if (token.startsWith("\\x")) {
    const code = parseInt(token.replace(/[\\x{}]/g, ""), 16);
    return code > 0xff ? { character: code } : { byte: code };
  }
  const code = token.codePointAt(0) ?? 0;
  return code > 0x7f ? { character: code } : {};
}

const byteSource = (byte: number) => `\\x{${(UNITS[byte] ?? 0).toString(16)}}`;

/** The UTF-8 bytes of a character, in each letter case if that is ignored. */
function characterSources(code: number, ignoreCase: boolean): string[] {
  const character = String.fromCodePoint(code);
  return (ignoreCase ? caseVariants(character) : [character]).map((variant) =>
    Array.from(new TextEncoder().encode(variant), byteSource).join(""),
  );
}

/** A byte that is written as a number has no letter case. */
const caseless = (source: string) => `(?-i:${source})`;

/** Each byte that the items of a class match when letter case is ignored. */
function foldedBytes(items: string): string {
  const regex = RE2JS.compile(`[${items}]`, RE2JS.CASE_INSENSITIVE);
  return Array.from(UNITS, (unit, byte) => (regex.test(String.fromCharCode(unit)) ? byteSource(byte) : "")).join("");
}

/** `mayFold` is set where letter case is ignored, or a flag in the expression may say so. */
function translateClass(token: string, ignoreCase: boolean, mayFold: boolean): string {
  const isNegated = token.startsWith("[^");
  const characters: string[] = [];
  let bytes = "";
  const others = token.slice(isNegated ? 2 : 1, -1).replace(RANGE, (item, first: string, last: string = first) => {
    const [low, high] = [meaning(first), meaning(last)];
    if (high.character !== undefined) {
      if (isNegated || low.character === undefined || high.character - low.character > MAX_CLASS_CHARACTERS) {
        throw new ScanError(
          `${token} cannot be searched as bytes. A class with characters beyond ASCII cannot be negated, ` +
            `and a range of them must stay beyond ASCII and hold at most ${MAX_CLASS_CHARACTERS}.`,
        );
      }
      for (let code = low.character; code <= high.character; code++)
        characters.push(...characterSources(code, ignoreCase));
      return "";
    }
    // Taking items out of a class must not give those that remain another meaning.
    const start = /^[-^\]]$/.test(first) ? `\\${first}` : first;
    const safe = start + item.slice(first.length);
    if (low.byte === undefined && high.byte === undefined) return safe;
    if (high.byte === undefined || high.byte < 0x80) bytes += safe;
    else if (low.byte !== undefined && low.byte >= 0x80) bytes += `${byteSource(low.byte)}-${byteSource(high.byte)}`;
    else bytes += `${start}-\\x7f${byteSource(0x80)}-${byteSource(high.byte)}`;
    return "";
  });
  if (!isNegated)
    return `(?:${[...characters, bytes && caseless(`[${bytes}]`), others && `[${others}]`].filter(Boolean).join("|")})`;
  if (!bytes) return `[^${others}]`;
  return caseless(`[^${bytes}${mayFold && others ? foldedBytes(others) : others}]`);
}

/** Rewrites a valid expression for `subjectOf`: `\xFF` is that byte, and `é` is its bytes in UTF-8. */
export function translate(source: string, ignoreCase: boolean): string {
  const mayFold = ignoreCase || /\(\?[msU]*i/.test(source);
  return source.replace(TOKEN, (token) => {
    if (token.startsWith("\\Q")) return subjectOf(new TextEncoder().encode(token));
    if (token.startsWith("[") && token.length > 1) return translateClass(token, ignoreCase, mayFold);
    const { byte, character } = meaning(token);
    if (character !== undefined) return `(?:${characterSources(character, ignoreCase).join("|")})`;
    return byte === undefined ? token : caseless(byteSource(byte));
  });
}
