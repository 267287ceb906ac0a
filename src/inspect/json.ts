/** Decoded values as JSON, in pieces, so that memory stays flat however much there is. */
import { f32Decimals, formatFloat, type FloatFormat } from "../bytes/float";
import { toHex } from "../bytes/hex";
import type { Order } from "../bytes/order";
import { isHidden, labelOf } from "../decode/display";
import type { ArrayNode, ByteRange, FieldNode, Space, StructNode, Value } from "../decode/node";
import { isAnonymous, throughLink } from "../decode/path";
import { Sweep } from "../decode/problems/problems";
import { contentLoad, type IntegerFormat, type Load } from "../decode/program/loads";
import type { Program, Slot } from "../decode/program/types";
import { containing, remembered } from "../layout/walk";
import { byteLength, CHUNK_BYTES, isWhole, rangeOf, sliceOf, withBytes } from "../decode/stream";
import { textIn, textPiece, type StoredText } from "../decode/text";
import { is } from "../decode/program/values";
import { checkWalkLimit } from "../decode/walk";
import type { Type } from "../layout/model";

const QUOTE = 0x22;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const COLON = 0x3a;
const BACKSLASH = 0x5c;
const TENS = Float64Array.from({ length: 14 }, (_, power) => Number(`1e${power}`));
const [ENCODER, DECODER] = [new TextEncoder(), new TextDecoder("utf-8", { ignoreBOM: true })];

/** The ASCII of 0000 to 9999, low byte first. */
const FOUR_DIGITS = new Int32Array(10_000);
FOUR_DIGITS[0] = 0x30303030;
for (let n = 1; n < 10_000; n++) FOUR_DIGITS[n] = ((FOUR_DIGITS[(n / 10) | 0] ?? 0) >> 8) | ((0x30 + (n % 10)) << 24);

const isPlain = (code: number) => code >= 0x20 && code <= 0x7e && code !== QUOTE && code !== BACKSLASH;

/** A name in quotes and with its colon, four bytes to a word. */
interface Key {
  readonly words: Int32Array;
  readonly length: number;
}

function keyFor(name: string): Key {
  const text = ENCODER.encode(`${JSON.stringify(name)}:`);
  const view = new DataView(Uint8Array.from([...text, 0, 0, 0]).buffer);
  const words = Int32Array.from({ length: Math.ceil(text.length / 4) }, (_, at) => view.getInt32(at * 4, true));
  return { words, length: text.length };
}

interface Span {
  readonly bytes: Uint8Array;
  readonly from: number;
  readonly to: number;
}

/** How a slot is written. Text in an encoding that agrees with ASCII has a `span`, and as a rule is only copied. */
interface Member {
  readonly key: Key;
  readonly span: Load<Span | undefined> | undefined;
  readonly format: FloatFormat | undefined;
  /** Set for a plain integer of whole bytes. */
  readonly word: IntegerFormat | undefined;
}

function pageAt({ reader }: Space, start: number, _: number, order: Order) {
  const page = isWhole(start) && start < reader.size * 8 ? reader.page(start / 8) : undefined;
  return page && { page, at: start / 8 - page.start, order };
}

function memberFor({ member, code, integer, offset, isHidden, needsLooking }: Slot): Member {
  const type = code?.type;
  const isCopied = type?.kind === "text" && ["ascii", "utf8", "latin1"].includes(type.encoding);
  const isWord = type?.kind === "int" && !type.enum && integer?.isWord && isWhole(offset) && !isHidden && !needsLooking;
  const span = isCopied ? contentLoad(type, (bytes, from, to) => ({ bytes, from, to })) : undefined;
  return {
    key: keyFor("name" in member ? member.name : ""),
    span,
    format: formatOf(type),
    word: isWord ? integer : undefined,
  };
}

/** By the slots' ranks. */
const membersOf = remembered((program: Program) => program.blocks.flatMap(({ slots }) => slots.map(memberFor)));

/** Text that is gathered as UTF-8, which is much quicker than joining many short strings. */
class Output {
  length = 0;
  private bytes = new Uint8Array(64);
  private view: DataView | undefined = undefined;

