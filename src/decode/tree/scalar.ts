import type { ScalarType } from "../../layout/model";
import { frameAt } from "./frame";
import { parseDigits } from "../program/functions";
import { varintAt } from "../program/loads";
import type { Frame, Problem, ScalarNode, Site, Value } from "../node";
import { Stored } from "./nodes";
import type { Code } from "../program/types";
import { bytesOf, need, rangeOf } from "../stream";
import { storedText, wholeText } from "../text";
import { labelled } from "../program/values";

/** Splits the bytes of a `digits` field into the number and what stands after it. */
export function splitDigits(bytes: Uint8Array): { number: string; suffix: string } {
  const text = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  let end = text.length;
  while (end > 0 && (text[end - 1] === " " || text[end - 1] === "\0")) end--;
  return { number: text.slice(0, end).replace(/^ +/, ""), suffix: text.slice(end) };
}

export class Scalar extends Stored implements ScalarNode {
  readonly kind = "scalar";
  private knownFrame: Frame | undefined = undefined;
  private readonly limit: number;
  private known: Value | undefined = undefined;

  /** Throws a `Fault` if it does not fit. */
  constructor(
    readonly type: ScalarType,
    private readonly code: Code,
    site: Site,
    region: Frame | undefined,
  ) {
    super(site, region);
    this.limit = region === undefined && site.end >= 0 ? site.end : this.measure();
  }

  private measure(): number {
    const { type, code, content, contentStart: start, frame, site } = this;
    if (frame) return frame.end;
    if (type.kind === "varint") return start + varintAt(type.format, content, start, site.order).length * 8;
    const bits = code.size && site.scope ? code.size(site.scope) * 8 : code.bits;
    need(content, start, bits);
    return start + bits;
  }

  get frame(): Frame | undefined {
    const { type, site, region } = this;
    if (this.knownFrame !== undefined || !site.scope || (type.kind !== "bytes" && type.kind !== "text"))
      return this.knownFrame;
    const inner = region ? { ...site, stream: this.content, start: this.contentStart, end: -1 } : site;
    return (this.knownFrame = frameAt(type, inner, site.scope));
  }

  contentEnd(): number {
    return this.limit;
  }

  override get faults(): readonly Problem[] {
    const { type } = this;
    let own: string | undefined;
    if (type.kind === "bytes") own = type.unsupported ?? (type.via && this.frame?.inner.space.damage);
    if (type.kind === "digits" && this.value() === null) own = `these bytes are not digits in base ${type.base}`;
    return own ? [this.problem(own)] : super.faults;
  }

  isPlainlyValid(): boolean {
    return this.code.isValid?.(this.content.space, this.contentStart, this.limit, this.site.order) === true;
  }

  value(): Value {
    const { code, site } = this;
    return (this.known ??= code.load?.(this.content.space, this.contentStart, this.limit, site.order) ?? this.read());
  }

  /** What its load leaves to a node. */
  private read(): Value {
    const { type, content, contentStart: start, order, frame } = this;
    if (type.kind === "varint") {
      const { value } = varintAt(type.format, content, start, order);
      return type.enum ? labelled(value, type.enum) : value;
    }
    if (type.kind === "digits") {
      const { number } = splitDigits(bytesOf(rangeOf(content.space, start, this.limit, order.bitOrder)));
      return number === "" ? 0 : (parseDigits(number, type.base) ?? null);
    }
    if (!frame) return null;
    if (type.kind === "text") return wholeText(storedText(type, frame, order));
    return rangeOf(frame.inner.space, frame.inner.start, frame.inner.end, order.bitOrder);
  }
}
