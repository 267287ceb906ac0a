/** Decoded values as JSON, in pieces, so that memory stays flat however much there is. */
import { formatFloat, type FloatFormat } from "../bytes/float";
import { toHex } from "../bytes/hex";
import { isHidden, labelOf } from "../decode/display";
import type { ArrayNode, ByteRange, FieldNode, StructNode, Value } from "../decode/node";
import { isAnonymous, throughLink } from "../decode/path";
import { containing } from "../decode/reach";
import { byteLength, CHUNK_BYTES, rangeOf, sliceOf, withBytes } from "../decode/stream";
import { textIn, textPiece, type StoredText } from "../decode/text";
import { is } from "../decode/values";
import { checkWalkLimit } from "../decode/walk";
import type { Type } from "../layout/model";

const [QUOTE, BACKSLASH, COMMA, COLON, MINUS, ZERO] = [0x22, 0x5c, 0x2c, 0x3a, 0x2d, 0x30];
const [ENCODER, DECODER] = [new TextEncoder(), new TextDecoder("utf-8", { ignoreBOM: true })];

/** Text that is gathered as UTF-8, which is much quicker than joining many short strings. */
class Output {
  length = 0;
  private bytes = new Uint8Array(64);

  private reserve(count: number): Uint8Array {
    if (this.length + count <= this.bytes.length) return this.bytes;
    const larger = new Uint8Array(4 * (this.length + count));
    larger.set(this.bytes);
    return (this.bytes = larger);
  }

  byte(byte: number): void {
    this.reserve(1)[this.length++] = byte;
  }

  ascii(text: string): void {
    const bytes = this.reserve(text.length);
    const { length } = this;
    for (let at = 0; at < text.length; at++) bytes[length + at] = text.charCodeAt(at);
    this.length += text.length;
  }

  string(text: string): void {
    const bytes = this.reserve(text.length + 2);
    let end = this.length;
    bytes[end++] = QUOTE;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code < 0x20 || code > 0x7e || code === QUOTE || code === BACKSLASH) return this.text(JSON.stringify(text));
      bytes[end++] = code;
    }
    bytes[end] = QUOTE;
    this.length = end + 1;
  }

  text(text: string): void {
    this.length += ENCODER.encodeInto(text, this.reserve(3 * text.length).subarray(this.length)).written;
  }

  integer(value: number): void {
    if (value < 0) this.byte(MINUS);
    let rest = Math.abs(value);
    if (rest >= 2 ** 32) return this.ascii(`${rest}`);
    let digits = 1;
    for (let power = 10; power <= rest; power *= 10) digits++;
    const bytes = this.reserve(digits);
    for (let at = this.length + digits - 1; at >= this.length; at--) {
      const higher = (rest / 10) >>> 0;
      bytes[at] = ZERO + rest - higher * 10;
      rest = higher;
    }
    this.length += digits;
  }

  take(): string {
    const text = DECODER.decode(this.bytes.subarray(0, this.length));
    this.length = 0;
    return text;
  }
}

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
    const writer = new Writer();
    writer.value(item, undefined);
    yield* writer.pieces();
  }
  yield "]";
}

const mayLoop = containing((part) => part.kind === "struct");
const hexOf = (separator: string, bytes: Uint8Array, from: number, to: number) => toHex(bytes, separator, from, to);
const formatOf = (type: Type | undefined) => (type?.kind === "float" ? type.format : undefined);

/** A struct or an array that is being written. */
interface Open {
  readonly node: StructNode | ArrayNode;
  /** Its members count as those of the struct around it. */
  readonly isSpread: boolean;
  index: number;
  element: FieldNode | undefined;
}

class Writer {
  private readonly out = new Output();
  private readonly open: Open[] = [];
  /** What comes next, where that is too long for the output. */
  private long: Iterable<string> | undefined = undefined;
  private needsComma = false;
  private written = 0;

  *pieces(): Generator<string> {
    do {
      this.fill();
      const { long } = this;
      this.long = undefined;
      yield this.out.take();
      if (long) yield* long;
    } while (this.open.length > 0);
  }

  private get hasRoom(): boolean {
    return this.long === undefined && this.out.length < CHUNK_BYTES;
  }