  private reserve(count: number): Uint8Array {
    if (this.length + count <= this.bytes.length) return this.bytes;
    const larger = new Uint8Array(4 * (this.length + count));
    larger.set(this.bytes);
    this.view = undefined;
    return (this.bytes = larger);
  }

  private viewWith(room: number): DataView {
    const bytes = this.reserve(room);
    return (this.view ??= new DataView(bytes.buffer));
  }

  key({ words, length: keyLength }: Key, needsComma: boolean): void {
    const view = this.viewWith(words.length * 4 + 1);
    if (needsComma) view.setUint8(this.length++, COMMA);
    const { length } = this;
    for (let at = 0; at < words.length; at++) view.setInt32(length + at * 4, words[at] ?? 0, true);
    this.length += keyLength;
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
      if (!isPlain(code)) return this.text(JSON.stringify(text));
      bytes[end++] = code;
    }
    bytes[end] = QUOTE;
    this.length = end + 1;
  }

  /** False, with nothing written, where a byte is no plain ASCII. */
  copy({ bytes: source, from, to }: Span): boolean {
    const bytes = this.reserve(to - from + 2);
    let end = this.length;
    bytes[end++] = QUOTE;
    for (let at = from; at < to; at++) {
      const code = source[at] ?? 0;
      if (!isPlain(code)) return false;
      bytes[end++] = code;
    }
    bytes[end] = QUOTE;
    this.length = end + 1;
    return true;
  }

  text(text: string): void {
    this.length += ENCODER.encodeInto(text, this.reserve(3 * text.length).subarray(this.length)).written;
  }

  integer(value: number): void {
    if (Math.abs(value) >= 2 ** 31) return this.ascii(`${value}`);
    if (value < 0) this.byte(MINUS);
    this.digits(Math.abs(value) | 0, 1);
  }

  float(value: number, format: FloatFormat | undefined): void {
    const size = Math.abs(value);
    const decimals = format === "f32" ? f32Decimals(size) : -1;
    if (decimals < 0) return this.ascii(Number.isFinite(value) ? formatFloat(value, format) : `"${value}"`);
    const scale = TENS[decimals] ?? 1;
    const scaled = Math.round(size * scale);
    const whole = Math.floor(scaled / scale);
    if (value < 0) this.byte(MINUS);
    this.digits(whole | 0, 1);
    if (decimals === 0) return;
    this.byte(POINT);
    this.digits((scaled - whole * scale) | 0, decimals);
  }

  /** With zeros before them, if they are fewer than `least`. Four are written at a time. */
  private digits(value: number, least: number): void {
    const higher = (value / 10_000) | 0;
    const low = value - higher * 10_000;
    const hasMore = higher > 0 || least > 4;
    if (hasMore) this.digits(higher, least - 4);
    const count = hasMore ? 4 : Math.max(least, low < 10 ? 1 : low < 100 ? 2 : low < 1000 ? 3 : 4);
    this.viewWith(4).setInt32(this.length, (FOUR_DIGITS[low] ?? 0) >> (32 - count * 8), true);
    this.length += count;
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
  /** Whether writing its members so far has shown them to have no problem. */
  isSound: boolean;
  element: FieldNode | undefined;
}

