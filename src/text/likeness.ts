import { encodingOf } from "./encodings";
import { markedEncoding } from "./mark";
import { guessUtf16 } from "./utf16";

/** Enough of a file's start to judge by. */
export const GLANCE_BYTES = 4096;
/** Fewer bytes may lack controls by chance. */
const SHORTEST = 32;
const SHORTEST_WIDE = 4;
const SPACING = new Set([0x09, 0x0a, 0x0c, 0x0d, 0x20]);
const ESCAPE = 0x1b;

const isControl = (byte: number) => byte < 0x20 && byte !== ESCAPE && !SPACING.has(byte);

/** A quick judgement that loads no tables: a byte-order mark, UTF-16, or words or lines with no controls among them. */
export function looksLikeText(start: Uint8Array): boolean {
  if (markedEncoding(start) || guessUtf16(start)?.confidence === "sure") return true;
  return start.length >= SHORTEST && start.some((byte) => SPACING.has(byte)) && !start.some(isControl);
}

/** Words in an alphabet, or lines, in UTF-16 or UTF-32. An array of small numbers has zeros and controls instead. */
function looksLikeWideText(start: Uint8Array, id: string): boolean {
  const { text } = encodingOf(id).decode(start);
  const isClean = !/[^\P{C}\s\p{Cf}]|\ufffd(?!$)/u.test(text);
  return isClean && text.length >= SHORTEST_WIDE && (/[ \n]/.test(text) || /^[!-~]+$/.test(text));
}

/** Whether the start of a file is worth the cost of detecting its encoding. It may be short, and it may be wide. */
export function mayBeText(start: Uint8Array): boolean {
  if (looksLikeText(start)) return true;
  if (!start.some(isControl)) return start.length > 0 && encodingOf("utf8").decode(start).invalidAt === undefined;
  return ["utf16le", "utf16be", "utf32le", "utf32be"].some((id) => looksLikeWideText(start, id));
}
