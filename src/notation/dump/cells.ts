import { hexPairs } from "../hex";

/** One way that a dump spells its data. */
export interface CellStyle {
  readonly name: string;
  /** The bytes of a cell, in the order of the file. */
  readonly read: (cell: string) => number[] | undefined;
  /** The cells vary in width, and so do the spaces between them. */
  readonly isRagged?: boolean;
  /** Splits a row into cells, where spaces do not. */
  readonly pattern?: RegExp;
}

const HEX_CELL = /^(?:0x)?((?:[0-9a-f]{2}){1,32})$/i;
const CHARACTER_ESCAPES = new Map(Object.entries({ 0: 0, a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 }));

function hexCell(cell: string): number[] | undefined {
  const digits = HEX_CELL.exec(cell)?.[1];
  return digits === undefined ? undefined : hexPairs(digits);
}

function numberCell(shape: RegExp, radix: number, byteCount: 1 | 2): CellStyle["read"] {
  return (cell) => {
    const value = shape.test(cell) ? parseInt(cell, radix) : NaN;
    if (!(value >= -128 && value < 256 ** byteCount)) return undefined;
    return [value & 0xff, value >> 8].slice(0, byteCount);
  };
}

const octalByte = numberCell(/^[0-7]{3}$/, 8, 1);

function characterCell(padded: string): number[] | undefined {
  const cell = padded.trim() || " ";
  const byte = cell.length === 1 ? cell.charCodeAt(0) : CHARACTER_ESCAPES.get(/^\\(.)$/.exec(cell)?.[1] ?? "");
  return byte !== undefined && byte < 0x80 ? [byte] : octalByte(cell);
}

export const HEX_IN_ORDER: CellStyle = { name: "hex", read: hexCell };
export const HEX_WORDS: CellStyle = { name: "little-endian words", read: (cell) => hexCell(cell)?.reverse() };

export const OTHER_STYLES: readonly CellStyle[] = [
  { name: "bits", read: numberCell(/^[01]{8}$/, 2, 1) },
  { name: "octal little-endian words", read: numberCell(/^[0-7]{6}$/, 8, 2) },
  { name: "octal bytes", read: octalByte },
  { name: "decimal bytes", read: numberCell(/^(?:0|-?[1-9]\d{0,2})$/, 10, 1), isRagged: true },
  { name: "characters", read: characterCell, isRagged: true, pattern: /.{4}/g },
];

/** A dash between two bytes is the divider that WinDbg and OpenSSL put in the middle of a row. */
const CELL = /\s*(?:[0-9a-f]{2}-(?=[0-9a-f]{2}\b)|\S+)/gi;
/** `hexdump -x` and `-o` set their cells further apart, the first like the rest. */
const EVEN_GAPS = /^( {2,4})\S+\1\S/;
const FULL_ROW_BYTES = 16;
const MAX_ROW_BYTES = 256;

export interface RowData {
  readonly bytes: number[];
  /** 2 if the text column spells the bytes exactly, 1 if it spells their letters, 0 if there is none, -1 if it differs. */
  readonly agreement: number;
}

/** Tools disagree on how to show dots, spaces and all that is not ASCII, so only the rest is compared. */
const lettersOf = (text: string) => text.replace(/[^!-\-/-~]/g, "");

function agreementOf(bytes: readonly number[], column: string): number {
  const letters = lettersOf(String.fromCharCode(...bytes));
  const shown = column.trim();
  const candidates = [shown.replace(/^\|(.*)\|$|^>(.*)<$|^; (.*)/, "$1$2$3"), shown];
  const agreeing = candidates.find((candidate) => lettersOf(candidate) === letters);
  if (agreeing === undefined) return -1;
  return agreeing.length === bytes.length ? 2 : 1;
}

/**
 * The data of one row, without its text column. That column may itself look like hex, so it is found as the remainder
 * that spells the bytes before it. Where an edit has broken that, the data ends at the first wide gap.
 */
export function readRow(rest: string, style: CellStyle): RowData {
  const bytes: number[] = [];
  let beforeWideGap: number | undefined;
  let first: { gap: number; width: number } | undefined;
  for (const { 0: spaced, index } of style.pattern ? rest.matchAll(style.pattern) : rest.trimEnd().matchAll(CELL)) {
    const cell = style.pattern ? spaced : spaced.trimStart().replace(/(?<=^\w\w)-$/, "");
    const gap = spaced.length - spaced.trimStart().length;
    const mayStartText = bytes.length > 0 && !style.pattern && (gap > 1 || bytes.length % FULL_ROW_BYTES === 0);
    const agreement = mayStartText ? agreementOf(bytes, rest.slice(index)) : -1;
    if (agreement > 0) return { bytes, agreement };

    if (first && !style.isRagged) {
      const isMiddle = gap === 2 && first.width === 2 && bytes.length % 4 === 0 && bytes.length < FULL_ROW_BYTES;
      if (gap + cell.length > first.gap + first.width && gap > 1 && !isMiddle) beforeWideGap ??= bytes.length;
    }
    const data = style.isRagged || cell.length <= (first?.width ?? Infinity) ? style.read(cell) : undefined;
    if (!data || bytes.length >= MAX_ROW_BYTES) return { bytes: bytes.slice(0, beforeWideGap), agreement: -1 };
    if (bytes.length === 0) first = { gap: EVEN_GAPS.exec(rest)?.[1]?.length ?? 1, width: cell.length };
    bytes.push(...data);
  }
  return { bytes: bytes.slice(0, beforeWideGap), agreement: beforeWideGap === undefined ? 0 : -1 };
}
