/** Dumps with a column of offsets or addresses, behind any prefix. */
import { quoted } from "../error";
import type { Warning } from "../form";
import { SIGN_EXTENDED } from "../hex";
import { inMebibytes, MAX_EXPANDED_BYTES } from "../limits";
import { ByteSink } from "../sink";
import {
  isRuler,
  longestRun,
  readRow,
  Remainders,
  repeatsRow,
  warningForData,
  warningForSkipped,
  type CellStyle,
} from "./cells";
import { errorIn, wordCount, type Dump, type Line, type Part } from "./lines";

/** A number, perhaps with gdb's `<symbol+8>`, and the signs that part it from the data. */
const OFFSET =
  /(?<!\w|\\(?=0\s)|\d[.,](?=\d{1,9}\b)|\d:(?=\d{1,3}\b))(0x|\$)?([0-9a-f]{1,16}(?:[`_][0-9a-f]{4,8})?)h?(?: <.{1,200}?>(?=:))?([\])>]?(?: {0,2}(?:[=-]>|[=|]|:(?!\d\d[:.])|-(?= )))?)(?:(?<!\w)|(?=\s|["']?,?$))/gi;
/** A pair of digits behind others is a cell, whatever number a heading has in the same place. */
const AFTER_CELLS = /^\s*[0-9a-f]{2} $|\s[0-9a-f]{2} [0-9a-f]{2} {1,2}$|^[0-9a-f]{2} [0-9a-f]{2} $/i;
/** In syslog's dates, and all hex digits. */
const DECEMBER = "Dec";
const OFFSET_DIGITS = new Map([
  [16, /^[0-9a-f]+$/i],
  [8, /^[0-7]+$/],
  [10, /^\d+$/],
]);
const MAX_PREFIX_LENGTH = 400;
const MAX_COLUMNS = 12;

export interface Offset {
  readonly digits: string;
  /** `0x` or `$`, if there is one. */
  readonly mark: string;
  /** What stands between it and the data, such as `:`. Empty for spaces alone. */
  readonly sign: string;
  readonly wordsBefore: number;
  readonly start: number;
  readonly end: number;
  readonly line: Line;
}

function* offsetsIn(line: Line): Generator<Offset> {
  for (const { 0: whole, 1: mark = "", 2: digits = "", 3: sign = "", index } of line.text.matchAll(OFFSET)) {
    if (index > MAX_PREFIX_LENGTH) return;
    const wordsBefore = wordCount(line.text.slice(0, index));
    const end = index + whole.length;
    const isGlued = /^\w/.test(line.text.charAt(end));
    if ((isGlued && digits.length < 4) || (sign === "" && SIGN_EXTENDED.test(digits))) continue;
    if (digits === DECEMBER || (whole.length === 2 && AFTER_CELLS.test(line.text.slice(0, index)))) continue;
    yield { digits: digits.replace(/[`_]/, ""), mark, sign: sign.trim(), wordsBefore, start: index, end, line };
  }
}

/** One offset from each column that may hold them. Those of earlier lines come first. */
export function offsetColumns(lines: readonly Line[]): Offset[] {
  const columns = new Map<string, Offset>();
  for (const line of lines) {
    const run = longestRun(line.text.slice(0, 2048));
    for (const offset of offsetsIn(line)) {
      if (run && run.weight >= 3 && offset.start > run.start) break;
      const key = [offset.wordsBefore, offset.mark, offset.sign, offset.digits.length].join();
      const isBeforeData = /^\s*(?:-?\$?[0-9a-f]|\w[0-9a-f]\w*[\s,:-]+[0-9a-f]|\?\?)|^ {2,3}\S/i.test(
        line.text.slice(offset.end),
      );
      const isHeading = offset.digits.length < 3 && ["", "|"].includes(offset.sign) && isRuler(line.text);
      if ((isBeforeData || /^0000/.test(offset.digits)) && !isHeading && !columns.has(key)) columns.set(key, offset);
    }
  }
  return [...columns.values()].slice(0, MAX_COLUMNS);
}

