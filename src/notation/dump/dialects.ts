/** Works out from a sample how a dump is to be read. Each dialect is tried, and those that do equally well remain. */
import { NotationError } from "../error";
import type { Likelihood } from "../form";
import { findOffsets, offsetColumns, readAddressed, risesLikeOffsets, type DumpLine, type Offset } from "./addressed";
import {
  CHARACTERS,
  longestRun,
  MIXED_GROUPS,
  OCTAL_BYTES,
  OFFSET_STYLES,
  readRow,
  reversed,
  stylesAt,
  type CellStyle,
  type Order,
  type Run,
} from "./cells";
import { linesOf, type Dump, type Line } from "./lines";
import { firstCellIsDoubtful, readUnaddressed, readWholeRows } from "./unaddressed";

/** A dump is looked for in so much of a text, and judged by so many lines around its first full row. */
const SEARCHED_LENGTH = 64 * 1024;
const SAMPLE_LINES = 32;
const FULL_ROW_WEIGHT = 8;
/** A prompt or a heading may come with a dump, but text with many more such lines than rows may be meant as text. */
const MAX_HEADING_LINES = 8;
const RADIXES = [16, 8, 10];
const TIME = /\d:\d\d:\d\d|\d\.\d{3}|\d{4}-\d\d-\d\d/;
/** The start of a line in Python's, ESP-IDF's and Android's logs, which need have no time. */
const LOG_LEVEL = /^(?:(?:DEBUG|INFO|WARNING|ERROR):[\w.]+:|[VDIWE] \(\d+\) |[VDIWE]\/[\w. -]+(?:\( *\d+\))?: )/;
/** The end of a prefix that leaves a `b'…'` open. */
const OPEN_LITERAL = /(?<![\w\\])b(?:\\*'[^']*|\\*"[^"]*)$/;

export interface Dialect {
  readonly style: CellStyle;
  /** The base of the offsets, if there are any. */
  readonly radix?: number;
  /** The order of words in the tool that writes dumps with these looks. */
  readonly usualOrder?: Order;
  readonly skipsFirstCell?: boolean;
  read(lines: readonly Line[], style: CellStyle): Dump;
}

export interface Analysis {
  /** Those that read the sample, or else the one that gets furthest. */
  readonly dialects: readonly Dialect[];
  readonly likelihood: Likelihood | undefined;
  /** What sets the rows apart: offsets or a text column, a prefix with its signs, a first column, or nothing. */
  readonly evidence: "structure" | "prefix" | "column" | "numbers";
}

export interface Trial {
  readonly dialect: Dialect;
  readonly dump?: Dump;
  readonly error?: NotationError;
}

export function attempt(dialect: Dialect, read: () => Dump): Trial {
  try {
    return { dialect, dump: read() };
  } catch (error) {
    if (error instanceof NotationError) return { dialect, error };
    throw error;
  }
}

function scoreOf({ dump, error }: Trial): number[] {
  if (!dump) return [0, error?.line ?? 0];
  return [1, dump.agreement, -dump.warnings.length, dump.rowCount];
}

function compare(a: readonly number[], b: readonly number[]): number {
  return a.map((value, at) => value - (b[at] ?? 0)).find((difference) => difference !== 0) ?? 0;
}

/** The trials that no other does better than. */
export function bestOf(trials: readonly Trial[]): Trial[] {
  const best = trials.map(scoreOf).reduce((a, b) => (compare(a, b) >= 0 ? a : b), [-1]);
  return trials.filter((trial) => compare(scoreOf(trial), best) === 0);
}

