/** Values as the user gives them. */
import { parseDecimal } from "../../bytes/float";
import { fromHex } from "../../bytes/hex";
import { exact, parseInteger, type Integer } from "../../bytes/integer";
import type { Value } from "../../decode/node";
import { bytesValue } from "../../decode/stream";
import { float } from "../../decode/program/values";
import type { EnumDef, ScalarType } from "../../layout/model";
import { closest } from "../../layout/names";
import type { Bits } from "../change/patch";
import { EditRefused } from "../request";

export type Given =
  | { readonly kind: "typed"; readonly text: string }
  /** From a program, whose values have types of their own. */
  | { readonly kind: "native"; readonly value: number | bigint | boolean | Uint8Array }
  | { readonly kind: "value"; readonly value: Value }
  /** A whole field as it is already stored. */
  | { readonly kind: "stored"; readonly bits: Bits }
  | { readonly kind: "list"; readonly items: readonly (Given | undefined)[] }
  | { readonly kind: "record"; readonly members: ReadonlyMap<string, Given> };

const MAX_JSON_DEPTH = 1024;

function fromJson(json: unknown, path: string, depth: number): Given | undefined {
  if (depth > MAX_JSON_DEPTH)
    throw new EditRefused(path, `the JSON is nested past the limit of ${MAX_JSON_DEPTH} levels`);
  if (json === null) return undefined;
  if (Array.isArray(json)) return { kind: "list", items: json.map((item) => fromJson(item, path, depth + 1)) };
  if (typeof json !== "object") return { kind: "typed", text: String(json) };
  const members = new Map<string, Given>();
  for (const [name, member] of Object.entries(json)) {
    const given = fromJson(member, path, depth + 1);
    if (given) members.set(name, given);
  }
  return { kind: "record", members };
}

/** Strings, numbers, and the words that Python writes for floats that JSON lacks. */
const JSON_TOKENS = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*|NaN|-?Infinity/g;

function withLineAndColumn(message: string, text: string): string {
  return message.replace(/(?: in JSON)? at position (\d+).*/, (_, position) => {
    const lines = text.slice(0, Number(position)).split("\n");
    return ` at line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
  });
}

/** Numbers are kept as they are written, so that wide integers stay exact. `null` gives nothing. */
export function parseJson(text: string, path: string): Given | undefined {
  try {
    JSON.parse(text.replace(JSON_TOKENS, (token) => (/^-?[NI]/.test(token) ? "{}".padEnd(token.length) : token)));
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    throw new EditRefused(path, `not valid JSON: ${withLineAndColumn(message, text)}`);
  }
  const quoted = text.replace(JSON_TOKENS, (token) => (token[0] === '"' ? token : `"${token}"`));
  return fromJson(JSON.parse(quoted), path, 0);
}

function shorten(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

function integerFrom(text: string): Integer | undefined {
  const character = /^'(.)'$/su.exec(text.trim())?.[1];
  const decimal = parseDecimal(text);
  return parseInteger(text) ?? character?.codePointAt(0) ?? (Number.isSafeInteger(decimal) ? decimal : undefined);
}

/** A label in any letter case, a number, or several of these joined by `|`. */
function enumFrom(text: string, def: EnumDef, path: string): Integer {
  let all = 0n;
  for (const part of text.split("|")) {
    const word = part.trim().replace(/^\w+(\.|::)(?=\D)/, "");
    const member =
      def.members.find(({ label }) => label === word) ??
      def.members.find(({ label }) => label.toLowerCase() === word.toLowerCase());
    const value = member?.value ?? integerFrom(word);
    if (value === undefined) {
      const labels = def.members.map(({ label }) => label);
      const guess = closest(word, labels);
      const hint = guess
        ? `Did you mean ${guess}?`
        : `Use a number or one of ${labels.slice(0, 12).join(", ")}${labels.length > 12 ? ", …" : "."}`;
      throw new EditRefused(path, `${shorten(word)} is not a label of ${def.name}. ${hint}`);
    }
    all |= BigInt(value);
  }
  return exact(all);
}

const TRUTHS = new Map(
  ["false 0 no off", "true 1 yes on"].flatMap((words, truth) => words.split(" ").map((word) => [word, truth === 1])),
);

function parseTyped(text: string, type: ScalarType, path: string): Value {
  const or = <T>(value: T | undefined, wanted: string): T => {
    if (value === undefined) throw new EditRefused(path, `${shorten(text)} is not ${wanted}`);
    return value;
  };
  switch (type.kind) {
    case "int":
    case "varint":
    case "digits":
      if (type.kind !== "digits" && type.enum) return enumFrom(text, type.enum, path);
      return or(integerFrom(text), "an integer, such as 42, -7, 0x2A or 0b101");
    case "float":
      return float(Number(or(parseDecimal(text) ?? parseInteger(text), "a number, such as 2.5, -1e9, inf or nan")));
    case "bool":
      return or(TRUTHS.get(text.trim().toLowerCase()), "true or false");
    case "bytes":
      return bytesValue(or(fromHex(text), "bytes in hex, two digits each, such as 89 50 4E"));
    case "text":
      return text;
  }
}

function nativeValue(value: number | bigint | boolean | Uint8Array, type: ScalarType, path: string): Value {
  if (type.kind === "text") throw new EditRefused(path, "takes a string");
  if (value instanceof Uint8Array) {
    if (type.kind === "bytes") return bytesValue(value);
    throw new EditRefused(path, "takes one value, not bytes");
  }
  if (type.kind === "bytes") throw new EditRefused(path, "takes a Uint8Array");
  if (type.kind === "float") return float(Number(value));
  if (typeof value === "number" && Number.isInteger(value) && !Number.isSafeInteger(value))
    throw new EditRefused(path, `${value} is past 2^53, where a number is not exact. Give a bigint.`);
  return parseTyped(String(typeof value === "boolean" ? Number(value) : value), type, path);
}

/** For an array, a program's bytes are so many numbers. */
export function asElements(given: Given | undefined): Given | undefined {
  if (given?.kind !== "native" || !(given.value instanceof Uint8Array)) return given;
  return { kind: "list", items: Array.from(given.value, (value) => ({ kind: "native", value })) };
}

function byteFrom(item: Given | undefined): Integer | undefined {
  if (item?.kind === "native" && typeof item.value !== "object") return integerFrom(String(item.value));
  return item?.kind === "typed" ? integerFrom(item.text) : undefined;
}

export function scalarFrom(given: Given, type: ScalarType, path: string): Value {
  if (given.kind === "value") return given.value;
  if (given.kind === "typed") return parseTyped(given.text, type, path);
  if (given.kind === "native") return nativeValue(given.value, type, path);
  if (given.kind !== "list" || type.kind !== "bytes")
    throw new EditRefused(path, "takes one value, not a JSON object or array");
  const bytes = given.items.map(byteFrom);
  if (bytes.some((byte) => byte === undefined || byte < 0 || byte > 255))
    throw new EditRefused(path, "bytes are 0 to 255");
  return bytesValue(Uint8Array.from(bytes, Number));
}
