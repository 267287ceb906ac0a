import { hexOffset as hex } from "../bytes/hex";
import { counted } from "../text/counted";
import { NotationError, quoted } from "./error";
import { joinNotes, type Form, type Likelihood, type Parsed, type Warning } from "./form";
import { hexPairs } from "./hex";
import { inMebibytes, MAX_EXPANDED_BYTES } from "./limits";

/** What erased flash memory holds, and so what tools put between records. */
const GAP_BYTE = 0xff;
const COMMENT = /^\s*(?:[;#*'%]|\/[/*]|--|\$\$)/;
/** With the padding of CP/M, and the quotes of a string in a program. */
const NOTHING = /^(?:[\s"',;]|\p{Cc}|\\[rn])*$/u;
/** Records are looked for in so much of a text. */
const SEARCHED_LENGTH = 16 * 1024;

interface Place {
  readonly index: number;
  readonly line: number;
}

interface DataRecord extends Place {
  readonly address: number;
  readonly data: readonly number[];
}

interface RecordLine extends Place {
  readonly head: string;
  readonly bytes: readonly number[];
}

interface Framing {
  /** The head of a record, and the rest of its word. */
  readonly record: RegExp;
  readonly shape: string;
  /** The bytes in a record that its count leaves out. */
  readonly uncounted: number;
  /** What the bytes of a record add up to, with its checksum. */
  readonly sum: number;
}

const INTEL: Framing = {
  record: /(:)((?:(?<=^\s{0,80}:)|(?=[0-9a-f]{10}))\w+)/gi,
  shape: "“:” and pairs of hex digits",
  uncounted: 5,
  sum: 0,
};
const MOTOROLA: Framing = {
  record: /(?<!\w)(S\d)((?:(?<=^\s{0,80}S\d)|(?=[0-9a-f]{8}))\w+)/gi,
  shape: "“S”, a digit and pairs of hex digits",
  uncounted: 1,
  sum: 0xff,
};
/** By the type of an S-record that holds data, the size of its address. */
const ADDRESS_BYTES = new Map([
  ["1", 2],
  ["2", 3],
  ["3", 4],
]);

const bigEndian = (bytes: readonly number[]) => bytes.reduce((value, byte) => value * 256 + byte, 0);

/** The bytes between the count and the checksum, or what is wrong and how far into the record. */
function checked(head: string, digits: string, framing: Framing): number[] | { message: string; at: number } {
  if (!/^[0-9a-f]+$/i.test(digits) || digits.length % 2 === 1) {
    return { message: `${quoted(head + digits)} is not a record, which is ${framing.shape}`, at: 0 };
  }
  const bytes = hexPairs(digits);
  const wanted = (bytes[0] ?? 0) + framing.uncounted;
  if (bytes.length !== wanted) {
    return { message: `This record has ${bytes.length} bytes, but its count calls for ${wanted}`, at: 0 };
  }
  const stated = bytes.pop() ?? 0;
  const computed = (framing.sum - bytes.reduce((sum, byte) => sum + byte, 0)) & 0xff;
  if (stated === computed) return bytes.slice(1);
  const message = `The checksum is ${hex(stated)}, but the record's bytes give ${hex(computed)}`;
  return { message, at: head.length + digits.length - 2 };
}

/** Comments and prefixes are passed over. Other text gets a warning, or an error if it may be a damaged record. */
function* recordLines(text: string, framing: Framing, warnings: Warning[]): Generator<RecordLine> {
  let start = 0;
  for (const [at, whole] of text.split("\n").entries()) {
    const line = at + 1;
    const content = COMMENT.test(whole) ? "" : whole.replace(/(?<=[0-9a-f]{8} {0,80})\s?(?:[;#]|\/[/*]).*/i, "");
    let end = 0;
    for (const { 0: record, 1: head = "", 2: digits = "", index } of content.matchAll(framing.record)) {
      const bytes = checked(head, digits, framing);
      if (!Array.isArray(bytes)) throw new NotationError(bytes.message, text, start + index + bytes.at);
      yield { head, bytes, index: start + index, line };
      end = index + record.length;
    }
    const rest = content.slice(end).trim();
    if (/[0-9a-f]{10}/i.test(rest)) {
      throw new NotationError(`${quoted(rest)} is not a record, which is ${framing.shape}`, text, start + end);
    }
    if (!NOTHING.test(rest))
      warnings.push({ line, message: `${quoted(rest)} is no record or comment, and was left out` });
    start += whole.length + 1;
  }
}

/** A record at the start is enough. One behind other text has to be sound. */
function resemblesRecords(text: string, framing: Framing, opening: RegExp): Likelihood | undefined {
  const lines = text.trimStart().slice(0, SEARCHED_LENGTH).split("\n");
  const content = lines.filter((line) => line.trim() !== "" && !COMMENT.test(line));
  if (opening.test(content[0]?.trim() ?? "")) return "certain";
  const isSound = ([, head = "", digits = ""]: RegExpMatchArray) =>
    /[1-9a-f]/i.test(digits) && Array.isArray(checked(head, digits, framing));
  const sound = content.filter((line) => [...line.matchAll(framing.record)].some(isSound)).length;
  return sound === 0 ? undefined : content.length - sound > 8 + sound ? "possible" : "certain";
}

/** The memory from the lowest address to the highest. */
function memoryImage(text: string, records: readonly DataRecord[], warnings: Warning[]): Parsed {
  const sorted = records.filter(({ data }) => data.length > 0).sort((a, b) => a.address - b.address);
  const base = sorted[0]?.address ?? 0;
  let size = 0;
  let gapBytes = 0;
  for (const { address, data, index } of sorted) {
    gapBytes += Math.max(0, address - base - size);
    size = Math.max(size, address - base + data.length);
    if (size > MAX_EXPANDED_BYTES) {
      const limit = inMebibytes(MAX_EXPANDED_BYTES);
      throw new NotationError(`Address ${hex(address)} lies more than ${limit} past ${hex(base)}`, text, index);
    }
  }
  const bytes = new Uint8Array(size).fill(GAP_BYTE);
  for (const { address, data } of records) if (data.length > 0) bytes.set(data, address - base);
  for (const { address, data, line } of records) {
    const at = data.findIndex((byte, offset) => bytes[address - base + offset] !== byte);
    if (at >= 0)
      warnings.push({ line, message: `A later record writes other bytes over these, from ${hex(address + at)}` });
  }
  const note = joinNotes(
    base > 0 && `from address ${hex(base)}`,
    gapBytes > 0 && `${gapBytes} bytes of gaps filled with FF`,
  );
  return { bytes, note, warnings };
}

/** `end` is the first end record. */
function checkEnd(text: string, all: readonly Place[], data: readonly DataRecord[], end: Place | undefined): Warning[] {
  const last = all.at(-1);
  if (!last) throw new NotationError("No line holds a record", text, 0);
  if (!end) return [{ line: last.line, message: "There is no end record, so the text may be cut short" }];
  const late = data.filter(({ index }) => index > end.index);
  const message = `Data follows the end record on line ${end.line}: ${counted(late.length, "record")}, read like the rest`;
  return late[0] ? [{ line: late[0].line, message }] : [];
}

export const INTEL_HEX: Form = {
  id: "ihex",
  label: "Intel HEX",
  resembles: (text) => resemblesRecords(text, INTEL, /^:[0-9a-f]{10}/i),
  read(text) {
    const warnings: Warning[] = [];
    const all = [...recordLines(text, INTEL, warnings)];
    const records: DataRecord[] = [];
    let base = 0;
    for (const { bytes, index, line } of all) {
      const [high = 0, low = 0, type = 0, ...data] = bytes;
      if (type === 0) records.push({ address: base + bigEndian([high, low]), data, index, line });
      else if (type === 1) base = 0;
      else if (type === 2 || type === 4) base = bigEndian(data.slice(0, 2)) * (type === 2 ? 0x10 : 0x10000);
      else if (type > 5) throw new NotationError(`There is no record type ${hex(type)}`, text, index + 7);
    }
    const end = all.find(({ bytes }) => bytes[2] === 1);
    return memoryImage(text, records, [...warnings, ...checkEnd(text, all, records, end)]);
  },
};

export const S_RECORDS: Form = {
  id: "srec",
  label: "S-records",
  resembles: (text) => resemblesRecords(text, MOTOROLA, /^S[0-3][0-9a-f]{8,}(?:\s|$)/i),
  read(text) {
    const warnings: Warning[] = [];
    const all = [...recordLines(text, MOTOROLA, warnings)];
    const records: DataRecord[] = [];
    for (const { head, bytes, index, line } of all) {
      const size = ADDRESS_BYTES.get(head.slice(1));
      if (size) records.push({ address: bigEndian(bytes.slice(0, size)), data: bytes.slice(size), index, line });
      if (/4/.test(head)) warnings.push({ line, message: "An S4 record has no agreed meaning, and was left out" });
      if (/[56]/.test(head) && bigEndian(bytes) !== records.length) {
        const message = `This record counts ${counted(bigEndian(bytes), "data record")}, but there are ${records.length}`;
        warnings.push({ line, message });
      }
    }
    // A count that holds also shows that nothing is missing, and some tools write no more.
    const end = all.find(({ head }) => /[5-9]/.test(head));
    return memoryImage(text, records, [...warnings, ...checkEnd(text, all, records, end)]);
  },
};