/** The order of words is a matter of custom only where the looks are those of one tool. */
function usualOrder(lines: readonly DumpLine[], { line, start, end, digits, mark, sign }: Offset): Order | undefined {
  const row = line.text.slice(start);
  const isClosed = lines.some(({ offset }) => offset && offset.line.text.slice(offset.end).trim() === "");
  const isOd = sign === "" && mark === "" && (digits.length === 7 || (digits.length === 6 && isClosed));
  const isGdb = mark === "0x" && sign === ":" && /^(?:\s+0x|\t)/.test(line.text.slice(end));
  const has = (heading: RegExp) => lines.some((each) => !each.offset && heading.test(each.line.text));
  if (isOd || isGdb || /^\w{8}`/.test(row) || has(/(?:\d:\d+|kd)> d[wdqpc]\b/)) return "little";
  const isXxd =
    /^[^\w]*$/.test(line.text.slice(0, start)) &&
    /^\w{8,}: \w{4}(?: \w{2,4})* {2,}(?![0-9a-f]{4}(?:\s\s|$))\S/i.test(row);
  const isTcpdump = /^0x\w{4}: {2}\w{4} \w/.test(row);
  return isXxd || isTcpdump || has(/Contents of section|Hex dump of section/) ? "big" : undefined;
}

/** Drops the styles that a tool would not write so, though the cells could be read in them. */
function isPlausible(style: CellStyle, rows: readonly string[], isOd: boolean): boolean {
  const areSpaced =
    rows.some((row) => /^\s*-?\d+(?:\t| {2,})-?\d+(?:\t| {2,})-?\d|\s-\d+\s+-?\d/.test(row)) ||
    /^(?:\t| {2,})-?\d+$/.test(rows[0] ?? "");
  const arePairs = rows.every((row) => /^\s*(?:(?:0x)?\w\w(?:[\s,]+|$))+(?:\s\s.*)?$/.test(row));
  const areHexWords = rows.every((row) => /^\s*(?:\w{4}|\w{8}|\w{16})(?!\w)/.test(row));
  switch (style.kind) {
    case "hex":
      return !(isOd && style.cellBytes === 3);
    case "short hex":
      return !isOd && rows.some((row) => /^\s*(?:(?:0x)?\w\w[\s,:]+)*(?:0x)?\w[ ,:]+\w|0x\w\b/.test(row));
    case "decimal":
      return (
        (areSpaced && !rows.some((row) => /^\s*0\d(?:\d\d)?\s/.test(row))) ||
        (!arePairs && (style.cellBytes === 1 || (!areHexWords && (isOd || rows.length > 1))))
      );
    case "characters":
      return /^(?: (?: {2}.| \\.|\d{3}))+ *["',]*$/.test(rows[0] ?? "");
    case "bits":
    case "octal":
      return true;
  }
}

function isMostlyHex(row: string): boolean {
  const start = row.replace(/0x|\W/g, "").slice(0, 16);
  return start.length >= 8 && /\d/.test(start) && start.replace(/[0-9a-f]/gi, "").length <= 1;
}

/** Linux prints a hash in place of each row's address. */
function areHashed(offsets: readonly Offset[]): boolean {
  const values = offsets.map(({ digits, sign }) =>
    sign === ":" && /^0{8}\w{8}$/.test(digits) ? parseInt(digits, 16) : NaN,
  );
  return (
    values.length > 1 &&
    values.slice(1).every((value, at) => Math.abs(value - (values[at] ?? NaN)) > 0x10000) &&
    values.some((value) => value % 4 !== 0)
  );
}

interface Column {
  readonly trials: readonly Trial[];
  readonly rowCount: number;
  /** `sure` by its steps or its text column, `apart` by its looks alone, `open` if it may be data. */
  readonly standing: "sure" | "apart" | "open" | "none";
}

function tryColumn(sample: readonly Line[], model: Offset): Column {
  const lines = findOffsets(sample, model);
  const offsets = lines.flatMap(({ offset }) => offset ?? []);
  const rows = offsets.map(({ line, end }) => line.text.slice(end, end + 1024)).filter((row) => /\S/.test(row));
  const { text } = model.line;
  const isOd = model.sign === "" && model.digits.length === 7;
  const order = usualOrder(lines, model);
  const ownStyles = offsets.map(({ line, end }) => stylesAt(line.text, end)).find((styles) => styles.length > 0) ?? [];
  const widths =
    /^(?:\s[0-9a-f]+(?!\S))+/i
      .exec(` ${rows[0]?.trimStart()}`)?.[0]
      .trim()
      .split(" ")
      .map((group) => group.length) ?? [];
  const isMixed = widths.some(
    (width, at) => width > (widths[at - 1] ?? width) || (width < (widths[0] ?? 0) && at < widths.length - 1),
  );
  const mixed = isMixed && rows.length > 1 && widths.every((width) => width % 2 === 0) ? [MIXED_GROUPS] : [];
  const styles = [...ownStyles, ...mixed, ...OFFSET_STYLES].filter((style) => isPlausible(style, rows, isOd));
  const trials = styles.flatMap((style) => {
    // Decimal numbers behind seven hex digits come from `hexdump -d` alone, which pads them to five.
    const isOdDecimal = isOd && style.kind === "decimal" && !/^(?: +\d{5})+ *$/.test(rows[0] ?? "");
    const radixes = model.mark === "" ? RADIXES.filter((radix) => radix !== 16 || !isOdDecimal) : [16];
    const byRadix = radixes.map((radix) => {
      const read: Dialect["read"] = (all, style) => readAddressed(findOffsets(all, model), style, radix, false);
      return attempt({ style, radix, usualOrder: order, read }, () => readAddressed(lines, style, radix, true));
    });
    // `od` counts in octal or decimal and `hexdump` in hex, all in seven digits. Only `hexdump` fills a short row.
    const isRadixOpen = isOd && !rows.some((row) => / {9}$/.test(row));
    return isRadixOpen
      ? byRadix
      : [
          byRadix.find(({ dump }) => dump) ?? (/^[0-7]{7}$/.test(model.digits) ? bestOf(byRadix) : byRadix)[0] ?? [],
        ].flat();
  });
  const best = bestOf(trials);
  const dump = best[0]?.dump;
  const [, gap = "", cell = "", nextGap = ""] = /^(\s*)(?:0x)?(\w*)(\s+(?=\w\w))?/.exec(text.slice(model.end)) ?? [];
  const isApart = model.sign !== "" || cell.length !== model.digits.length || (nextGap !== "" && gap !== nextGap);
  const isSpelledSo =
    model.digits.length > 2 && (model.mark !== "" || /^00/.test(model.digits) || isOd || model.digits.length > 7);
  const isLong = rows.some((row) => /^\s*(?:(?:0x)?[0-9a-f?]{2,16}[\s,]+){3}/i.test(`${row} `));
  const column = (standing: Column["standing"]) => ({ trials: best, rowCount: rows.length, standing });
  if (!dump) {
    const hasStep = trials.some(({ dialect: { style } }) =>
      offsets.slice(1).some((offset, at) => {
        const { line, end, digits } = offsets[at] ?? offset;
        const { length } = readRow(line.text, end, style).bytes;
        const stepIn = (radix: number) =>
          parseInt(offset.digits.slice(-12), radix) - parseInt(digits.slice(-12), radix);
        return length >= 4 && RADIXES.some((radix) => stepIn(radix) === length);
      }),
    );
    const rises =
      (hasStep && (isApart ? !/^\d+$/.test(model.digits) || /0$/.test(model.digits) : isSpelledSo)) ||
      (risesLikeOffsets(offsets) &&
        (isApart ? isLong || isSpelledSo : /^000/.test(model.digits) && offsets.length > 2 && cell.length > 4));
    if (rises) return column("sure");
    if (areHashed(offsets)) return column("none");
    const isSlip = isApart && isSpelledSo && (isLong || rows.some((row) => /^\s+[0-9a-f]{2,8} [0-9a-f?]/i.test(row)));
    const isDamaged = (isSpelledSo || /^0+$/.test(model.digits)) && isApart && rows.some(isMostlyHex);
    return column(
      (isSlip || isDamaged) && (model.sign !== "" || /^000|^0x/.test(model.mark + model.digits)) ? "apart" : "none",
    );
  }
  const { steps, agreement, rowCount, parts, bytes } = dump;
  const isRepeated = lines.some(({ line }) => /\*\s*$/.test(line.text)) && offsets.length > 1;
  if (parts.length > 1 && steps === 0 && !(isApart && isSpelledSo)) return column("none");
  if (agreement > 0 && (steps > 0 || model.sign !== "" || (isSpelledSo && (isApart || agreement > 1))))
    return column("sure");
  if (steps > 0 && bytes.length <= rowCount && !isSpelledSo) return column("none");
  if (isApart ? steps > 0 || isRepeated : steps > 1 && bytes.length > rowCount * 3) return column("sure");
  if (steps > 0 || isRepeated) return column("open");
  if (isApart && isSpelledSo) {
    if (dump.warnings.length > 0 && bytes.length < 2) return column("none");
    return column(model.sign !== "" || /^0000/.test(model.digits) ? "apart" : "open");
  }
  if (model.sign === ":" && model.digits.length > 2 && dump.warnings.length === 0 && bytes.length > 1) {
    return column(model.wordsBefore === 0 && best[0]?.dialect.style.kind === "hex" ? "apart" : "none");
  }
  return column(
    model.sign === "" && cell.length > 2 && model.wordsBefore > 0 && /^0+$/.test(model.digits) ? "open" : "none",
  );
}

const STANDINGS = ["none", "open", "apart", "sure"];

function bestColumn(sample: readonly Line[], fullRow: Line | undefined): Column | undefined {
  const columns = offsetColumns(fullRow ? [fullRow, ...sample] : sample).map((model) => tryColumn(sample, model));
  const score = ({ standing, rowCount, trials: [trial] }: Column) => [
    STANDINGS.indexOf(standing),
    rowCount,
    ...(trial ? scoreOf(trial) : []),
    trial?.dump?.bytes.length ?? 0,
  ];
  const [best] = columns
    .filter(({ standing }) => standing !== "none")
    .reverse()
    .sort((a, b) => compare(score(b), score(a)));
  return best;
}

function tryRows(sample: readonly Line[], { text }: Line, { start, row }: Run): Trial[] {
  const [prefix, suffix] = [text.slice(0, start), text.slice(row.end)];
  // A CAN frame, `123#0102`, is written byte by byte.
  const usualOrder = /(?<!\S)[0-9a-f]{3,8}#$/i.test(prefix) ? "big" : undefined;
  const rows = sample.map((line) => line.text.slice(longestRun(line.text)?.start ?? line.text.length)).filter(Boolean);
  const reach = (style: CellStyle) => readRow(text, start, style).end;
  const all = stylesAt(text, start);
  const furthest = Math.max(...all.map(reach));
  const reaching = all.filter((style) => reach(style) === furthest || readRow(text, start, style).agreement > 0);
  const isJsonList = /": ?\[$/.test(prefix);
  const styles = reaching.filter((style) =>
    style.kind === "decimal"
      ? !/^[:-]$/.test(row.separator)
      : !isJsonList && (style.kind !== "short hex" || isPlausible(style, rows, false)),
  );
  return (styles.length > 0 ? styles : all.slice(0, 1)).flatMap((style) => {
    const shape = { style, prefix, suffix, skipsFirstCell: false };
    const trial = (skipsFirstCell: boolean) => {
      const read: Dialect["read"] = (lines, style) => readUnaddressed(lines, { ...shape, style, skipsFirstCell });
      return attempt({ style, skipsFirstCell, usualOrder, read }, () => read(sample, style));
    };
    const whole = trial(false);
    if (whole.error || (prefix.trim() === "" && whole.dump?.warnings.length === 0)) return [whole];
    const shorter = trial(true);
    const isShown = (shorter.dump?.agreement ?? 0) > (whole.dump?.agreement ?? 0);
    return isShown || firstCellIsDoubtful(sample, shape) ? [whole, shorter] : [whole];
  });
}

/** How much rows with no offsets look like a dump, and not like words that happen to hold numbers. */
function likelihoodOfRows({ dump, dialect: { style } }: Trial, line: Line, run: Run): Likelihood | undefined {
  const prefix = line.text.slice(0, run.start);
  const hasTime = TIME.test(prefix) || LOG_LEVEL.test(prefix);
  const isIntroduced = /[:=>\])|[]\s*$|\s-\s+$/.test(prefix);
  const weight = run.weight;
  const rowCount = dump?.rowCount ?? 1;
  const isPlainlyHex =
    style.kind.endsWith("hex") &&
    (style.kind === "hex" ? /[a-f]|\b0\w|\w{8} +\w{8}/i : /0x|\d[a-f]|[a-f]\d/i).test(
      line.text.slice(run.start, run.row.end),
    );
  if (run.row.bytes.length >= (run.row.agreement === 2 ? 4 : 8) && run.row.agreement > 0) return "certain";
  if (/"Buffer", ?"data": ?\[$/.test(prefix)) return "certain";
  if (run.row.cellCount === 1) {
    const isAllRows = dump?.skippedLines === 0 && dump.warnings.length === 0 && style.kind === "hex";
    if (run.row.bytes.length < 6 || !dump) {
      if (!hasTime || !isAllRows) return undefined;
      return rowCount > 1 && !/[a-z]\s+$/i.test(prefix) ? "likely" : isPlainlyHex ? "possible" : undefined;
    }
    return hasTime || (rowCount > 1 && isPlainlyHex) ? "certain" : isIntroduced ? "possible" : "remote";
  }
  if (/^[:-]$/.test(run.row.separator) && run.row.cellCount <= 6 && rowCount === 1) {
    return isPlainlyHex && (hasTime || isIntroduced) && weight > 3 ? "likely" : "remote";
  }
  if (weight < 3) return hasTime && dump?.warnings.length === 0 ? (isPlainlyHex ? "likely" : "possible") : undefined;
  if (isPlainlyHex) return weight >= 4 || hasTime || isIntroduced ? "certain" : "possible";
  if (weight >= 7 && (hasTime || (isIntroduced && rowCount > 1))) return "certain";
  if (weight >= 7 && style.kind === "hex" && (/^[:-]$/.test(run.row.separator) || /["']$/.test(prefix)))
    return "certain";
  return hasTime || isIntroduced || weight >= 7 ? "possible" : "remote";
}

/** Later rows may settle the order of words, and the user may overrule it, so both orders stay. */
function inBothOrders(trials: readonly Trial[]): Dialect[] {
  const dialects = trials.map(({ dialect }) => dialect);
  const isRival = (a: Dialect, b: Dialect) =>
    a.style.kind === b.style.kind && a.style.cellBytes === b.style.cellBytes && a.style.order !== b.style.order;
  const lone = dialects.filter((dialect) => dialect.style.order && !dialects.some((other) => isRival(dialect, other)));
  return [...dialects, ...lone.map((dialect) => ({ ...dialect, style: reversed(dialect.style) }))];
}

/** What `od -An` writes as octal bytes or as characters: four columns a cell, and nothing else. */
function analyseWholeRows(lines: readonly Line[]): Analysis | undefined {
  const rows = lines.map(({ text }) => text).filter((text) => text !== "*");
  const style = [OCTAL_BYTES, CHARACTERS].find((each) =>
    rows.every((row) => /^(?: ...)+$/.test(row) && readRow(row, 0, each).bytes.length * 4 === row.length),
  );
  // Decimal numbers and spaced letters are laid out alike, but have no escape or leading zero.
  const isTelling = rows.some((row) => /\\[0abtnvfr]| 0\d\d/.test(row));
  const isShort = (rows[0]?.length ?? 0) < 4 * FULL_ROW_WEIGHT;
  if (!style || (!isTelling && (isShort || !/[a-z]/i.test(rows.join(""))))) return undefined;
  const likelihood = isShort && style === OCTAL_BYTES ? "possible" : isTelling ? "certain" : "likely";
  return { dialects: [{ style, read: readWholeRows }], likelihood, evidence: "structure" };
}

function analyseLines(searched: readonly Line[]): Analysis | undefined {
  let fullRow: { line: Line; run: Run; at: number; weight: number } | undefined;
  for (const [at, line] of searched.entries()) {
    const run = longestRun(line.text);
    const weight = run
      ? Math.min(run.weight, FULL_ROW_WEIGHT) + (run.weight > FULL_ROW_WEIGHT ? run.row.agreement / 2 : 0)
      : 0;
    if (run && weight > (fullRow?.weight ?? 0)) fullRow = { line, run, at, weight };
    if (weight > FULL_ROW_WEIGHT || (fullRow?.weight === FULL_ROW_WEIGHT && at > fullRow.at + 4 * SAMPLE_LINES)) break;
  }
  const from = Math.max(0, (fullRow?.at ?? 0) - SAMPLE_LINES / 2);
  const sample = searched.slice(from, from + SAMPLE_LINES);
  const amidText = (likelihood: Likelihood | undefined, dump: Dump | undefined) =>
    dump && likelihood && likelihood !== "remote" && dump.skippedLines > MAX_HEADING_LINES + dump.rowCount
      ? "possible"
      : likelihood;

  const column = bestColumn(sample, fullRow?.line);
  const isInLiteral = fullRow && OPEN_LITERAL.test(fullRow.line.text.slice(0, fullRow.run.start).slice(-1024));
  if (isInLiteral && column?.standing !== "sure" && column?.standing !== "apart") {
    const dialects = fullRow ? inBothOrders(bestOf(tryRows(sample, fullRow.line, fullRow.run))) : [];
    return { dialects, likelihood: "remote", evidence: "structure" };
  }
  const rows = fullRow && column?.standing !== "sure" ? bestOf(tryRows(sample, fullRow.line, fullRow.run)) : [];
  const [rowTrial] = rows;
  const isOutnumbered = (rowTrial?.dump?.rowCount ?? 0) > 2 * (column?.rowCount ?? 0);
  if (column && column.standing !== "open" && !isOutnumbered) {
    const dump = column.trials[0]?.dump;
    const likelihood = dump && dump.steps + dump.agreement > 1 ? "certain" : amidText("certain", dump);
    return { dialects: inBothOrders(column.trials), likelihood, evidence: "structure" };
  }
  const hasPrefix = fullRow && /\w/.test(fullRow.line.text.slice(0, fullRow.run.start));
  const open = column && !isOutnumbered ? inBothOrders(column.trials) : [];
  if (!fullRow || !rowTrial || (open.length > 0 && !hasPrefix && !rowTrial.dump?.agreement)) {
    return open.length > 0 ? { dialects: open, likelihood: "likely", evidence: "structure" } : undefined;
  }
  const likelihood = amidText(likelihoodOfRows(rowTrial, fullRow.line, fullRow.run), rowTrial.dump);
  const isMarkedOff =
    TIME.test(fullRow.line.text.slice(0, fullRow.run.start)) ||
    (hasPrefix ? /[:>\])|-]\s+$/ : /[*/#!+~=@]/).test(fullRow.line.text.slice(0, fullRow.run.start));
  const isRepeated = hasPrefix && (rowTrial.dump?.rowCount ?? 0) > 1;
  return {
    dialects: [...open, ...inBothOrders(rows)],
    likelihood,
    evidence:
      open.length > 0 || fullRow.run.row.agreement === 2
        ? "structure"
        : isMarkedOff
          ? "prefix"
          : isRepeated
            ? "column"
            : "numbers",
  };
}

/** Several forms ask about one text in turn. */
let last: { readonly start: string; readonly analysis: Analysis | undefined } | undefined;

export function analyse(text: string): Analysis | undefined {
  const from = Math.max(0, text.search(/\S/));
  const end = text.indexOf("\n", from + SEARCHED_LENGTH);
  const longest = from + 2 * SEARCHED_LENGTH;
  const isWhole = end < 0 ? text.length <= longest : end <= longest;
  const start = text.slice(
    0,
    isWhole ? (end < 0 ? undefined : end) : Math.max(from + 1, text.lastIndexOf(" ", longest)),
  );
  if (last?.start !== start) {
    const lines = linesOf(start);
    last = { start, analysis: analyseWholeRows(lines.slice(0, SAMPLE_LINES)) ?? analyseLines(lines) };
  }
  return last.analysis;
}
