/** The types that selected bits could be, the most believable first. */
import type { Endian } from "../../bytes/order";
import { decodeVarint } from "../../bytes/varint";

/** So many bytes from the start of the selection are enough to judge it. */
export const SAMPLE_BYTES = 1024;

export interface Selected {
  /** From the first selected byte on, and past the selection where the file goes on. */
  readonly sample: Uint8Array;
  /** 0 for a bare cursor. */
  readonly bits: number;
  readonly isByteAligned: boolean;
  /** The order in force, which needs no suffix. */
  readonly endian: Endian;
}

/** `belief` runs from 0 to 1. */
interface Guess {
  readonly type: string;
  readonly belief: number;
}

const INTEGER_BYTES = [1, 2, 3, 4, 8, 16];
const ELEMENT_BYTES = [2, 4, 8];
const OTHER_ORDER_DOUBT = 0.9;

const mean = (values: readonly number[]): number => values.reduce((sum, each) => sum + each, 0) / (values.length || 1);
const isPrintable = (code: number): boolean => (code >= 0x20 && code < 0x7f) || code === 0x0a || code === 0x09;

/** Small numbers are more common than large ones. Takes the most significant byte first. */
function integerBelief(bytes: Uint8Array, fill: number): number {
  const used = bytes.findIndex((byte) => byte !== fill);
  return 0.5 + (0.35 * (used < 0 ? bytes.length - 1 : used)) / bytes.length;
}

function floatBelief(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const size = Math.abs(bytes.length === 4 ? view.getFloat32(0) : view.getFloat64(0));
  if (size === 0) return 0.4;
  if (!(size > 1e-6 && size < 1e9)) return 0.05;
  // A value that someone typed has few digits.
  const rounded = Number(size.toPrecision(5));
  return (bytes.length === 4 ? Math.fround(rounded) : rounded) === size ? 0.92 : 0.78;
}

/** Numbers of `size` bytes: one, or an array that fills the bytes. */
function numbers(bytes: Uint8Array, size: number, brackets: string, inForce: Endian): Guess[] {
  const orders: Endian[] = size === 1 ? [inForce] : ["little", "big"];
  return orders.flatMap((endian) => {
    const elements = Array.from({ length: Math.floor(bytes.length / size) }, (_, index) => {
      const element = bytes.slice(index * size, (index + 1) * size);
      return endian === "little" ? element.reverse() : element;
    });
    const suffix = endian === inForce ? "" : endian === "little" ? "le" : "be";
    const doubt = (suffix ? OTHER_ORDER_DOUBT : 1) * (brackets ? 0.9 : 1);
    const guess = (family: string, belief: (element: Uint8Array) => number): Guess => ({
      type: `${family}${size * 8}${suffix}${brackets}`,
      belief: mean(elements.map(belief)) * doubt,
    });
    const isNegative = (element: Uint8Array): boolean => (element[0] ?? 0) >= 0x80;
    return [
      guess("u", (element) => integerBelief(element, 0)),
      ...(elements.some(isNegative)
        ? [guess("i", (each) => integerBelief(each, isNegative(each) ? 0xff : 0) - 0.01)]
        : []),
      ...(size === 4 || size === 8 ? [guess("f", floatBelief)] : []),
    ];
  });
}

function textBelief(codes: readonly number[]): number {
  const end = codes.indexOf(0);
  const content = end < 0 ? codes : codes.slice(0, end);
  if (content.length === 0 || !content.every((code) => isPrintable(code) || code > 0xa0)) return 0;
  const isPadded = codes.slice(content.length).every((code) => code === 0);
  return content.length < 3 ? (end < 0 && content.length === 2 ? 0.7 : 0.3) : isPadded ? 0.95 : 0.6;
}

/** `brackets` gives the size; without them the text is terminated. */
function texts(bytes: Uint8Array, brackets: string): Guess[] {
  const decoded = (label: string): number[] =>
    Array.from(new TextDecoder(label).decode(bytes, { stream: true }), (character) => character.charCodeAt(0));
  const utf8 = decoded("utf-8").map((code) => (code === 0xfffd ? 1 : code));
  const options = brackets ? ")" : ", end: 0)";
  const isAscii = brackets !== "" && bytes.every((byte) => byte < 0x80);
  const wide = bytes.length % 2 === 0 ? ["le", "be"] : [];
  return [
    { type: isAscii ? `char${brackets}` : `text(utf8${options}${brackets}`, belief: textBelief(utf8) },
    ...wide.map((suffix) => ({
      type: `text(utf16${suffix}${options}${brackets}`,
      // Almost any two bytes are some character, so only the alphabets with small codes count.
      belief: textBelief(decoded(`utf-16${suffix}`).map((code) => (code > 0x6ff ? 1 : code))) * 0.99,
    })),
  ].filter(({ belief }) => belief > 0);
}

function filling({ sample, bits, endian }: Selected): Guess[] {
  const size = bits / 8;
  const bytes = sample.subarray(0, size);
  const isVarint = size > 1 && decodeVarint(bytes, "uleb128")?.length === size;
  return [
    ...(INTEGER_BYTES.includes(size) ? numbers(bytes, size, "", endian) : []),
    ...ELEMENT_BYTES.filter((each) => each < size && size % each === 0).flatMap((each) =>
      numbers(bytes, each, `[${size / each}]`, endian),
    ),
    ...texts(bytes, `[${size}]`),
    ...(isVarint ? [{ type: "uleb128", belief: 0.45 }] : []),
    { type: `bytes[${size}]`, belief: size > 8 ? 0.52 : 0.3 },
  ];
}

/** One byte is what a click selects, so it says where a field starts and not where it ends. */
function startingHere({ sample, endian }: Selected): Guess[] {
  const sizes = [1, 2, 4, 8].filter((size) => size <= sample.length);
  const terminated = sample.includes(0) ? texts(sample.subarray(0, sample.length - (sample.length % 2)), "") : [];
  return [
    ...sizes.flatMap((size) =>
      numbers(sample.subarray(0, size), size, "", endian).map((guess) => ({
        ...guess,
        belief: guess.belief + Number(size === 1),
      })),
    ),
    ...terminated.map((guess) => ({ ...guess, belief: guess.belief > 0.5 ? 0.9 : guess.belief })),
  ];
}

export function likelyTypes(selected: Selected, most = 10): string[] {
  const { bits, isByteAligned } = selected;
  if (bits % 8 !== 0 || !isByteAligned) return bits <= 1 ? ["u1", "bool1"] : [`u${bits}`, `i${bits}`];
  const guesses = (bits <= 8 ? startingHere(selected) : filling(selected)).toSorted((a, b) => b.belief - a.belief);
  const isKept = ({ type }: Guess, rank: number): boolean => rank < most || type.startsWith("bytes");
  return guesses.filter(isKept).map(({ type }) => type);
}
