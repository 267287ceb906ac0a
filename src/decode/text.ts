/** The text that a framed field holds. */
import type { Order } from "../bytes/order";
import type { TextType } from "../layout/model";
import type { Decoded, Encoding } from "../text/encoding";
import { encodingOf } from "../text/encodings";
import type { ByteRange, Frame, ScalarNode } from "./node";
import { byteLength, bytesOf, CHUNK_BYTES, rangeOf, sliceOf } from "./stream";

export interface Spelling {
  readonly encoding: Encoding;
  /** The size of the byte-order mark that chose the encoding. It is no part of the text. */
  readonly markBytes: number;
}

/** `utf16` and `utf32` follow a mark at the start of the bytes, else the byte order. */
export function spellingOf(type: TextType, order: Order, bytes: ByteRange): Spelling {
  if (type.encoding !== "utf16" && type.encoding !== "utf32") {
    return { encoding: encodingOf(type.encoding), markBytes: 0 };
  }
  const [little, big] = [encodingOf(`${type.encoding}le`), encodingOf(`${type.encoding}be`)];
  const head = sliceOf(bytes, 0, little.unitBytes);
  const marked = [little, big].find((encoding) => encoding.decode(head).text === "\ufeff");
  return { encoding: marked ?? (order.endian === "little" ? little : big), markBytes: marked?.unitBytes ?? 0 };
}

export interface StoredText extends Spelling {
  /** Without the mark. */
  readonly range: ByteRange;
  /** Whether the top bit of the last byte only says that it is the last. */
  readonly endsHigh: boolean;
}

export function storedText(type: TextType, frame: Frame, order: Order): StoredText {
  const { space, start, end } = frame.inner;
  const spelling = spellingOf(type, order, rangeOf(space, start, end, order.bitOrder));
  const range = rangeOf(space, start + spelling.markBytes * 8, end, order.bitOrder);
  return {
    encoding: spelling.encoding,
    markBytes: spelling.markBytes,
    range,
    endsHigh: type.framing.length.kind === "highBit",
  };
}

export function textIn(node: ScalarNode): StoredText | undefined {
  return node.type.kind === "text" && node.frame ? storedText(node.type, node.frame, node.order) : undefined;
}

function lowered(bytes: Uint8Array): Uint8Array {
  return bytes.map((byte) => byte & 0x7f);
}

export function wholeText({ encoding, range, endsHigh }: StoredText): string {
  return encoding.decode(endsHigh ? lowered(bytesOf(range)) : bytesOf(range)).text;
}

/** Whole characters from a byte of the text on, in about `maxBytes`. */
export function textPiece(text: StoredText, from: number, maxBytes = CHUNK_BYTES): Decoded & { byteLength: number } {
  const LONGEST_CHARACTER = 8;
  let bytes = sliceOf(text.range, from, maxBytes + LONGEST_CHARACTER);
  if (text.endsHigh) bytes = lowered(bytes);
  if (from + bytes.length < byteLength(text.range)) {
    let end = 0;
    while (end < maxBytes) end += text.encoding.charBytes(bytes, end);
    bytes = bytes.subarray(0, end);
  }
  const decoded = text.encoding.decode(bytes);
  return { text: decoded.text, invalidAt: decoded.invalidAt, byteLength: bytes.length };
}

/** The offset, in the text's own bytes, of its first invalid sequence. */
export function firstInvalid(text: StoredText): number | undefined {
  const { range, encoding } = text;
  const length = byteLength(range);
  if (encoding.id === "latin1") return undefined;
  if (length <= CHUNK_BYTES) return textPiece(text, 0).invalidAt;
  const key = `invalid ${encoding.id} ${range.space.id} ${range.start} ${range.end}`;
  const state = range.space.memo.resume<{ at: number; invalid?: number }>(key, () => ({ at: 0 }));
  while (state.invalid === undefined && state.at < length) {
    const piece = textPiece(text, state.at);
    if (piece.invalidAt !== undefined) state.invalid = state.at + piece.invalidAt;
    state.at += piece.byteLength;
    range.space.clock.tick(256);
  }
  return state.invalid;
}

/** All that a text field stores, with its terminator and padding. */
export function untrimmedText(node: ScalarNode): string | undefined {
  const text = textIn(node);
  return text && node.frame && wholeText({ ...text, range: { ...text.range, end: node.frame.end } });
}