  private fill(): void {
    const { open } = this;
    while (open.length > 0 && this.hasRoom) {
      const top = open[open.length - 1];
      if (top === undefined) return;
      const { node } = top;
      if (++this.written % 4096 === 0) checkWalkLimit(node.stream.space, this.written);
      if (node.kind === "struct" ? this.members(node, top) : this.element(node, top)) continue;
      open.pop();
      if (top.isSpread) continue;
      this.out.ascii(node.kind === "struct" ? "}" : "]");
      this.needsComma = true;
    }
  }

  private key(name: string | undefined): void {
    const { out } = this;
    if (this.needsComma) out.byte(COMMA);
    if (name === undefined) return;
    out.string(name);
    out.byte(COLON);
  }

  /** Writes the members that need no node, and begins the next that does. False at the end. */
  private members(struct: StructNode, top: Open): boolean {
    for (let slot = struct.slotAt(top.index); slot !== undefined; slot = struct.slotAt(++top.index)) {
      if (!this.hasRoom) return true;
      if (slot.isHidden) continue;
      const load = slot.code?.load;
      const value = load && struct.loadIn(slot, load);
      if (value === undefined) break;
      this.key(slot.field?.name);
      this.value(value, slot.code?.type);
    }
    if (!this.hasRoom) return true;
    const node = struct.child(top.index++);
    if (node === undefined) return false;
    if (node.kind === "padding" || isHidden(node) || (node.kind === "computed" && node.value() === null)) return true;
    if (isAnonymous(node)) this.open.push({ node, isSpread: true, index: 0, element: undefined });
    else this.field(node, node.name);
    return true;
  }

  private element(array: ArrayNode, top: Open): boolean {
    const { element: type } = array.type;
    if (array.stride !== undefined && (type.kind === "int" || type.kind === "float")) {
      const value = array.valueAt(top.index++);
      if (value === undefined) return false;
      this.key(undefined);
      this.value(value, type);
      return true;
    }
    top.element = array.lend(top.index++, top.element);
    if (top.element !== undefined) this.field(top.element, undefined);
    return top.element !== undefined;
  }

  field(node: FieldNode, name: string | undefined): void {
    this.key(name);
    if (node.kind === "struct" || node.kind === "array") {
      this.out.ascii(node.kind === "struct" ? "{" : "[");
      this.open.push({ node, isSpread: false, index: 0, element: undefined });
      this.needsComma = false;
      return;
    }
    const text =
      node.kind === "scalar" && node.type.kind === "text" && !node.isPlainlyValid() ? textIn(node) : undefined;
    if (text && byteLength(text.range) > CHUNK_BYTES) [this.long, this.needsComma] = [textPieces(text), true];
    else this.value(node.kind === "padding" ? null : node.value(), node.kind === "scalar" ? node.type : undefined);
  }

  value(value: Value, type: Type | undefined): void {
    const { out } = this;
    this.needsComma = true;
    if (typeof value === "number") return out.integer(value);
    if (typeof value === "string") return out.string(value);
    if (typeof value !== "object" || value === null) return out.ascii(`${value}`);
    switch (value.kind) {
      case "float":
        return this.float(value.value, formatOf(type));
      case "enum":
        return this.value(labelOf(value.def, value.value) ?? value.value, undefined);
      case "range":
      case "stream": {
        const range = is(value, "range") ? value : rangeOf(value.space, value.start, value.end);
        if (byteLength(range) <= CHUNK_BYTES) return out.string(withBytes(range, "", hexOf));
        this.long = hexPieces(range);
        return;
      }
      case "list":
        this.long = listPieces(value.items);
        return;
      case "struct":
      case "array":
        if (mayLoop(value.type)) out.text(JSON.stringify({ $ref: value.path }));
        else this.long = jsonOf(value);
    }
  }

  private float(value: number, format: FloatFormat | undefined): void {
    this.out.ascii(Number.isFinite(value) ? formatFloat(value, format) : `"${value}"`);
  }
}

/**
 * One line of JSON, without its line end. A link to a struct is `{"$ref": path}`, unless it is `top` itself.
 * A generator cannot resume after a pause, so use it outside a time slice; each piece takes little time.
 */
export function* jsonOf(top: FieldNode): Generator<string> {
  const writer = new Writer();
  writer.field(throughLink(top), undefined);
  yield* writer.pieces();
}
