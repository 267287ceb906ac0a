/** Decoded values as JSON, in pieces, so that memory stays flat however much there is. */
import { formatFloat, type FloatFormat } from "../bytes/float";
import { toHex } from "../bytes/hex";
import { isHidden, labelOf } from "../decode/display";
import type { ByteRange, FieldNode, Value } from "../decode/node";
import { isAnonymous, throughLink } from "../decode/path";
import { containing } from "../decode/reach";
import { byteLength, CHUNK_BYTES, sliceOf } from "../decode/stream";
import { textIn, textPiece, type StoredText } from "../decode/text";
import { Walk } from "../decode/walk";

type Pieces = string | Iterable<string>;

function* hexPieces(range: ByteRange): Generator<string> {
  yield '"';
  for (let at = 0; at < byteLength(range); at += CHUNK_BYTES) yield toHex(sliceOf(range, at, CHUNK_BYTES));
  yield '"';
}

function* textPieces(text: StoredText): Generator<string> {
  yield '"';
  for (let at = 0; at < byteLength(text.range);) {
    const piece = textPiece(text, at);
    yield JSON.stringify(piece.text).slice(1, -1);
    at += piece.byteLength;
  }
  yield '"';
}

function* listPieces(items: readonly Value[]): Generator<string> {
  yield "[";
  for (const [index, item] of items.entries()) {
    if (index > 0) yield ",";
    const pieces = valuePieces(item);
    yield* typeof pieces === "string" ? [pieces] : pieces;
  }
  yield "]";
}

const mayLoop = containing((part) => part.kind === "struct");

function valuePieces(value: Value, format?: FloatFormat): Pieces {
  if (typeof value !== "object" || value === null)
    return typeof value === "string" ? JSON.stringify(value) : `${value}`;
  switch (value.kind) {
    case "float":
      return Number.isFinite(value.value) ? formatFloat(value.value, format) : `"${value.value}"`;
    case "enum":
      return valuePieces(labelOf(value.def, value.value) ?? value.value);
    case "range":
    case "stream":
      return hexPieces({ ...value, kind: "range" });
    case "list":
      return listPieces(value.items);
    case "struct":
    case "array":
      return mayLoop(value.type) ? JSON.stringify({ $ref: value.path }) : jsonOf(value);
  }
}

function leafPieces(node: Extract<FieldNode, { kind: "scalar" | "computed" }>): Pieces {
  if (node.kind === "computed") return valuePieces(node.value());
  const text = textIn(node);
  if (text && byteLength(text.range) > CHUNK_BYTES) return textPieces(text);
  return valuePieces(node.value(), node.type.kind === "float" ? node.type.format : undefined);
}

/**
 * One line of JSON, without its line end. A link to a struct is `{"$ref": path}`, unless it is `top` itself.
 * A generator cannot resume after a pause, so use it outside a time slice; each piece takes little time.
 */
export function* jsonOf(top: FieldNode): Generator<string> {
  const first = throughLink(top);
  const isLeftOut = (node: FieldNode) =>
    node !== first &&
    (node.kind === "padding" || isHidden(node) || (node.kind === "computed" && node.value() === null));
  const isSpread = (node: FieldNode) => node !== first && isAnonymous(node);
  const out: { text: string; long?: Iterable<string>; needsComma: boolean } = { text: "", needsComma: false };
  const walk = new Walk(first, {
    enter(node) {
      if (isLeftOut(node)) return undefined;
      if (isSpread(node)) return 0;
      if (out.needsComma) out.text += ",";
      if (node !== first && node.parent?.kind === "struct") out.text += `${JSON.stringify(node.name)}:`;
      out.needsComma = node.kind !== "struct" && node.kind !== "array";
      if (node.kind === "struct" || node.kind === "array") {
        out.text += node.kind === "struct" ? "{" : "[";
        return 0;
      }
      const pieces = node.kind === "padding" ? "null" : leafPieces(node);
      if (typeof pieces === "string") out.text += pieces;
      else out.long = pieces;
      return undefined;
    },
    leave(node) {
      if ((node.kind !== "struct" && node.kind !== "array") || isSpread(node) || isLeftOut(node)) return;
      out.text += node.kind === "struct" ? "}" : "]";
      out.needsComma = true;
    },
  });
  for (let isOpen = true; isOpen;) {
    isOpen = walk.step();
    if (isOpen && !out.long && out.text.length < CHUNK_BYTES) continue;
    yield out.text;
    yield* out.long ?? [];
    [out.text, out.long] = ["", undefined];
  }
}
