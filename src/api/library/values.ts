/** Fields as the values of a program. */
import { formatFloat } from "../../bytes/float";
import { isHidden, labelOf } from "../../decode/display";
import type { ArrayNode, FieldNode, StructNode, Value as Decoded } from "../../decode/node";
import { isAnonymous, throughLink } from "../../decode/path";
import { containing } from "../../layout/walk";
import { byteLength, CHUNK_BYTES, rangeOf, sliceOf } from "../../decode/stream";
import { textIn, textPiece, type StoredText } from "../../decode/text";
import type { Type } from "../../layout/model";
import { InputError } from "../errors";
import type { Value } from "./types";

/** One result is held whole. Past these, it would end the program for want of memory. */
const MAX_VALUES = 10_000_000;
const MAX_BYTES = 2 ** 30;
const MAX_TEXT_BYTES = 2 ** 28;

const mayLoop = containing((part) => part.kind === "struct");

type Struct = Record<string, Value>;

function setMember(struct: Struct, name: string, value: Value): void {
  if (name !== "__proto__") struct[name] = value;
  else Object.defineProperty(struct, name, { value, enumerable: true, writable: true, configurable: true });
}

/** A struct or an array whose value is being filled. */
type Open =
  | { readonly kind: "struct"; readonly node: StructNode; readonly into: Struct; index: number }
  | { readonly kind: "array"; readonly node: ArrayNode; readonly into: Value[]; index: number; last?: FieldNode };

/** Makes values as JSON has them, with no node for a member that needs none, and counts them. It cannot pause. */
export class ValueReader {
  values = 0;
  bytes = 0;
  /** A list and no recursion, since a chain of offsets may be very long. */
  private readonly open: Open[] = [];

  constructor(private readonly top: FieldNode) {}

  /** Null for padding, and for a value that cannot be computed. */
  read(node = throughLink(this.top)): Value {
    const { open } = this;
    const depth = open.length;
    const value = this.begin(node);
    for (let last; open.length > depth && (last = open[open.length - 1]);) {
      if (!(last.kind === "struct" ? this.members(last) : this.element(last))) open.pop();
    }
    return value;
  }

  /** Reads the members that need no node, and begins the next that does. False at the end. */
  private members(open: Open & { kind: "struct" }): boolean {
    const { node: struct, into } = open;
    for (let slot = struct.slotAt(open.index); slot; slot = struct.slotAt(++open.index)) {
      if (slot.isHidden) continue;
      const { field, code } = slot;
      const value = code?.load && struct.loadIn(slot, code.load);
      if (value === undefined || !field) break;
      setMember(into, field.name, this.plain(value, code?.type));
    }
    const node = struct.child(open.index++);
    if (!node) return false;
    if (node.kind === "padding" || isHidden(node) || (node.kind === "computed" && node.value() === null)) return true;
    if (isAnonymous(node)) this.open.push({ kind: "struct", node, into, index: 0 });
    else setMember(into, node.name, this.begin(node));
    return true;
  }

  private element(open: Open & { kind: "array" }): boolean {
    const { node: array, into } = open;
    const { element: type } = array.type;
    if (array.stride !== undefined && (type.kind === "int" || type.kind === "float")) {
      const value = array.valueAt(open.index++);
      if (value !== undefined) into.push(this.plain(value, type));
      return value !== undefined;
    }
    open.last = array.lend(open.index++, open.last);
    if (open.last) into.push(this.begin(open.last));
    return open.last !== undefined;
  }

  /** The value of a struct or an array is still empty. */
  private begin(node: FieldNode): Value {
    switch (node.kind) {
      case "struct": {
        const into: Struct = {};
        this.count(0);
        this.open.push({ kind: "struct", node, into, index: 0 });
        return into;
      }
      case "array": {
        const into: Value[] = [];
        this.count(node.knownCount);
        this.open.push({ kind: "array", node, into, index: 0 });
        return into;
      }
      case "scalar": {
        const text = node.type.kind === "text" && !node.isPlainlyValid() ? textIn(node) : undefined;
        if (!text || byteLength(text.range) <= CHUNK_BYTES) return this.plain(node.value(), node.type);
        this.take(byteLength(text.range), MAX_TEXT_BYTES);
        return longText(text);
      }
      case "computed":
        return this.plain(node.value());
      case "padding":
        return null;
    }
  }

  private plain(value: Decoded, type?: Type): Value {
    this.count(0);
    if (typeof value === "string") this.take(value.length, MAX_TEXT_BYTES);
    if (typeof value !== "object" || value === null) return value;
    switch (value.kind) {
      case "float":
        return type?.kind === "float" && type.format !== "f64" && Number.isFinite(value.value)
          ? Number(formatFloat(value.value, type.format))
          : value.value;
      case "enum":
        return labelOf(value.def, value.value) ?? value.value;
      case "range":
      case "stream": {
        const range = value.kind === "range" ? value : rangeOf(value.space, value.start, value.end);
        this.take(byteLength(range), MAX_BYTES);
        return new Uint8Array(sliceOf(range, 0, Infinity));
      }
      case "list":
        return value.items.map((item) => this.plain(item));
      case "struct":
      case "array":
        return mayLoop(value.type) ? { $ref: value.path } : this.read(value);
    }
  }

  /** Counts one value, inside which so many are known to come. */
  private count(coming: number): void {
    if (++this.values + coming > MAX_VALUES) throw this.tooLarge(`${MAX_VALUES.toLocaleString("en")} values`);
  }

  private take(bytes: number, limit: number): void {
    this.bytes += bytes;
    if (bytes > limit || this.bytes > MAX_BYTES)
      throw this.tooLarge(`${(bytes > limit ? limit : MAX_BYTES) / 2 ** 20} MiB`);
  }

  private tooLarge(limit: string): InputError {
    const advice = "Read its parts, as with elements(), or find its bytes with field().";
    return new InputError(`${this.top.path || "The file"} is past the limit of ${limit} for one result. ${advice}`);
  }
}

function longText(text: StoredText): string {
  const pieces: string[] = [];
  for (let at = 0; at < byteLength(text.range);) {
    const piece = textPiece(text, at);
    pieces.push(piece.text);
    at += piece.byteLength;
  }
  return pieces.join("");
}