class Writer {
  private readonly out = new Output();
  private readonly open: Open[] = [];
  /** What comes next, where that is too long for the output. */
  private long: Iterable<string> | undefined = undefined;
  private program: Program | undefined = undefined;
  private plan: readonly Member[] = [];
  private readonly sweep = new Sweep(true);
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
      this.out.byte(node.kind === "struct" ? 0x7d : 0x5d);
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
    if (struct.program !== this.program) [this.program, this.plan] = [struct.program, membersOf(struct.program)];
    const { plan, out } = this;
    for (let slot = struct.slotAt(top.index, true); slot !== undefined; slot = struct.slotAt(top.index, true)) {
      const { slots, count, bits } = slot.block;
      const run = slot.ordinal < count && isWhole(slot.offset) ? struct.loadIn(slot, pageAt) : undefined;
      const base = run === undefined ? 0 : run.at - slot.offset / 8;
      const isInPage = run !== undefined && base + bits / 8 <= run.page.bytes.length;
      for (let next = slot.ordinal, end = run ? count : next + 1; next < end; next++, top.index++) {
        const each = slots[next];
        const member = each && plan[each.rank];
        if (each === undefined || member === undefined || !this.hasRoom) return true;
        if (isInPage && member.word !== undefined) {
          out.key(member.key, this.needsComma);
          out.integer(member.word.inView(run.page.view, base + (each.offset >> 3), run.order));
          this.needsComma = true;
        } else if (!this.plainMember(struct, each, member, top)) return this.node(struct, top);
      }
    }
    return this.node(struct, top);
  }

  private node(struct: StructNode, top: Open): boolean {
    const node = struct.child(top.index++);
    if (node === undefined) {
      struct.isSwept ||= top.isSound && struct.isRegular;
      return false;
    }
    top.isSound = false;
    if (node.kind === "padding" || isHidden(node) || (node.kind === "computed" && node.value() === null)) return true;
    if (isAnonymous(node)) this.open.push({ node, isSpread: true, index: 0, isSound: false, element: undefined });
    else this.field(node, node.name);
    return true;
  }

  /** False where it needs a node. */
  private plainMember(struct: StructNode, slot: Slot, { key, span, format }: Member, top: Open): boolean {
    top.isSound &&= !slot.needsLooking || (span !== undefined && slot.checks === undefined && !slot.isHidden);
    if (slot.isHidden) return true;
    const { out } = this;
    const { length } = out;
    const content = span && struct.loadIn(slot, span);
    out.key(key, this.needsComma);
    if (content !== undefined && out.copy(content)) return (this.needsComma = true);
    top.isSound &&= span === undefined;
    const value = struct.plainValueIn(slot);
    if (value === undefined || value === null) out.length = length;
    else this.value(value, format);
    return value !== undefined;
  }

  private element(array: ArrayNode, top: Open): boolean {
    const { element: type } = array.type;
    if (array.stride !== undefined && (type.kind === "int" || type.kind === "float")) {
      const value = array.valueAt(top.index++);
      if (value === undefined) return false;
      this.key(undefined);
      this.value(value, formatOf(type));
      return true;
    }
    // Whoever asks for JSON asks for the problems next, and is spared a second pass.
    if (
      top.element?.kind === "struct" &&
      top.element.program.isFlat &&
      array.sweptTo === top.index - 1 &&
      array.type.repeat.kind !== "resync"
    ) {
      if (this.sweep.passes(top.element, array.field?.valid !== undefined)) array.sweptTo++;
    }
    top.element = array.lend(top.index++, top.element);
    if (top.element !== undefined) this.field(top.element, undefined);
    return top.element !== undefined;
  }

  field(node: FieldNode, name: string | undefined): void {
    this.key(name);
    if (node.kind === "struct" || node.kind === "array") {
      this.out.byte(node.kind === "struct" ? 0x7b : 0x5b);
      this.open.push({ node, isSpread: false, index: 0, isSound: true, element: undefined });
      this.needsComma = false;
      return;
    }
    const text =
      node.kind === "scalar" && node.type.kind === "text" && !node.isPlainlyValid() ? textIn(node) : undefined;
    if (text && byteLength(text.range) > CHUNK_BYTES) [this.long, this.needsComma] = [textPieces(text), true];
    else
      this.value(
        node.kind === "padding" ? null : node.value(),
        formatOf(node.kind === "scalar" ? node.type : undefined),
      );
  }

  value(value: Value, format: FloatFormat | undefined): void {
    const { out } = this;
    this.needsComma = true;
    if (typeof value === "number") return out.integer(value);
    if (typeof value === "string") return out.string(value);
    if (typeof value !== "object" || value === null) return out.ascii(`${value}`);
    switch (value.kind) {
      case "float":
        return out.float(value.value, format);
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
