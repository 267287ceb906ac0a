/** The members of one C struct. */
import type { Order } from "../../bytes/order";
import type { BoolType, EnumDef, Field, FloatType, IntType, Member, StructDef, Type } from "../../layout/model";
import { bitsAfter, fixedBits, fixedCount } from "../../layout/constant";
import { isOnDemand } from "../../layout/walk";
import { placing, refuse } from "../refusal";
import { anonymousDef, declarationsIn } from "../structs";
import { type Accessor, cComment } from "./accessors";
import { cNames } from "./names";

export interface CStruct {
  readonly type: string;
  readonly bytes: number;
  /** It ends in a flexible array. */
  readonly isOpen: boolean;
}

/** What the header holds for all its structs. */
export interface Definitions {
  hasPlainNumbers: boolean;
  struct(def: StructDef, order: Order, name?: string): CStruct;
  enumName(def: EnumDef): string;
}

interface Body {
  readonly lines: string[];
  readonly bits: number;
  readonly isOpen: boolean;
}

/** A field's type, taken apart. A dimension is absent where the data decides it. */
interface Shape {
  readonly dimensions: (number | undefined)[];
  readonly element: Type;
}

const VARIABLE: Partial<Record<Member["kind"] | Type["kind"], string>> = {
  if: "if",
  switch: "switch",
  choice: "a switch on a type",
  varint: "a variable-length integer",
};

export class StructWriter {
  readonly accessors: Accessor[] = [];
  private readonly names = new Map<string, string>();
  private readonly unique = cNames();

  constructor(
    private readonly definitions: Definitions,
    private readonly def: StructDef,
    private readonly order: Order,
  ) {
    for (const name of declarationsIn(def.members).keys()) this.names.set(name, this.unique(name));
  }

  body(def = this.def, base = 0, outerOrder = this.order): Body {
    const lines: string[] = [];
    let order = outerOrder;
    /** In bits: where the next member starts, and how far C's members reach. */
    let [end, covered] = [0, 0];
    let packed: string[] = [];
    let openField: Field | undefined;
    const coverTo = (bit: number, size = (bit - covered) / 8) => {
      if (bit > covered)
        lines.push(
          packed.length > 0
            ? `uint8_t ${this.unique("bits")}[${size}]; ${cComment(packed.join(", "))}`
            : `uint8_t ${this.unique("padding")}[${size}];`,
        );
      [covered, packed] = [Math.max(bit, covered), []];
    };
    if (def.members.some(isOnDemand)) refuse("instances and other members on demand");

    for (const member of def.members) {
      const [name, span] = member.kind === "field" ? [member.name, member.span] : ["", def.span];
      placing([def.name, name].filter(Boolean).join("."), span, () => {
        if (member.kind === "computed") return void lines.push(cComment(`${member.name} is computed, and not stored`));
        if (member.kind === "bitOrder") return void (order = { ...order, bitOrder: member.value });
        if (member.kind === "endian") {
          if (member.value.kind !== "text") refuse("a calculated byte order");
          return void (order = { ...order, endian: member.value.value === "big" ? "big" : "little" });
        }
        if (openField)
          placing(openField.name, openField.span, () => refuse("a field of variable size, unless it is the last"));
        if (member.kind !== "field")
          return void (end = bitsAfter(member, end) ?? refuse(VARIABLE[member.kind] ?? "padding of variable size"));
        if (member.at) refuse("@");
        const start = def.isUnion ? 0 : member.byteAligned ? Math.ceil(end / 8) * 8 : end;
        const declared = this.field(member, base + start, order);
        end = Math.max(end, start + declared.bits);
        if (declared.isOpen && (def.isUnion || start === 0 || def !== this.def))
          refuse("a field of variable size, unless it follows one of fixed size in a struct");
        if (declared.isOpen) openField = member;
        if (declared.lines.length === 0) return void (declared.bits > 0 && packed.push(member.name));
        if (!def.isUnion) coverTo(start);
        lines.push(...declared.lines);
        covered = Math.max(covered, start + declared.bits);
      });
    }
    if (end % 8) placing(def.name, def.span, () => refuse("a struct that does not end on a whole byte"));
    if (end === 0) placing(def.name, def.span, () => refuse("an empty struct"));
    coverTo(end, def.isUnion ? end / 8 : undefined);
    return { lines, bits: end, isOpen: openField !== undefined };
  }

