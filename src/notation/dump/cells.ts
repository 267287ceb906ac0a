/** The data of one row: how its cells are spelled, and where they start and end. */
import { quoted } from "../error";
import type { Warning } from "../form";
import { hexPairs, SIGN_EXTENDED } from "../hex";
import { errorIn, labelOf, type Line } from "./lines";
import { agreementOf } from "./text-column";

export type Order = "little" | "big";

/** One way that a dump spells its data. */
export interface CellStyle {
  readonly kind: "hex" | "short hex" | "bits" | "octal" | "decimal" | "characters";
  readonly cellBytes: number;
  /** Set where a cell has several bytes. */
  readonly order?: Order;
  /** The bytes of a cell, in the order of the file. */
  readonly read: (cell: string) => number[] | undefined;
}

const HEX_CELL = /^(?:0x|\$)?([0-9a-f]+)h?$/i;
const CHARACTER_ESCAPES = new Map(Object.entries({ 0: 0, a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 }));
/** A group of another size is a string of bytes, and no number. */
const WORD_SIZES = [2, 3, 4, 8];
const MAX_TEXT_COLUMN = 256;

const hexDigits = (cell: string) => HEX_CELL.exec(cell.replace("`", ""))?.[1] ?? "";

function hexStyle(cellBytes: number, order?: Order): CellStyle {
  const read = (cell: string) => {
    const whole = hexDigits(cell);
    const digits = cellBytes === 1 && SIGN_EXTENDED.test(whole) ? whole.slice(-2) : whole;
    if (digits === "" || digits.length % 2 === 1 || digits.length > cellBytes * 2) return undefined;
    return order === "little" ? hexPairs(digits).reverse() : hexPairs(digits);
  };
  return { kind: "hex", cellBytes, order, read };
}

function numberStyle(kind: CellStyle["kind"], shape: RegExp, mark: string, cellBytes: number): CellStyle {
  const limit = 1n << BigInt(cellBytes * 8);
  const read = (cell: string) => {
    if (!shape.test(cell)) return undefined;
    const value = BigInt(mark + cell.replace(/^0[xb](?=\w{8}$)|^0x/i, ""));
    if (value >= limit || value < -limit / 2n) return undefined;
    return Array.from({ length: cellBytes }, (_, at) => Number((value >> BigInt(at * 8)) & 0xffn));
  };
  return { kind, cellBytes, order: cellBytes > 1 ? "little" : undefined, read };
}

export const reversed = (style: CellStyle): CellStyle => ({
  ...style,
  order: style.order === "big" ? "little" : "big",
  read: (cell) => style.read(cell)?.reverse(),
});

const HEX_BYTES = hexStyle(1);
export const OCTAL_BYTES = numberStyle("octal", /^[0-7]{3}$/, "0o", 1);

function characterCell(padded: string): number[] | undefined {
  if (!/^ (?: {2}.| \\.|\d{3})$/.test(padded)) return undefined;
  const cell = padded.trim() || " ";
  const byte = cell.length === 1 ? cell.charCodeAt(0) : CHARACTER_ESCAPES.get(/^\\(.)$/.exec(cell)?.[1] ?? "");
  return byte !== undefined && byte < 0x80 ? [byte] : OCTAL_BYTES.read(cell);
}

export const CHARACTERS: CellStyle = { kind: "characters", cellBytes: 1, read: characterCell };

const BYTE_STYLES: readonly CellStyle[] = [
  numberStyle("bits", /^(?:0b)?[01]{8}$/, "0b", 1),
  numberStyle("short hex", /^(?:0x)?[1-9a-f]?[0-9a-f]$/i, "0x", 1),
  numberStyle("decimal", /^(?:0|-?[1-9]\d{0,2})$/, "", 1),
];

/** Groups of any length, as where each field of a header is one. */
export const MIXED_GROUPS: CellStyle = { ...hexStyle(MAX_TEXT_COLUMN), cellBytes: 1 };

/** Styles that only offsets can tell from other numbers. */
export const OFFSET_STYLES: readonly CellStyle[] = [
  OCTAL_BYTES,
  ...[
    numberStyle("octal", /^[0-7]{6}$/, "0o", 2),
    numberStyle("octal", /^[0-7]{11}$/, "0o", 4),
    numberStyle("decimal", /^(?:0|-?[1-9]\d{0,4}|\d{5})$/, "", 2),
    numberStyle("decimal", /^(?:0|-?[1-9]\d{0,9})$/, "", 4),
    numberStyle("decimal", /^(?:0|-?[1-9]\d{0,19})$/, "", 8),
  ].flatMap((style) => [style, reversed(style)]),
  CHARACTERS,
];

