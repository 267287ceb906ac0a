import { NotationError, quoted } from "../error";
import { glance, type Form, type Likelihood, type Parsed } from "../form";
import { inMebibytes, MAX_EXPANDED_BYTES } from "../limits";
import { ByteSink } from "../sink";
import { HEX_IN_ORDER, HEX_WORDS, OTHER_STYLES, readRow, type CellStyle } from "./cells";
import { dumpLines, type Row } from "./lines";

/** A prompt or a heading may come with a dump, but text with more such lines than this is something else. */
const MAX_HEADING_LINES = 8;
/** Below any agreement that a sample can have. */
const FAILED_SCORE = 100_000;
const OFFSET_DIGITS = new Map([
  [16, /^[0-9a-f]+$/i],
  [8, /^[0-7]+$/],
  [10, /^\d+$/],
]);

interface Dialect {
  readonly style: CellStyle;
  readonly offsetRadix: number;
}

interface Dump {
  readonly bytes: Uint8Array;
  readonly rowCount: number;
  readonly skippedLines: number;
  /** The sum of the rows' agreement with their text columns. */
  readonly agreement: number;
}

/** Addresses may pass 2^53, though their differences do not. */
function offsetOf(row: Row, radix: number, text: string): bigint {
  if (!OFFSET_DIGITS.get(radix)?.test(row.offset)) {
    throw new NotationError(`${quoted(row.offset)} is not an offset in base ${radix}`, text, row.index);
  }
  return BigInt(`${radix === 16 ? "0x" : radix === 8 ? "0o" : ""}${row.offset}`);
}

/** Offsets are checked against the data, so a lost or damaged line is an error and never a silent shift. */
function readDump(text: string, { style, offsetRadix }: Dialect, expandsRepeats: boolean): Dump {
  const sink = new ByteSink();
  const tally = { rowCount: 0, skippedLines: 0, agreement: 0 };
  let previous: { offset: bigint; byteCount: number } | undefined;
  let repeatIndex: number | undefined;
  for (const line of dumpLines(text)) {
    if (line.kind !== "row") {
      if (line.kind === "repeat") repeatIndex = line.index;
      else tally.skippedLines++;
      continue;
    }
    const refuse = (message: string) => new NotationError(message, text, line.index);
    const offset = offsetOf(line, offsetRadix, text);
    const missing = previous ? Number(offset - previous.offset) - previous.byteCount : 0;
    const isClosing = line.rest.trim() === "";
    if (previous && missing > 0 && repeatIndex !== undefined && previous.byteCount > 0) {
      if (sink.length + missing > MAX_EXPANDED_BYTES) {
        throw refuse(`The rows that “*” stands for would pass the limit of ${inMebibytes(MAX_EXPANDED_BYTES)}`);
      }
      if (missing % previous.byteCount !== 0) throw refuse("This offset is not a whole number of rows after the “*”");
      if (expandsRepeats) sink.repeat(previous.byteCount, missing);
    } else if (
      previous &&
      isClosing &&
      missing < 0 &&
      -missing < previous.byteCount &&
      (-missing < 8 || style.pattern)
    ) {
      // The last word was filled up with zeros, or the last row of characters with spaces.
      sink.length += missing;
    } else if (previous && missing !== 0) {
      const wanted = (previous.offset + BigInt(previous.byteCount)).toString(offsetRadix);
      throw refuse(
        `The offset is ${line.offset}, but the rows before it end at ${wanted.padStart(line.offset.length, "0")}`,
      );
    }
    const { bytes, agreement } = readRow(line.rest, style);
    if (!isClosing && bytes.length === 0) throw refuse(`${quoted(line.rest.trim())} is not a row of data`);
    sink.append(bytes);
    tally.rowCount++;
    tally.agreement += agreement;
    previous = { offset, byteCount: bytes.length };
    repeatIndex = undefined;
  }
  if (tally.rowCount === 0) throw new NotationError("No line starts with an offset", text, 0);
  if (repeatIndex !== undefined && expandsRepeats) {
    throw new NotationError("No offset follows this “*”, so its count of rows is unknown", text, repeatIndex);
  }
  return { bytes: sink.bytes(), ...tally };
}

function firstRow(text: string): Row | undefined {
  let headings = 0;
  for (const line of dumpLines(text)) {
    if (line.kind === "row") return line;
    if (++headings > MAX_HEADING_LINES) break;
  }
  return undefined;
}