  /** Without lines where the field lies in bits that it shares, or takes no room. */
  private field(field: Field, bitOffset: number, order: Order): Body {
    const inner = anonymousDef(field);
    if (inner) {
      if (bitOffset % 8) refuse("a struct that does not start on a whole byte");
      const { lines, bits } = this.body(inner, bitOffset, order);
      return {
        lines: [`${inner.isUnion ? "union" : "struct"} {`, ...lines.map((line) => `  ${line}`), "};"],
        bits,
        isOpen: false,
      };
    }
    const name = this.names.get(field.name) ?? "";
    const region = field.type.kind === "region" ? field.type : undefined;
    if (region?.via) refuse(`via(${region.via.kind})`);
    const { dimensions, element } = shapeOf(region?.inner ?? field.type);
    const notes = [
      field.doc,
      field.equals && `== ${field.equals.text}`,
      field.derived && `= ${field.derived.text}`,
      field.valid && `where ${field.valid.text}`,
    ];
    const { type, extra, note, isPacked } = this.element(element, {
      field: name,
      bitOffset,
      order,
      isArray: dimensions.length > 0,
    });
    const all = [...dimensions, ...extra];
    const isOpen = all.includes(undefined);
    if (all.includes(undefined, 1)) refuse("an array whose elements vary in size");
    const used = isOpen ? 0 : (fixedBits(region?.inner ?? field.type) ?? refuse("a field of variable size"));
    const bits = region ? (fixedBits(region) ?? refuse("a region of variable size")) : used;
    if ((region && isOpen) || used > bits) refuse("a region whose content has no fixed size, or does not fit");
    if (isPacked && isOpen) refuse("a variable number of bit fields");
    if (isPacked || (bits === 0 && !isOpen)) return { lines: [], bits, isOpen };
    if (bitOffset % 8) refuse(`${element.kind} that does not start on a whole byte`);
    const comment = [note, ...notes].filter(Boolean).join("; ");
    const line = `${type} ${name}${all.map((count) => `[${count ?? ""}]`).join("")};${comment && ` ${cComment(comment)}`}`;
    const tail = bits > used ? [`uint8_t ${this.unique(`${name}_unused`)}[${(bits - used) / 8}];`] : [];
    return {
      lines: tail.length > 0 && this.def.isUnion ? ["struct {", `  ${line}`, `  ${tail[0]}`, "};"] : [line, ...tail],
      bits,
      isOpen,
    };
  }

  private element(
    element: Type,
    site: Omit<Accessor, "type" | "bits">,
  ): { type: string; extra: Shape["dimensions"]; note?: string; isPacked?: boolean } {
    switch (element.kind) {
      case "int":
      case "bool":
      case "float":
        return this.number(element, site);
      case "digits":
        return { type: "char", extra: [fixedCount(element.size)], note: `digits in base ${element.base}` };
      case "bytes":
      case "text": {
        const { length } = element.framing;
        if (element.kind === "bytes" && element.via) refuse(`via(${element.via.kind})`);
        if (length.kind !== "size" && length.kind !== "rest") refuse(`${element.kind} that marks its own length`);
        const extra = [length.kind === "size" ? fixedCount(length.bytes) : undefined];
        if (element.kind === "bytes") return { type: "uint8_t", extra };
        return { type: "char", extra, note: element.encoding === "latin1" ? undefined : element.encoding };
      }
      case "struct": {
        const struct = this.definitions.struct(
          element.def,
          site.order,
          element.def.name || `${this.def.name}_${site.field}`,
        );
        if (struct.isOpen) refuse("a struct of variable size inside another");
        return { type: struct.type, extra: [] };
      }
      case "varint":
      case "array":
      case "region":
      case "choice":
        return refuse(VARIABLE[element.kind] ?? "a size on each element");
    }
  }

  private number(element: IntType | BoolType | FloatType, site: Omit<Accessor, "type" | "bits">) {
    const bits = fixedBits(element) ?? 0;
    const endian = (element.kind === "bool" ? undefined : element.endian) ?? site.order.endian;
    const bitOrder = (element.kind === "float" ? undefined : element.bitOrder) ?? site.order.bitOrder;
    const width = [8, 16, 32, 64].find((each) => each >= bits);
    if (!width) refuse(element.kind === "float" ? element.format : `an integer of ${bits} bits`);
    const isFloat = element.kind === "float" && bits > 16;
    const type = isFloat
      ? bits === 32
        ? "float"
        : "double"
      : `${element.kind === "int" && element.signed ? "" : "u"}int${width}_t`;
    const labels = element.kind === "int" && element.enum && `enum ${this.definitions.enumName(element.enum)}`;
    const note =
      labels ||
      (element.kind === "bool"
        ? "bool"
        : element.kind === "float" && !isFloat
          ? `the bits of an ${element.format}`
          : undefined);
    const isWhole = site.bitOffset % 8 === 0 && bits % 8 === 0;
    if (isWhole && bits === width && (bits === 8 || endian === "little")) {
      this.definitions.hasPlainNumbers ||= bits > 8;
      return { type, extra: [], note };
    }
    this.accessors.push({ ...site, type, bits, order: { endian, bitOrder } });
    return {
      type: "uint8_t",
      extra: [bits / 8],
      note: [`${endian}-endian: use the accessors`, note].filter(Boolean).join("; "),
      isPacked: !isWhole,
    };
  }
}

function shapeOf(type: Type): Shape {
  if (type.kind !== "array") return { dimensions: [], element: type };
  const { repeat } = type;
  if (repeat.kind !== "count" && repeat.kind !== "rest") refuse(repeat.kind);
  const { dimensions, element } = shapeOf(type.element);
  return { dimensions: [repeat.kind === "count" ? fixedCount(repeat.count) : undefined, ...dimensions], element };
}
