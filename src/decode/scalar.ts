import { readBytes } from "../bytes/bits";
import { decodeFloat, FLOAT_FORMATS } from "../bytes/float";
import type { Integer } from "../bytes/integer";
import type { EnumDef, FloatType, ScalarType } from "../layout/model";
import { sizeFrom } from "./evaluate";
import { frameAt } from "./frame";
import { parseDigits } from "./functions";
import type { Frame, Problem, ScalarNode, Scope, Site, Value } from "./node";
import { integerAt, varintAt } from "./numbers";
import { Stored } from "./placed";
import { bytesOf, need, rangeOf } from "./stream";
import { storedText, wholeText } from "./text";
import { float } from "./values";

/** Splits the bytes of a `digits` field into the number and what stands after it. */
export function splitDigits(bytes: Uint8Array): { number: string; suffix: string } {
  const text = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  let end = text.length;
  while (end > 0 && (text[end - 1] === " " || text[end - 1] === "\0")) end--;
  return { number: text.slice(0, end).replace(/^ +/, ""), suffix: text.slice(end) };
}

function labelled(value: Integer, def: EnumDef | undefined): Value {
  return def ? { kind: "enum", value, def } : value;
}

export class Scalar extends Stored implements ScalarNode {
  readonly kind = "scalar";
  readonly frame: Frame | undefined = undefined;
  private readonly limit: number;
  private known: Value | undefined = undefined;

  /** Throws a `Fault` if it does not fit. */
  constructor(
    readonly type: ScalarType,
    site: Site,
    scope: Scope,
    region: Frame | undefined,
  ) {
    super(site, region);
    const { content, contentStart: start } = this;
    if (type.kind === "bytes" || type.kind === "text") {
      this.frame = frameAt(type, region ? { ...site, stream: content, start } : site, scope);
      this.limit = this.frame.end;
    } else if (type.kind === "varint") {
      const { value, length } = varintAt(type.format, content, start, site.order);
      this.known = labelled(value, type.enum);
      this.limit = start + length * 8;
    } else {
      const bytes = type.kind === "digits" ? sizeFrom(type.size, scope, "size") : 0;
      const bits = type.kind === "digits" ? bytes * 8 : type.kind === "float" ? floatBits(type) : type.bits;
      need(content, start, bits);
      this.limit = start + bits;
    }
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

  value(): Value {
    return (this.known ??= this.read());
  }

  private read(): Value {
    const { type, content, contentStart: start, order, frame } = this;
    switch (type.kind) {
      case "int":
        return labelled(integerAt(type, content, start, order), type.enum);
      case "bool":
        return integerAt({ ...type, kind: "int", signed: false }, content, start, order) !== 0;
      case "float": {
        const bytes = readBytes(content.space.reader, start, floatBits(type) / 8, order.bitOrder);
        return float(decodeFloat(bytes, type.format, type.endian ?? order.endian));
      }
      case "digits": {
        const { number } = splitDigits(bytesOf(rangeOf(content.space, start, this.limit, order.bitOrder)));
        return number === "" ? 0 : (parseDigits(number, type.base) ?? null);
      }
      case "text":
        return frame ? wholeText(storedText(type, frame, order)) : null;
      case "bytes":
        return frame ? { ...frame.inner, kind: "range", bitOrder: order.bitOrder } : null;
      case "varint":
        return null;
    }
  }
}

function floatBits(type: FloatType): number {
  return FLOAT_FORMATS[type.format].bytes * 8;
}