/** In order of preference. `xxd` and `tcpdump` group bytes in the order of the file; `hexdump`, `od` and gdb show words. */
function dialectsFor(sample: string): Dialect[] {
  const row = firstRow(sample);
  const showsWords =
    row !== undefined && (!row.hasColon || /^\s*0x/.test(row.rest)) && /^\s*(?:0x)?(?!0x)\w{4}/.test(row.rest);
  const hexStyles = showsWords ? [HEX_WORDS, HEX_IN_ORDER] : [HEX_IN_ORDER, HEX_WORDS];
  const isOctalLike = row !== undefined && !row.hasColon && /^ +[0-7]{6}\b/.test(row.rest);
  const isRagged = row !== undefined && /^(?:\t-?\d+)+$/.test(row.rest);
  const styles = isOctalLike || isRagged ? [...OTHER_STYLES, ...hexStyles] : [...hexStyles, ...OTHER_STYLES];
  const radixes = mayBeOd(sample) && !HEX_WORD.test(row?.rest ?? "") ? [8, 16, 10] : [16, 8, 10];
  return styles.flatMap((style) => radixes.map((offsetRadix) => ({ style, offsetRadix })));
}

const HEX_WORD = /^\s+[0-9a-f]{4}\b/i;

/** `od` counts in octal and `hexdump` in hex, both in seven digits. Only `hexdump` fills a short row with spaces. */
function mayBeOd(sample: string): boolean {
  return firstRow(sample)?.offset.length === 7 && !/ {9}$/m.test(sample);
}

/** The whole lines among the first few thousand characters. */
function sampleOf(text: string): string {
  const end = text.indexOf("\n", text.search(/\S/) + 2048);
  return text.slice(0, end < 0 ? 8192 : Math.min(end, 8192));
}

/** The dialect whose offsets add up and whose text column agrees best, or else the one that gets furthest. */
function bestDialect(text: string): { dialect: Dialect; dump?: Dump } {
  const sample = sampleOf(text);
  const trials = dialectsFor(sample).map((dialect) => {
    try {
      const dump = readDump(sample, dialect, false);
      return { dialect, dump, score: dump.agreement };
    } catch (error) {
      if (!(error instanceof NotationError)) throw error;
      return { dialect, score: error.line - FAILED_SCORE };
    }
  });
  return trials.reduce((best, trial) => (trial.score > best.score ? trial : best));
}

function resemblesDump(text: string): Likelihood | undefined {
  const row = firstRow(glance(text));
  if (!row || row.rest === "") return undefined;
  const { dump } = bestDialect(text);
  const hasBytes = /^\s+(?:0x)?[0-9a-f]{2}(?:\s|$)/i.test(row.rest);
  const isSetApart =
    row.hasColon || row.offset.length === 7 || (hasBytes && (row.offset.length > 5 || /^\s\s/.test(row.rest)));
  if (!dump) return isSetApart && /^(?:\s+(?:0x)?[0-9a-f]{2,16}\b){4}/i.test(row.rest) ? "certain" : undefined;
  if (dump.skippedLines > MAX_HEADING_LINES + dump.rowCount) return undefined;
  if (dump.agreement > 0 || (dump.rowCount > 1 && (isSetApart || dump.rowCount > 2))) return "certain";
  if (dump.agreement < 0 && dump.bytes.length < 4) return "remote";
  return isSetApart || dump.rowCount > 1
    ? row.hasColon || /^0000/.test(row.offset)
      ? "certain"
      : "likely"
    : undefined;
}

function describe(style: CellStyle, { bytes, skippedLines }: Dump): Parsed {
  const notes = [
    style !== HEX_IN_ORDER && `of ${style.name}`,
    skippedLines > 0 && `${skippedLines} ${skippedLines === 1 ? "line" : "lines"} without an offset left out`,
  ];
  return { bytes, note: notes.filter(Boolean).join(", ") || undefined };
}

export const DUMP_FORMS: readonly Form[] = [
  {
    id: "dump",
    label: "Dump",
    resembles: resemblesDump,
    read(text) {
      const { dialect } = bestDialect(text);
      return describe(dialect.style, readDump(text, dialect, true));
    },
  },
  {
    // After a `*`, the offsets of `hexdump` and `od -x` can add up in either base.
    id: "dump-octal",
    label: "Dump with octal offsets",
    resembles(text) {
      const sample = sampleOf(text);
      return mayBeOd(sample) && HEX_WORD.test(firstRow(sample)?.rest ?? "") ? resemblesDump(text) : undefined;
    },
    read(text) {
      const { style } = bestDialect(text).dialect;
      return describe(style, readDump(text, { style, offsetRadix: 8 }, true));
    },
  },
  {
    id: "dump-big-endian",
    label: "Dump of big-endian words",
    resembles: (text) => (resemblesDump(text) && bestDialect(text).dialect.style === HEX_WORDS ? "remote" : undefined),
    read: (text) => describe(HEX_IN_ORDER, readDump(text, { ...bestDialect(text).dialect, style: HEX_IN_ORDER }, true)),
  },
];