/** A separator, and a word that is not glued to other text. */
const CELL = /([ \t]*(?:([,:;|]|-(?= )|(?<=\w)-)[ \t]*)?)(-?\$?\w+(?:`\w+)?)(?=[\s,:;|\-\])}>"'`\\…]|\.{0,3}$)/y;

function cellAt(text: string, at: number): RegExpExecArray | null {
  CELL.lastIndex = at;
  return CELL.exec(text);
}

/** The styles in which the first cell from `start` on can be read. */
export function stylesAt(text: string, start: number): CellStyle[] {
  const cell = cellAt(text, start)?.[3] ?? "";
  const size = hexDigits(cell).length / 2;
  const orders: (Order | undefined)[] = WORD_SIZES.includes(size) ? ["big", "little"] : [undefined];
  const groups = Number.isInteger(size) && size > 1 ? orders.map((order) => hexStyle(size, order)) : [];
  return [HEX_BYTES, ...groups, ...BYTE_STYLES].filter((style) => style.read(cell));
}

interface Cells {
  readonly bytes: number[];
  /** For each cell, where it ends in the line and in `bytes`. */
  readonly ends: { readonly at: number; readonly byteCount: number }[];
  /** What stands between the first two cells. */
  readonly separator: string;
}

function characterCells(text: string, start: number): Cells {
  const cells: Cells = { bytes: [], ends: [], separator: " " };
  for (let at = start + 4; at <= text.length; at += 4) {
    const [byte] = characterCell(text.slice(at - 4, at)) ?? [];
    if (byte === undefined) break;
    cells.bytes.push(byte);
    cells.ends.push({ at, byteCount: cells.bytes.length });
  }
  return cells;
}

/** As many cells as follow one another evenly. After each four bytes there may be a divider. */
function cellsFrom(text: string, start: number, style: CellStyle): Cells {
  if (style.kind === "characters") return characterCells(text, start);
  const bytes: number[] = [];
  const ends: Cells["ends"] = [];
  const isRagged = style.kind === "decimal" || style.kind === "short hex";
  let first: { separator: string; sign: string; pitch: number } | undefined;
  for (let found = cellAt(text, start); found; found = cellAt(text, found.index + found[0].length)) {
    const [whole, separator = "", punctuation = "", cell = ""] = found;
    const sign = punctuation === "" || punctuation === "," ? punctuation : separator.replace(/\s+/g, " ");
    const data = style.read(cell);
    if (!data) break;
    const isShort = data.length < style.cellBytes;
    if (ends.length === 1) first = { separator, sign, pitch: separator.length + style.cellBytes * 2 };
    if (first) {
      const widest = Math.max(first.separator.length + 2, isShort ? first.pitch - cell.length : 0);
      const isApart = separator.length > (isRagged ? 24 : Math.min(widest, 20)) && !/^\t$/.test(separator);
      if (isApart || (sign !== first.sign && (bytes.length % 4 !== 0 || first.sign.endsWith(" ")))) break;
    }
    for (const byte of data) bytes.push(byte);
    ends.push({ at: found.index + whole.length, byteCount: bytes.length });
    if (isShort) break;
  }
  return { bytes, ends, separator: first?.separator ?? " " };
}

export interface Row {
  readonly bytes: readonly number[];
  readonly cellCount: number;
  readonly separator: string;
  /** Where the data ends in the line. */
  readonly end: number;
  readonly agreement: number;
}

/**
 * The data of one row, without its text column. That column may itself look like cells, so it is found as the
 * remainder that spells the bytes before it. `hasText` says that the rows before had one.
 */
export function readRow(text: string, start: number, style: CellStyle, hasText = false): Row {
  const { bytes, ends, separator } = cellsFrom(text, start, style);
  const last = ends.at(-1)?.at ?? start;
  for (let cellCount = ends.length; bytes.length <= MAX_TEXT_COLUMN && cellCount > 0; cellCount--) {
    const { at, byteCount } = ends[cellCount - 1] ?? { at: 0, byteCount: 0 };
    const column = text.slice(at, at + 4 * MAX_TEXT_COLUMN);
    if (at < last && text.slice(at, last).trimStart().length > byteCount + 3) break;
    const agreement = agreementOf(bytes.slice(0, byteCount), column);
    // Only the digit 3 is spelled with itself.
    const isTelling = byteCount >= 4 && bytes.slice(0, byteCount).some((byte) => byte !== 0x33);
    const isSetApart = hasText || isTelling || /^[\s|]/.test(column.slice(cellCount > 1 ? separator.length : 1));
    const isAllCells = at < last && !/\S/.test(text.slice(last));
    if (isAllCells ? agreement === 2 && isSetApart : agreement > 0) {
      return { bytes: bytes.slice(0, byteCount), cellCount, separator, end: at, agreement };
    }
  }
  return { bytes, cellCount: ends.length, separator, end: last, agreement: 0 };
}

