/** Rows of data with no offsets, behind a prefix or among other lines. Nothing checks them, so doubt is spoken. */
import { quoted } from "../error";
import type { Warning } from "../form";
import { ByteSink } from "../sink";
import { longestRun, readRow, Remainders, runFrom, warningForSkipped, type CellStyle, type Run } from "./cells";
import { errorIn, labelOf, wordCount, type Dump, type Line, type Part } from "./lines";

export interface RowShape {
  readonly style: CellStyle;
  /** What stands before and after the data in one of the rows. */
  readonly prefix: string;
  readonly suffix: string;
  /** The first cell behind a prefix is a count or a name. */
  readonly skipsFirstCell: boolean;
}

/** After such a word comes data, and no count. */
const DATA_WORD = /(?:[rt]x|data|hex|payload|buf(?:fer)?|bytes|recv|received|sen[dt]|got|read|write|raw)\W?\s*$/i;

const unknownRepeat = (line: Line) =>
  errorIn(line, 0, "With no offsets, the count of rows that this “*” stands for is unknown");

const signsOf = (prefix: string) => /\W{0,8}$/.exec(prefix.slice(-8))?.[0].replace(/\s/g, "") ?? "";

/** The same words behind the same quote or bracket. */
function isSuffixLike(text: string, suffix: string): boolean {
  const opening = /^\s?["'()[\]]/.exec(suffix)?.[0];
  return opening !== undefined && text.startsWith(opening) && labelOf(text) === labelOf(suffix);
}

/** Where the word after `count` others starts. */
function wordStart(text: string, count: number): number | undefined {
  let seen = 0;
  for (const { index } of text.matchAll(/(?:(?<![\w-])-(?=\d)|\$)?\w+/g)) if (seen++ === count) return index;
  return undefined;
}

/** The data of a line: behind a prefix like the model's, or else wherever it is long enough to be sure of. */
function runIn(line: Line, { style, prefix, suffix }: RowShape, hasText: boolean): Run | undefined {
  const runAt = (start: number) => runFrom(line.text, start, style, hasText);
  const start = wordStart(line.text, wordCount(prefix));
  const before = line.text.slice(0, start);
  const expected = start !== undefined && signsOf(before) === signsOf(prefix) ? runAt(start) : undefined;
  const isLabelled = expected && labelOf(before) === labelOf(prefix);
  const after = line.text.slice(expected?.row.end);
  const isWhole =
    expected && (expected.row.agreement > 0 || !/\w/.test(after) || (isLabelled && isSuffixLike(after, suffix)));
  if (isLabelled && isWhole && expected.row.cellCount > 0 && (labelOf(prefix) !== "" || !/\w\s+$/.test(before))) {
    return expected;
  }
  const isDamaged = expected && /^[\s,:-]+(?:[\d?]\S{0,2}|\S\d)(?![^\s,:-])/.test(after);
  if (isLabelled && isDamaged && expected.row.cellCount > 1) return expected;
  const longest = longestRun(line.text, style);
  if (expected && longest && longest.start > expected.start && isLabelled && longest.weight >= 2) {
    const stray = line.text.slice(expected.row.end, longest.start);
    if (/^[\s,:-]*[^\s:=]{1,3}[\s,]+$/.test(stray) && (expected.row.cellCount > 0 || /[\d?]/.test(stray))) {
      const at = expected.row.end + stray.search(/[^\s,:-]|-\S/);
      throw errorIn(
        line,
        at,
        `${quoted(line.text.slice(at, longest.start).trim())} is not data like the rest of its row`,
      );
    }
  }
  if (expected && expected.row.cellCount > 0 && (!longest || longest.start >= expected.start)) {
    if (isWhole || (expected.weight >= 3 && (!longest || longest.weight <= expected.weight))) return expected;
  }
  const isAlone = longest && !/\w/.test(line.text.slice(0, longest.start) + line.text.slice(longest.row.end));
  return longest && (longest.weight >= 3 || isAlone || longest.row.agreement === 2) ? runAt(longest.start) : undefined;
}

/** Whether the first cell of each row may as well be the end of its prefix: a length, a line number, a day. */
export function firstCellIsDoubtful(lines: readonly Line[], shape: RowShape): boolean {
  const runs = lines.flatMap((line) => {
    const run = runIn(line, shape, false);
    return run ? [{ ...run, text: line.text }] : [];
  });
  const [first] = runs;
  if (!first || !runs.every(({ text, start }) => /^\d+\s/.test(text.slice(start, start + 24)))) return false;
  const [, cell = "", gap, nextGap] = /^(\d+)(\s+)\w*(\s*)/.exec(first.text.slice(first.start)) ?? [];
  const { cellCount } = first.row;
  if (cellCount > 2 && gap !== nextGap) return true;
  if (runs.length > 1 && cellCount % 4 < 2) return cellCount % 4 === 1;
  const followsWord = /\w(?:\s+|[^\s\w])$/.test(shape.prefix) && !/\d\s+$|[[({<"']$/.test(shape.prefix);
  return followsWord && (Number(cell) === cellCount - 1 || (!DATA_WORD.test(shape.prefix) && !cell.startsWith("0")));
}

/** The end of a prefix that could be data: cells in another grouping, or behind a damaged one. */
function doubtfulPrefix(prefix: string, style: CellStyle, isRepeated: boolean): string | undefined {
  const slip = new RegExp(String.raw`(?<![\w.])(?:0x)?(\w{${style.cellBytes * 2}})(?:,? +|[:-])$`).exec(
    prefix.slice(-80),
  );
  const isSlip = slip?.[1]?.replace(/[0-9a-f]/gi, "").length === 1 && !/^(?:rd|id|cs|ch|tc|rc)$/i.test(slip[1]);
  if (isSlip && !isRepeated) return slip[0];
  const run = longestRun(prefix, style);
  if (run && run.row.cellCount >= (isRepeated ? 4 : 3) && (/\s/.test(run.row.separator) || run.row.cellCount > 3))
    return prefix.slice(run.start);
  const number = /(?<![\w.:/-])(?:0x)?[0-9a-f]{2,}(?=:?\s+$)/i.exec(prefix.slice(-80))?.[0];
  if (number !== undefined && (/\d/.test(number) || number.length % 2 === 0) && !/:\s+$/.test(prefix)) return number;
  return !isRepeated && /(?<!\S)[0-9a-f]{2}\s+[^\s:]{1,3}\s+$/i.test(prefix.slice(-80)) ? prefix : undefined;
}

/** Rows that are cells from end to end, in a style that cannot be told from a prefix. */
export function readWholeRows(lines: readonly Line[], style: CellStyle): Dump {
  const sink = new ByteSink();
  for (const line of lines) {
    if (line.text === "*") throw unknownRepeat(line);
    const { bytes, end } = readRow(line.text, 0, style);
    const rest = line.text.slice(end).trim();
    if (rest !== "") throw errorIn(line, end, `${quoted(rest)} is not data like the rest of its row`);
    sink.append(bytes);
  }
  const bytes = sink.bytes();
  const widest = lines.reduce((most, { text }) => Math.max(most, text.length), 0);
  const isUneven = (line: Line, at: number) => at < lines.length - 1 && line.text.length < widest;
  const doubtful = lines.filter(
    (line, at) => isUneven(line, at) || (at > 0 && line.number !== (lines[at - 1]?.number ?? 0) + 1),
  );
  const warnings = doubtful.map(({ number }) => ({
    line: number,
    message: "Spaces may be missing here, and they are bytes too",
  }));
  return {
    bytes,
    parts: [{ bytes, line: lines[0]?.number ?? 1 }],
    rowCount: lines.length,
    skippedLines: 0,
    agreement: 0,
    steps: 0,
    warnings: style.kind === "characters" ? warnings : [],
  };
}

/** A new part starts where the label changes, and where other lines follow a short row or repeat a heading. */
export function readUnaddressed(lines: readonly Line[], shape: RowShape): Dump {
  const { style } = shape;
  const sink = new ByteSink();
  const starts: { at: number; line: number }[] = [];
  const remainders = new Remainders();
  const warnings: Warning[] = [];
  const prefixes: { text: string; line: number; isShown: boolean }[] = [];
  const tally = { rowCount: 0, skippedLines: 0, agreement: 0, steps: 0 };
  let previous: { label: string; byteCount: number } | undefined;
  let widest = 0;
  let skipped: Line | undefined;
  let hasHeading = false;
  for (const line of lines) {
    const run = runIn(line, shape, tally.agreement > 0);
    if (!run) {
      if (previous && /(?:^|\s)\*\s*$/.test(line.text)) {
        throw unknownRepeat(line);
      }
      const start = wordStart(line.text, wordCount(shape.prefix));
      const rest = line.text.slice(start ?? line.text.length);
      const mayBeRow =
        previous && /^(?:0x)?(?:\d\w?|\w\d|[a-f]{2})\b(?![:./-]\d| [a-z]{4})|^[0-9a-f]{3,}\s*$/i.test(rest);
      const warning = mayBeRow
        ? { line: line.number, message: `${quoted(rest)} is not a row like the others, and was left out` }
        : warningForSkipped(line);
      if (warning) warnings.push(warning);
      hasHeading ||= !previous;
      skipped = line;
      tally.skippedLines++;
      continue;
    }
    const start = shape.skipsFirstCell ? run.start + line.text.slice(run.start).search(/\s|$/) : run.start;
    const row = shape.skipsFirstCell ? readRow(line.text, start, style, tally.agreement > 0) : run.row;
    const prefix = line.text.slice(0, run.start);
    const label = labelOf(prefix);
    const isContinued =
      label === "" ||
      label === previous?.label ||
      (starts.length === 1 && tally.rowCount === 1 && previous?.label.startsWith(`${label} `));
    if (
      !previous ||
      !isContinued ||
      (skipped && (hasHeading || previous.byteCount < Math.max(widest, row.bytes.length)))
    ) {
      starts.push({ at: sink.length, line: line.number });
    } else if (skipped) {
      const message = `${quoted(skipped.text.trim())} stands between two rows, and was left out`;
      warnings.push({ line: skipped.number, message });
    }
    remainders.add(line, row, style);
    sink.append(row.bytes);
    prefixes.push({ text: prefix, line: line.number, isShown: row.agreement === 2 });
    widest = Math.max(widest, row.bytes.length);
    tally.rowCount++;
    tally.agreement += row.agreement;
    previous = { label, byteCount: row.bytes.length };
    skipped = undefined;
  }
  const [first, second] = prefixes;
  for (const { text, line, isShown } of prefixes) {
    const isRepeated =
      second !== undefined && wordCount(text) === wordCount((line === first?.line ? second : first)?.text ?? "");
    const doubtful =
      isShown || (isRepeated && line !== first?.line) ? undefined : doubtfulPrefix(text, style, isRepeated);
    if (
      doubtful === undefined ||
      (isRepeated && /^\d+$/.test(doubtful) && (second.text.includes(doubtful) || doubtful.length > 8))
    )
      continue;
    warnings.push({
      line,
      message: `${quoted(doubtful.trim())} could be data, but was taken for a prefix and left out`,
    });
  }
  const bytes = sink.bytes();
  const parts = starts.map(({ at, line }, part): Part => ({ bytes: bytes.subarray(at, starts[part + 1]?.at), line }));
  return { bytes, parts, ...tally, warnings: [...remainders.warnings(tally.rowCount), ...warnings] };
}
