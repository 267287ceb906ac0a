/** The lines of a dump, and what is said about them. */
import { NotationError } from "../error";
import { glance, type Warning } from "../form";

export interface Line {
  readonly text: string;
  /** Counts from 1. */
  readonly number: number;
  /** The whole text, and where the line starts in it. */
  readonly source: string;
  readonly index: number;
}

/** Rows that belong together: one of the packets in a capture, or of the messages in a log. */
export interface Part {
  readonly bytes: Uint8Array;
  readonly line: number;
}

export interface Dump {
  readonly bytes: Uint8Array;
  readonly parts: readonly Part[];
  readonly rowCount: number;
  readonly skippedLines: number;
  /** The sum of the rows' agreement with their text columns. */
  readonly agreement: number;
  /** How many offsets follow from the row before them. */
  readonly steps: number;
  readonly warnings: readonly Warning[];
}

/** Colour codes as logs spell them out, and at either end of a line those whose escape character was lost. */
const SPELLED_COLOUR =
  /(?:\^\[|[␛\ufffd]|\\(?:e|033|x1[bB]|u001[bB])|#033)\[[\d;]{0,20}m|^\[[\d;]{1,20}m|\[0?m$(?<=^\[[\d;]{1,20}m.+)/g;
/** `[01][03][0A]`, as Modbus tools write, and the byte that the kernel marks in a `Code:` line. */
const BRACKETED_CELLS = /(?:[[<][0-9a-f]{2}[\]>]){3,1024}/gi;
const MARKED_CELL = /(?<= [0-9a-f]{2} )<([0-9a-f]{2})>(?= [0-9a-f]{2}\b|$)/gi;
/** A carriage return behind the data, as `cat -v`, editors and syslog spell it. */
const SPELLED_RETURN = /(?<=\S [0-9a-f]{2} ?|\|)(?:\^M|#015)$/i;
/** `01.03.0A.FF.10` behind a word, at the end of a line or before its length. */
const DOTTED_CELLS =
  /(?<![\w.])(?<=(?:[g-z]\w{0,20}|[:=>\]]) ?)(?:[0-9a-f]{2}\.){1,1024}[0-9a-f]{2}(?= \(\d+\)| ?$)/gim;
/** What may start a row in the middle of a line: after a space, or a line end that JSON or syslog has escaped. */
const INNER_OFFSET =
  /(?<=^|[\s"'+[|]|\\[nt]|#01[12])(?:0x)?([0-9a-f]{1,16})(:|\]|\|| [=|-](?= ))?(?=\s|\\[nt]|["']?$)/gi;
const ESCAPED_LINE_END = /(?:\\r)?(?:\\n|#012)(?:\\t|#011| ){0,8}$/;
const CELL_AFTER = /\s+(?:0x)?([0-9a-f]+)/iy;
const MAX_STEP = 256;
const SHORTEST_JOINED_LINE = 40;

/** Where the rows start in a dump that has lost its line ends: at offsets of one width that rise in equal steps. */
function rowStarts(text: string): number[] {
  const chains = new Map<string, { starts: number[]; last: number; step: number }>();
  for (const { 0: whole, 1: digits = "", 2: sign = "", index } of text.matchAll(INNER_OFFSET)) {
    if (digits.length < 4 && sign !== ":") continue;
    const key =
      /^[1-9]|^0$/.test(digits) && digits.length < 4 && !chains.has(`${whole.length}:`)
        ? "short"
        : `${whole.length}${sign}`;
    const value = parseInt(digits.slice(-12), 16);
    const chain = chains.get(key);
    CELL_AFTER.lastIndex = index + whole.length;
    const cell = CELL_AFTER.exec(text)?.[1];
    const isWiderThanData = cell === undefined ? chain !== undefined : cell.length !== digits.length;
    if (sign === "" ? !(isWiderThanData && (chain ?? /^0/.test(whole))) : cell === undefined && !chain?.step) continue;
    const step = chain ? value - chain.last : 0;
    const hasRoom = step >= 4 && step <= MAX_STEP && index - (chain?.starts.at(-1) ?? 0) > step + 8;
    if (chain && (chain.step > 0 ? step > 0 && (sign !== "" || step <= chain.step) : hasRoom)) {
      chain.starts.push(index);
      chain.last = value;
      chain.step ||= step;
    } else if (!chain?.step && (!chain || chain.last > 0)) {
      chains.set(key, { starts: [index], last: value, step: 0 });
    }
  }
  return [...chains.values()].reduce<number[]>((best, { starts }) => (starts.length > best.length ? starts : best), []);
}

function plainLine(line: string): string {
  if (!/[[<│┊^#]/.test(line)) return line;
  return line
    .replace(SPELLED_COLOUR, "")
    .replace(/[│┊]/g, "|")
    .replace(SPELLED_RETURN, "")
    .replace(BRACKETED_CELLS, (cells) => cells.replace(/\W/g, " "))
    .replace(MARKED_CELL, "$1");
}

/** Dots part cells only in a text where some are too many, or too plainly hex, for an address or a version. */
function withoutDots(text: string): string {
  const isData = (cells: string) => cells.length > 11 || (cells.length > 5 && /[a-f]/i.test(cells));
  const hasData = glance(text).match(DOTTED_CELLS)?.some(isData);
  return hasData ? text.replace(DOTTED_CELLS, (cells) => cells.replaceAll(".", " ")) : text;
}

/** Few lines are searched for lost line ends, since a dump that has lost them has few. */
const MAX_JOINED_LINES = 200;

/** Every line that is not blank. */
export function linesOf(source: string): Line[] {
  const lines: Line[] = [];
  let index = 0;
  for (const [at, whole] of withoutDots(source).split("\n").entries()) {
    const text = plainLine(whole);
    const mayBeJoined = lines.length < MAX_JOINED_LINES && text.length > SHORTEST_JOINED_LINE;
    const starts = [0, ...(mayBeJoined ? rowStarts(text).slice(1) : [])];
    for (const [row, start] of starts.entries()) {
      const piece = text.slice(start, starts[row + 1]);
      const shown = starts.length > 1 ? piece.replace(ESCAPED_LINE_END, "") : piece;
      if (shown.trim() !== "") lines.push({ text: shown, number: at + 1, source, index: index + start });
    }
    index += whole.length + 1;
  }
  return lines;
}

export const errorIn = (line: Line, at: number, message: string) =>
  new NotationError(message, line.source, line.index + at);

/** A prefix is measured in words, since its padding and its numbers change from row to row. */
export const wordCount = (prefix: string) => prefix.match(/\w+/g)?.length ?? 0;

const CHANGING_WORD =
  /^(?:\d\w*|[0-9a-f]{4,}|[a-f]+\d[0-9a-f]*|[vdiwe]|trace|debug|dbg|info?|warn(?:ing)?|wrn|err(?:or)?|[ap]m)$/i;

/** The words of a prefix that say what a row is, without its times, counters and level. */
export function labelOf(prefix: string): string {
  return (prefix.match(/\w+/g) ?? []).filter((word) => !CHANGING_WORD.test(word)).join(" ");
}
