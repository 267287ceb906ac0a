/** The dump as a form: when it is meant, and which readings it leaves open. */
import { sameBytes } from "../../bytes/source";
import { counted } from "../../text/counted";
import { NotationError } from "../error";
import { glance, joinNotes, type Form, type Likelihood, type Parsed, type Warning } from "../form";
import { HEX, isHex } from "../hex";
import { NUMBER_LIST } from "../number-list";
import { INTEL_HEX, S_RECORDS } from "../records";
import { STRING_LITERAL } from "../string-literal";
import type { CellStyle, Order } from "./cells";
import { analyse, attempt, bestOf, type Dialect } from "./dialects";
import { linesOf, type Dump } from "./lines";

interface Reading {
  readonly dialect: Dialect;
  readonly dump: Dump;
}

/** Which dialects to use. Where there is none such, the others will do. */
type Preference = (dialect: Dialect) => boolean;

function resemblesDump(text: string): Likelihood | undefined {
  const analysis = analyse(text);
  if (!analysis?.likelihood || analysis.evidence === "structure") return analysis?.likelihood;
  // Rows of numbers with no offsets are also what the other forms are made of.
  const start = glance(text);
  const isSpokenFor =
    [INTEL_HEX, S_RECORDS, NUMBER_LIST, HEX, STRING_LITERAL].some((form) => form.resembles(text) === "certain") ||
    /^-----BEGIN |\bb['"]\w|^[\w\s*[\]]{1,80}=\s*-?\d+,/.test(start);
  if (analysis.evidence === "column" && !isSpokenFor && isHex(start)) return "likely";
  const hasWords = /[g-wyz][^]{0,40}[g-wyz]/i.test(start);
  return isSpokenFor ||
    (analysis.evidence === "numbers" &&
      (isHex(start) || (!hasWords && [HEX, NUMBER_LIST].some((form) => form.resembles(text)))))
    ? undefined
    : analysis.likelihood;
}

const isInUsualOrder: Preference = ({ style, usualOrder }) => !style.order || !usualOrder || style.order === usualOrder;

function preferring<Item extends { dialect: Dialect }>(items: readonly Item[], prefers: Preference): readonly Item[] {
  const preferred = items.filter(({ dialect }) => prefers(dialect));
  return preferred.length > 0 ? preferred : items;
}

/** With one row, nothing shows how many bytes a decimal number takes. Bytes are assumed, and that is said. */
function withoutWiderNumbers(readings: readonly Reading[], text: string): readonly Reading[] {
  const isWider = ({ dialect: { style } }: Reading) => style.kind === "decimal" && style.cellBytes > 1;
  const bytewise = readings.find((reading) => reading.dialect.style.kind === "decimal" && !isWider(reading));
  if (!bytewise || bytewise.dump.steps > 0 || !readings.some(isWider)) return readings;
  const line = bytewise.dump.parts[0]?.line ?? 1;
  const message = "No second offset shows the size of these numbers, so each was taken for one byte";
  const warnings = /\bx\/\d*(?:[du]b|b[du])/.test(glance(text)) ? [] : [{ line, message }];
  const warned = { ...bytewise, dump: { ...bytewise.dump, warnings: [...bytewise.dump.warnings, ...warnings] } };
  return readings.filter((reading) => !isWider(reading)).map((reading) => (reading === bytewise ? warned : reading));
}

/** The dialects that read the whole text equally well and give different bytes. Throws if none reads it. */
function readingsIn(text: string, prefers: Preference): readonly Reading[] {
  const analysis = analyse(text);
  const candidates = preferring(
    (analysis?.dialects ?? []).map((dialect) => ({ dialect })),
    prefers,
  );
  const lines = linesOf(text);
  const trials = bestOf(candidates.map(({ dialect }) => attempt(dialect, () => dialect.read(lines, dialect.style))));
  const all = trials.flatMap(({ dialect, dump }) => (dump ? [{ dialect, dump }] : []));
  if (all.length === 0) throw trials[0]?.error ?? new NotationError("No line holds a row of a dump", text, 0);
  const readings = withoutWiderNumbers(preferring(all, isInUsualOrder), text);
  return readings.filter(
    ({ dump }, at) => readings.findIndex((other) => sameBytes(other.dump.bytes, dump.bytes)) === at,
  );
}

function styleName({ kind, order, cellBytes }: CellStyle): string {
  if (kind === "bits" || kind === "characters") return kind;
  if (!order) return `${kind === "short hex" ? "hex" : kind} bytes`;
  return kind === "hex" ? `${order}-endian words` : `${kind} ${order}-endian words of ${cellBytes} bytes`;
}

/** What is unusual about a reading, or sets it apart from the others. */
function dialectNote({ style, radix, skipsFirstCell }: Dialect, others: readonly Reading[]): string | undefined {
  const isUsual = style.kind === "hex" && style.order !== "little";
  const hasRival = others.some(({ dialect }) => styleName(dialect.style) !== styleName(style));
  return joinNotes(
    (!isUsual || hasRival) && `of ${styleName(style)}`,
    others.some(({ dialect }) => dialect.radix !== radix) && (radix ? `offsets in base ${radix}` : "with no offsets"),
    skipsFirstCell && "without the first number of each row",
  );
}

/** The whole of a dump, and before it each part if it has several. */
function choicesOf({ dialect, dump }: Reading, others: readonly Reading[]): Parsed[] {
  const { bytes, parts, warnings, skippedLines } = dump;
  const note = dialectNote(dialect, others);
  const skipped =
    skippedLines > 0 && `${counted(skippedLines, "line")} without ${dialect.radix ? "an offset" : "data"} left out`;
  if (parts.length < 2) return [{ bytes, warnings, note: joinNotes(note, skipped) }];
  const each = parts.map((part, at) => ({
    bytes: part.bytes,
    warnings,
    note: joinNotes(`${at + 1} of ${parts.length}, from line ${part.line}`, note),
  }));
  return [...each, { bytes, warnings, note: joinNotes(`all ${parts.length} joined`, note, skipped) }];
}

function readDump(text: string, id: string, prefers: Preference): Parsed {
  const readings = readingsIn(text, prefers);
  const [first = [], ...rest] = readings.map((reading) => choicesOf(reading, readings));
  const usual = first.at(-1) ?? { bytes: new Uint8Array() };
  const all = [...first, ...rest.flat()];
  if (all.length === 1) return usual;
  const orders = readings.flatMap(({ dialect }) => dialect.style.order ?? []);
  const isOrderOpen = all.length === 2 && new Set(orders).size === 2;
  const choices = all.map((choice, at) => ({
    ...choice,
    id: isOrderOpen ? `dump-${orders[at]}-endian` : `${id}:${at + 1}`,
  }));
  const line = readings[0]?.dump.parts[0]?.line ?? 1;
  const doubts = rest.map((other): Warning => ({
    line,
    message: `This can also be read as: Dump (${other.at(-1)?.note})`,
  }));
  return { ...usual, warnings: [...(usual.warnings ?? []), ...doubts], choices };
}

function dumpForm(id: string, label: string, prefers: Preference, resembles: Form["resembles"]): Form {
  return { id, label, resembles, read: (text) => readDump(text, id, prefers) };
}

/** Reads words in one order, whatever the looks of the dump say. */
function inOrder(order: Order): Form {
  const prefers: Preference = ({ style }) => style.order === order;
  const resembles = (text: string) =>
    analyse(text)?.dialects.some(prefers) && resemblesDump(text) ? "remote" : undefined;
  return dumpForm(`dump-${order}-endian`, "Dump", prefers, resembles);
}

export const DUMP_FORMS: readonly Form[] = [
  dumpForm("dump", "Dump", () => true, resemblesDump),
  dumpForm(
    "dump-octal",
    "Dump with octal offsets",
    ({ radix }) => radix === 8,
    () => undefined,
  ),
  inOrder("little"),
  inOrder("big"),
];