/** Whether a line spells `bytes` once more from `start` on, as `od` does when it is given two formats. */
export function repeatsRow(text: string, start: number, bytes: readonly number[]): boolean {
  if (bytes.length === 0 || /\S/.test(text.slice(0, start))) return false;
  return [...stylesAt(text, start), ...OFFSET_STYLES].some((style) => {
    const again = readRow(text, start, style).bytes;
    return (
      Math.abs(again.length - bytes.length) < 8 &&
      again.length > 0 &&
      again.every((byte, at) => byte === (bytes[at] ?? 0))
    );
  });
}

/** Whether `rest` is the row's length, or its text column cut short by a narrow window. */
function describesRow(rest: string, { bytes }: Row): boolean {
  const count = /^\s+[([](?:len(?:gth)?[ =:]{1,2})?(\d+)(?: bytes)?[)\]]\s*$/.exec(rest)?.[1];
  if (count !== undefined) return Number(count) === bytes.length;
  const shown = /^\s+\|(.+)$/.exec(rest)?.[1] ?? /^\s{2,}(.*[^\s.…].*)$/.exec(rest.slice(0, 1024))?.[1] ?? "";
  return shown.length >= 4 && shown.length < bytes.length && agreementOf(bytes.slice(0, shown.length), rest) === 2;
}

const UNKNOWN_CELL = /^([?*_x-])\1+$/i;
const CLOSING = /^[\s,:;|\\\])}>"'`]*\.?$/;

/** Judges what follows the data of each row, unless it is the text column. */
export class Remainders {
  private readonly unexplained: Warning[] = [];
  private readonly suffixes = new Set<string>();
  private readonly furtherData: Warning[] = [];
  private hadText = false;
  private cutShort: Warning[] = [];

