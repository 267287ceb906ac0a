import { NotationError, quoted } from "../error";
import { inMebibytes, MAX_EXPANDED_BYTES } from "../limits";
import { ByteSink } from "../sink";
import { readRow, type CellStyle } from "./cells";
import { dumpLines, type Row } from "./lines";

const OFFSET_DIGITS = new Map([
  [16, /^[0-9a-f]+$/i],
  [8, /^[0-7]+$/],
  [10, /^\d+$/],
]);

export interface Dialect {
  readonly style: CellStyle;
  readonly offsetRadix: number;
}

export interface Dump {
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
export function readDump(text: string, { style, offsetRadix }: Dialect, expandsRepeats: boolean): Dump {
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