const isPadded = ({ digits }: Offset) => /^0./.test(digits);
const lowDigits = ({ digits }: Offset) => parseInt(digits.slice(-12), 16);

/** The offset in `line` that stands in the same column as `model`. */
function offsetLike(model: Offset, line: Line, previous: Offset | undefined): Offset | undefined {
  let elsewhere: Offset | undefined;
  for (const offset of offsetsIn(line)) {
    const rest = line.text.slice(offset.end);
    const isBare = !/[^\s"',]/.test(rest);
    if (offset.mark !== model.mark || (offset.sign !== model.sign && !(isBare && offset.sign === ""))) continue;
    const growth = offset.digits.length - model.digits.length;
    const step = previous ? lowDigits(offset) - lowDigits(previous) : NaN;
    const isNear = step > 0 && step <= 256;
    const mayDiffer = model.sign !== "" || model.digits.length > 3 || !isPadded(model);
    const isUnpadded = !isPadded(offset) && !isPadded(model) && /^\s*(?:0x)?[0-9a-f]{2}/i.test(rest);
    const fits =
      growth === 0 ||
      (growth > 0 && isBare && model.digits.length > 5) ||
      (mayDiffer && (isNear || (isUnpadded && (model.sign !== "" || growth === -1))));
    const isBeneathData =
      growth < 0 && previous !== undefined && offset.wordsBefore === 0 && offset.start >= previous.end;
    if (isBeneathData || (growth < 0 && isBare && isPadded(model) && !isPadded(offset))) continue;
    if (offset.wordsBefore === model.wordsBefore && fits && (previous ?? !isBare)) return offset;
    if (elsewhere || growth !== 0 || offset.digits.length < (model.sign === "" ? 4 : 2)) continue;
    // The first row may follow a heading on its line, and a prefix may gain a word.
    const run = longestRun(line.text.slice(0, 2048));
    const isBeforeRun =
      run && run.weight >= 3 && run.start >= offset.start && !/\w/.test(line.text.slice(offset.end, run.start));
    const isInRun = run && run.weight >= 3 && run.start < offset.start;
    if (isBeforeRun || (isNear && !isInRun && (isBare ? offset.wordsBefore === 0 : true))) elsewhere = offset;
  }
  return elsewhere;
}

export type DumpLine = { readonly line: Line; readonly offset?: Offset };

export function findOffsets(lines: readonly Line[], model: Offset): DumpLine[] {
  let previous: Offset | undefined;
  return lines.map((line) => {
    const offset = offsetLike(model, line, previous);
    previous = offset ?? previous;
    return { line, offset };
  });
}

/** Whether a column is one of offsets by its own looks, so that rows which do not add up are damaged. */
export function risesLikeOffsets(offsets: readonly Offset[]): boolean {
  const values = offsets.map(lowDigits);
  const steps = values.slice(1).map((value, at) => value - (values[at] ?? 0));
  const evenSteps = steps.filter((step) => step !== 0 && step % 4 === 0 && Math.abs(step) <= 0x10000).length;
  const isSpelledSo = offsets.every((offset) => offset.mark !== "" || isPadded(offset) || /[a-f]/i.test(offset.digits));
  const isAligned = values.every((value) => value % 8 === 0);
  return evenSteps > 0 && evenSteps * 2 >= steps.length && (isSpelledSo || isAligned);
}

/** Addresses may pass 2^53, though their differences do not. */
function valueOf({ digits, line, start }: Offset, radix: number): bigint {
  if (!OFFSET_DIGITS.get(radix)?.test(digits)) {
    throw errorIn(line, start, `${quoted(digits)} is not an offset in base ${radix}`);
  }
  return BigInt(`${radix === 16 ? "0x" : radix === 8 ? "0o" : ""}${digits}`);
}

const trailingSpaces = (bytes: readonly number[]) => bytes.length - 1 - bytes.findLastIndex((byte) => byte !== 0x20);

const REPEAT = /(?:^|[\s"':>\]])\*["',\s]{0,8}$/;

/**
 * Offsets are checked against the data, so a lost or damaged line is an error and never a silent shift. Where they
 * start again, so does a new part. In a sample, the rows that a `*` stands for are not written out.
 */
export function readAddressed(lines: readonly DumpLine[], style: CellStyle, radix: number, isSample: boolean): Dump {
  const sink = new ByteSink();
  const starts: { at: number; line: number; offset: bigint }[] = [];
  const remainders = new Remainders();
  const warnings: Warning[] = [];
  const tally = { rowCount: 0, skippedLines: 0, agreement: 0, steps: 0 };
  let previous: { value: bigint; bytes: readonly number[]; offset: Offset } | undefined;
  let repeat: Line | undefined;
  let firstStray: Error | undefined;
  for (const { line, offset } of lines) {
    if (!offset) {
      if (previous && REPEAT.test(line.text) && wordCount(line.text) <= previous.offset.wordsBefore) {
        repeat = line;
        continue;
      }
      if (previous && repeatsRow(line.text, previous.offset.end, previous.bytes)) continue;
      const warning = isRuler(line.text) ? undefined : warningForSkipped(line);
      if (warning) warnings.push(warning);
      tally.skippedLines++;
      continue;
    }
    const refuse = (message: string) => errorIn(line, offset.start, message);
    const row = readRow(line.text, offset.end, style, tally.agreement > 0);
    const rest = line.text.slice(offset.end);
    const isClosing = !/[^\s"',]/.test(rest) && !(style.kind === "characters" && /^(?: {4})+$|["',]/.test(rest));
    const value = valueOf(offset, radix);
    const missing = previous ? Number(value - previous.value) - previous.bytes.length : 0;
    if (!isClosing && row.bytes.length === 0) {
      const message = `${quoted(rest.trim())} is not a row of data`;
      if (previous && (missing === 0 || repeat)) throw refuse(message);
      firstStray ??= refuse(message);
      warnings.push({ line: line.number, message: `${message}, and was left out` });
      tally.skippedLines++;
      continue;
    }
    // The last word was filled up with zeros, or the last row of characters with spaces.
    const filling = style.kind === "characters" ? trailingSpaces(previous?.bytes ?? []) : style.cellBytes - 1;
    if (!previous || (!isClosing && !repeat && missing !== 0 && (value === 0n || value === starts[0]?.offset))) {
      starts.push({ at: sink.length, line: line.number, offset: value });
    } else if (missing > 0 && repeat && previous.bytes.length > 0) {
      if (sink.length + missing > MAX_EXPANDED_BYTES) {
        throw refuse(`The rows that “*” stands for would pass the limit of ${inMebibytes(MAX_EXPANDED_BYTES)}`);
      }
      if (missing % previous.bytes.length !== 0)
        throw refuse("This offset is not a whole number of rows after the “*”");
      if (!isSample) sink.repeat(previous.bytes.length, missing);
    } else if (missing === 0 || (isClosing && missing < 0 && -missing <= Math.min(filling, previous.bytes.length))) {
      sink.length += missing;
      tally.steps++;
    } else {
      const wanted = (previous.value + BigInt(previous.bytes.length))
        .toString(radix)
        .padStart(offset.digits.length, "0");
      throw refuse(`The offset is ${offset.digits}, but the rows before it end at ${wanted}`);
    }
    const inPrefix = offset.start > 24 && warningForData({ ...line, text: line.text.slice(0, offset.start) });
    if (inPrefix) warnings.push(inPrefix);
    remainders.add(line, row, style);
    sink.append(row.bytes);
    if (!isClosing) tally.rowCount++;
    tally.agreement += row.agreement;
    previous = { value, bytes: row.bytes, offset };
    repeat = undefined;
  }
  if (firstStray && (tally.rowCount === 0 || tally.steps + tally.agreement === 0)) throw firstStray;
  if (repeat && !isSample) throw errorIn(repeat, 0, "No offset follows this “*”, so its count of rows is unknown");
  const bytes = sink.bytes();
  const parts = starts.map(({ at, line }, part): Part => ({ bytes: bytes.subarray(at, starts[part + 1]?.at), line }));
  return { bytes, parts, ...tally, warnings: [...remainders.warnings(tally.rowCount), ...warnings] };
}
