/** Fields as the values of a program. */
import { formatFloat, type FloatFormat } from "../../bytes/float";
import { isHidden, labelOf } from "../../decode/display";
import type { FieldNode, Value as Decoded } from "../../decode/node";
import { isAnonymous, throughLink } from "../../decode/path";
import { containing } from "../../decode/reach";
import { byteLength, CHUNK_BYTES, sliceOf } from "../../decode/stream";
import { textIn, textPiece, type StoredText } from "../../decode/text";
import { Walk } from "../../decode/walk";
import { InputError } from "../errors";
import type { Value } from "./types";

/** One result is held whole. Past these, it would end the program for want of memory. */
const MAX_VALUES = 10_000_000;
const MAX_BYTES = 2 ** 30;
const MAX_TEXT_BYTES = 2 ** 28;

const mayLoop = containing((part) => part.kind === "struct");

function setMember(struct: Record<string, Value>, name: string, value: Value): void {
  if (name !== "__proto__") struct[name] = value;
  else Object.defineProperty(struct, name, { value, enumerable: true, writable: true, configurable: true });
}

/** Makes the values of one result, as JSON has them, and counts them. It cannot pause. */
export class ValueReader {
  values = 0;
  bytes = 0;

  /** Null for padding, and for a value that cannot be computed. */
  read(top: FieldNode): Value {
    const first = throughLink(top);
    const result: Value[] = [];
    const open: (Value[] | Record<string, Value>)[] = [result];
    const enter = (node: FieldNode) => {
      const around = open.at(-1) ?? result;
      const isInside = node !== first;
      const isParent = node.kind === "struct" || node.kind === "array";
      if (isInside && (node.kind === "padding" || isHidden(node) || isAnonymous(node))) {
        if (isParent) open.push(around);
        return isParent && !isHidden(node) ? 0 : undefined;
      }
      this.count(first, node);
      const inner: Value[] | Record<string, Value> | undefined = isParent
        ? node.kind === "array"
          ? []
          : {}
        : undefined;
      const value = inner ?? this.leaf(node);
      if (Array.isArray(around)) around.push(value);
      else if (value !== null || node.kind !== "computed") setMember(around, node.name, value);
      if (inner) open.push(inner);
      return inner && 0;
    };
    const leave = ({ kind }: FieldNode) => {
      if (kind === "struct" || kind === "array") open.pop();
    };
    new Walk(first, { enter, leave }).run();
    return result[0] ?? null;
  }

  private count(top: FieldNode, node: FieldNode): void {
    this.values++;
    if (this.values + (node.kind === "array" ? node.knownCount : 0) <= MAX_VALUES) return;
    const limit = MAX_VALUES.toLocaleString("en");
    throw new InputError(
      `${top.path || "The file"} has more values than the limit of ${limit}. Read it with elements().`,
    );
  }

  private take(bytes: number, limit: number, { path }: FieldNode): void {
    this.bytes += bytes;
    if (bytes <= limit && this.bytes <= MAX_BYTES) return;
    const mebibytes = (bytes > limit ? limit : MAX_BYTES) / 2 ** 20;
    throw new InputError(`${path} is past the limit of ${mebibytes} MiB for one result. field() says where it lies.`);
  }

  private leaf(node: FieldNode): Value {
    if (node.kind === "computed") return this.plain(node.value(), node);
    if (node.kind !== "scalar") return null;
    const text = textIn(node);
    if (text) this.take(byteLength(text.range), MAX_TEXT_BYTES, node);
    if (text && byteLength(text.range) > CHUNK_BYTES) return longText(text);
    return this.plain(node.value(), node, node.type.kind === "float" ? node.type.format : undefined);
  }

  private plain(value: Decoded, node: FieldNode, format?: FloatFormat): Value {
    if (typeof value !== "object" || value === null) return value;
    switch (value.kind) {
      case "float":
        return Number.isFinite(value.value) ? Number(formatFloat(value.value, format)) : value.value;
      case "enum":
        return labelOf(value.def, value.value) ?? value.value;
      case "range":
      case "stream":
        this.take(byteLength(value), MAX_BYTES, node);
        return new Uint8Array(sliceOf({ ...value, kind: "range" }, 0, Infinity));
      case "list":
        return value.items.map((item) => this.plain(item, node));
      case "struct":
      case "array":
        return mayLoop(value.type) ? { $ref: value.path } : this.read(value);
    }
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