  /** Throws where the remainder is more of the row, but damaged. */
  add(line: Line, row: Row, style: CellStyle): void {
    const rest = line.text.slice(row.end);
    if (row.cellCount === 0) return;
    const lacksText = this.hadText && rest.trim() === "" && row.bytes.some((byte) => byte > 0x20 && byte < 0x7f);
    this.cutShort = lacksText
      ? [{ line: line.number, message: "The last row lacks its text, so it may be cut short" }]
      : [];
    this.hadText = row.agreement > 0;
    const beyondText = rest.slice(row.bytes.length + rest.search(/\S|$/));
    const further =
      row.agreement > 0 && beyondText.length > 8 ? warningForData({ ...line, text: beyondText }) : undefined;
    if (further) this.furtherData.push(further);
    if (row.agreement > 0 || CLOSING.test(rest.trimEnd()) || describesRow(rest, row)) return;
    if (
      /^ ?(?:\\[rn]){0,2}["'\])}]/.test(rest) &&
      !/\.{3}|…/.test(rest) &&
      (longestRun(rest.slice(0, 1024))?.weight ?? 0) < 3
    )
      return;
    const [, gap = "", word = "", next = ""] = /^([\s,:;|]*)([^\s,:;|]*)[\s,:;|]*(\w*)/.exec(rest) ?? [];
    const cell = /\w*$/.exec(line.text.slice(Math.max(0, row.end - 80), row.end))?.[0] ?? "";
    const isLikeCell = /^[\w-]+$/.test(word) && word.length <= cell.length + 2 && /\d|^[a-f]{1,2}$/i.test(word);
    const isInRow = gap.length <= row.separator.length + (row.bytes.length % 4 === 0 && style.read(next) ? 1 : 0);
    if (isInRow && (isLikeCell || UNKNOWN_CELL.test(word) || (style.read(next) && /^\w/.test(word)))) {
      throw errorIn(line, row.end + gap.length, `${quoted(word)} is not data like the rest of its row`);
    }
    const message = `${quoted(rest.trim())} is neither data nor the text of the bytes before it, and was left out`;
    this.unexplained.push({ line: line.number, message });
    this.suffixes.add(/[a-z]{3}/i.test(rest) && !/\.{3}|…|trunc|more/i.test(rest) ? labelOf(rest) : "");
  }

  /** Words that end every row alike are a suffix, and need no warning. */
  warnings(rowCount: number): Warning[] {
    const isSuffix = rowCount > 1 && this.unexplained.length === rowCount && this.suffixes.size === 1;
    return [...(isSuffix && !this.suffixes.has("") ? [] : this.unexplained), ...this.furtherData, ...this.cutShort];
  }
}

export interface Run {
  readonly start: number;
  readonly row: Row;
  readonly style: CellStyle;
  /** How much it looks like data: about its count of cells. */
  readonly weight: number;
}

/** A time, a date or a number with a point, which are passed over; or else a word that may be a cell. */
const RUN_START =
  /(?<![\w:-])(?:\d{4}-\d\d-\d\dT)?\d\d?:\d\d:\d\d(?:[.,]\d{3,9}|:\d{3}\b|\.\d+)?(?!:\w\w[:-])(?!:\w\w$)|(?<![\w-])(?:\d{4}|\d\d)([-/])\d\d\1\d{2,4}(?![\w-])|(?<!\w)\d+(?:\.\d+)+|(?<!\w)((?:(?<![\w-])-(?=\d)|\$)?[0-9a-f]\w*)/gi;
const MAX_RUN_STARTS = 80;

/**
 * A group counts for no more than two cells, so that neither an address nor a long number outweighs a few bytes.
 * Decimal numbers with words after them, such as the ids of a process and a thread, count for half.
 */
export function runFrom(text: string, start: number, style: CellStyle, hasText = false): Run {
  const row = readRow(text, start, style, hasText);
  const cellWeight = style.kind === "hex" ? Math.min(style.cellBytes, 2) : 0.9;
  const size = row.cellCount === 1 ? Math.min(row.bytes.length / 2.1, 6) : row.cellCount * cellWeight;
  const isAmidWords =
    row.agreement === 0 &&
    row.cellCount < 8 &&
    /^(?:[1-9]\d*\s+)+\S*[a-z]/i.test(text.slice(start, row.end + 4)) &&
    /^[\d\s]+$/.test(text.slice(start, row.end));
  return { start, row, style, weight: isAmidWords ? size / 2 : size + (row.bytes.length > 2 ? row.agreement : 0) };
}

/** The stretch of a line that is most like data. */
export function longestRun(text: string, only?: CellStyle): Run | undefined {
  let best: Run | undefined;
  const starts = new RegExp(RUN_START);
  for (let tries = 0, found = starts.exec(text); found && tries < MAX_RUN_STARTS; tries++, found = starts.exec(text)) {
    if (found[2] === undefined) continue;
    for (const style of only ? [only] : stylesAt(text, found.index)) {
      const run = runFrom(text, found.index, style);
      const isOffset = run.row.cellCount === 2 && run.row.bytes.length < style.cellBytes * 2 && !run.row.agreement;
      if (run.row.cellCount > 0 && !isOffset && run.weight > (best?.weight ?? 0)) best = run;
      if (run.row.cellCount > 16) starts.lastIndex = Math.max(starts.lastIndex, run.row.end);
    }
  }
  return best;
}

const RULER =
  /(?<!\w)\+?0?0[\s|]+\+?0?1[\s|]+\+?0?2[\s|]+\+?0?3[\s|]+\+?0?4[\s|]+\+?0?5[\s|]+\+?0?6[\s|]+\+?0?7\b| 0 1 {2}2 3 {2}4 5/;
const CUT_SHORT = /^\W*(?:\.{3}|…)\W*$|truncat|\bsnip|\bomitted|\bmore bytes|\bbytes more|\bdropped|cannot access/i;

/** The heading that numbers the columns. */
export const isRuler = (text: string) => RULER.test(text);

/** A warning if text that is left out may hold a part of the data. */
export function warningForData({ text, number }: Line): Warning | undefined {
  const run = longestRun(text.slice(0, 1024));
  if (!run || run.style.kind === "decimal" || run.weight < 3) return undefined;
  const isName = /^[:-]$/.test(run.row.separator) && run.row.cellCount <= 6 && !/^[:-]\w/.test(text.slice(run.row.end));
  if (isName || (run.row.cellCount === 1 && run.row.agreement === 0)) return undefined;
  return {
    line: number,
    message: `${quoted(text.slice(run.start))} looks like data, but is in no row and was left out`,
  };
}

/** A prompt and a command. Its arguments, such as `x/40xb` and `L100`, are no damaged numbers. */
const COMMAND = /^\s*(?:\(\w+\)|\S{0,40}[$#>]) ?(?:[a-z]{1,3}|[a-f]*[g-z][\w.-]*)[ /]/;

/** Likewise for a whole line, which may also say that a part is missing. */
export function warningForSkipped(line: Line): Warning | undefined {
  const cut = CUT_SHORT.exec(line.text.slice(0, 1024));
  const message = `${quoted(line.text.slice(cut?.index).trim())} says that bytes may be missing`;
  const words =
    line.text
      .slice(0, 1024)
      .replace(/\b0x/g, "")
      .match(/(?<![\w.:-])[\dA-Za-z]{4,}(?![\w.-])/g) ?? [];
  const slip = words.find((word) => word.replace(/[0-9a-f]/gi, "").length === 1 && /\d.*\d/.test(word));
  const doubt =
    slip === undefined || COMMAND.test(line.text)
      ? undefined
      : `${quoted(slip)} may be a damaged number, and its line was left out`;
  return warningForData(line) ?? ((cut ?? doubt) ? { line: line.number, message: doubt ?? message } : undefined);
}
