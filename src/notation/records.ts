import { hexOffset as hex } from "../bytes/hex";
import { NotationError, quoted } from "./error";
import { glance, type Form, type Parsed } from "./form";
import { hexPairs } from "./hex";
import { inMebibytes, MAX_EXPANDED_BYTES } from "./limits";

/** What erased flash memory holds, and so what tools put between records. */
const GAP_BYTE = 0xff;

interface DataRecord {
  readonly address: number;
  readonly data: readonly number[];
  readonly index: number;
}

interface RecordLine {
  readonly head: string;
  readonly bytes: readonly number[];
  readonly index: number;
}

interface Framing {
  readonly head: RegExp;
  readonly shape: string;
  /** The bytes in a record that its count leaves out. */
  readonly uncounted: number;
  /** What the bytes of a record add up to, with its checksum. */
  readonly sum: number;
}

const INTEL: Framing = { head: /^:/, shape: "“:” and pairs of hex digits", uncounted: 5, sum: 0 };
const MOTOROLA: Framing = { head: /^S\d/i, shape: "“S”, a digit and pairs of hex digits", uncounted: 1, sum: 0xff };
/** By the type of an S-record that holds data, the size of its address. */
const ADDRESS_BYTES = new Map([
  ["1", 2],
  ["2", 3],
  ["3", 4],
]);

const bigEndian = (bytes: readonly number[]) => bytes.reduce((value, byte) => value * 256 + byte, 0);

function* recordLines(text: string, framing: Framing): Generator<RecordLine> {
  for (const { 0: line, index } of text.matchAll(/\S+/g)) {
    const head = framing.head.exec(line)?.[0];
    const digits = line.slice(head?.length);
    if (head === undefined || !/^[0-9a-f]+$/i.test(digits) || digits.length % 2 === 1) {
      throw new NotationError(`${quoted(line)} is not a record, which is ${framing.shape}`, text, index);
    }
    const bytes = hexPairs(digits);
    const wanted = (bytes[0] ?? 0) + framing.uncounted;
    if (bytes.length !== wanted) {
      throw new NotationError(`This record has ${bytes.length} bytes, but its count calls for ${wanted}`, text, index);
    }
    const stated = bytes.pop() ?? 0;
    const computed = (framing.sum - bytes.reduce((sum, byte) => sum + byte, 0)) & 0xff;
    if (stated !== computed) {
      const message = `The checksum is ${hex(stated)}, but the record's bytes give ${hex(computed)}`;
      throw new NotationError(message, text, index + line.length - 2);
    }
    yield { head, bytes: bytes.slice(1), index };
  }
}

/** The memory from the lowest address to the highest. */
function memoryImage(text: string, records: readonly DataRecord[]): Parsed {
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
  const notes = [base > 0 && `from address ${hex(base)}`, gapBytes > 0 && `${gapBytes} bytes of gaps filled with FF`];
  return { bytes, note: notes.filter(Boolean).join(", ") || undefined };
}

export const INTEL_HEX: Form = {
  id: "ihex",
  label: "Intel HEX",
  resembles: (text) => (/^:[0-9a-f]{10}/i.test(glance(text)) ? "certain" : undefined),
  read(text) {
    const records: DataRecord[] = [];
    let base = 0;
    for (const { bytes, index } of recordLines(text, INTEL)) {
      const [high = 0, low = 0, type = 0, ...data] = bytes;
      if (type === 0) records.push({ address: base + bigEndian([high, low]), data, index });
      else if (type === 2 || type === 4) base = bigEndian(data.slice(0, 2)) * (type === 2 ? 0x10 : 0x10000);
      else if (type > 5) throw new NotationError(`There is no record type ${hex(type)}`, text, index + 7);
    }
    return memoryImage(text, records);
  },
};

export const S_RECORDS: Form = {
  id: "srec",
  label: "S-records",
  resembles: (text) => (/^S[0-3][0-9a-f]{8,}(?:\s|$)/i.test(glance(text)) ? "certain" : undefined),
  read(text) {
    const records: DataRecord[] = [];
    for (const { head, bytes, index } of recordLines(text, MOTOROLA)) {
      const size = ADDRESS_BYTES.get(head.slice(1));
      if (size) records.push({ address: bigEndian(bytes.slice(0, size)), data: bytes.slice(size), index });
    }
    return memoryImage(text, records);
  },
};
