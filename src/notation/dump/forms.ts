import { NotationError } from "../error";
import { glance, type Form, type Likelihood, type Parsed } from "../form";
import { HEX_IN_ORDER, HEX_WORDS, OTHER_STYLES, type CellStyle } from "./cells";
import { dumpLines, type Row } from "./lines";
import { readDump, type Dialect, type Dump } from "./read";

/** A prompt or a heading may come with a dump, but text with more such lines than this is something else. */
const MAX_HEADING_LINES = 8;
/** Below any agreement that a sample can have. */
const FAILED_SCORE = 100_000;
const HEX_WORD = /^\s+[0-9a-f]{4}\b/i;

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

/** `od` counts in octal and `hexdump` in hex, both in seven digits. Only `hexdump` fills a short row with spaces. */
function mayBeOd(sample: string): boolean {
  return firstRow(sample)?.offset.length === 7 && !/ {9}$/m.test(sample);
}

/** The whole lines among the first few thousand characters. */
function sampleOf(text: string): string {
  const end = text.indexOf("\n", text.search(/\S/) + 2048);
  return text.slice(0, end < 0 ? 8192 : Math.min(end, 8192));
}

interface Trial {
  readonly dialect: Dialect;
  readonly dump?: Dump;
  readonly score: number;
}

function tryDialect(sample: string, dialect: Dialect): Trial {
  try {
    const dump = readDump(sample, dialect, false);
    return { dialect, dump, score: dump.agreement };
  } catch (error) {
    if (!(error instanceof NotationError)) throw error;
    return { dialect, score: error.line - FAILED_SCORE };
  }
}

/** The dialect whose offsets add up and whose text column agrees best, or else the one that gets furthest. */
function bestDialect(text: string): Trial {
  const sample = sampleOf(text);
  const trials = dialectsFor(sample).map((dialect) => tryDialect(sample, dialect));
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
    // `xxd -e` and `xxd -g4` look alike, and only a text column with enough letters tells them apart.
    id: "dump-little-endian",
    label: "Dump",
    resembles(text) {
      const sample = sampleOf(text);
      const row = firstRow(sample);
      if (!row?.hasColon || !/^ [0-9a-f]{8} /i.test(row.rest)) return undefined;
      const { dialect, score } = bestDialect(text);
      const isTied =
        dialect.style === HEX_IN_ORDER && tryDialect(sample, { ...dialect, style: HEX_WORDS }).score === score;
      return isTied ? resemblesDump(text) : undefined;
    },
    read: (text) => describe(HEX_WORDS, readDump(text, { ...bestDialect(text).dialect, style: HEX_WORDS }, true)),
  },
  {
    id: "dump-big-endian",
    label: "Dump of big-endian words",
    resembles: (text) => (resemblesDump(text) && bestDialect(text).dialect.style === HEX_WORDS ? "remote" : undefined),
    read: (text) => describe(HEX_IN_ORDER, readDump(text, { ...bestDialect(text).dialect, style: HEX_IN_ORDER }, true)),
  },
];
