/** A C header of packed structs that lie over the file's bytes. */
import type { Order } from "../bytes/order";
import { bitsAfter, fixedBits, fixedCount } from "../layout/constant";
import type { BoolType, EnumDef, Field, FloatType, IntType, Layout, Member, StructDef, Type } from "../layout/model";
import { identifier, uniqueNames } from "../layout/names";
import { isOnDemand } from "../layout/walk";
import { visibleText } from "../text/visible";
import { anonymousDef, declarationsIn, checkDepth, placing, refuse } from "./structs";

/** The keywords of C and C++, and the macros that compilers and the included headers define. */
const RESERVED = (
  "alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char class compl concept const " +
  "const_cast consteval constexpr constinit continue co_await co_return co_yield decltype default delete do double " +
  "dynamic_cast else enum explicit export extern false float for friend goto i386 if inline int linux long mutable " +
  "namespace new noexcept not not_eq NULL nullptr offsetof operator or or_eq private protected public register " +
  "reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast struct switch " +
  "template this thread_local throw true try typedef typeid typename typeof typeof_unqual union unix unsigned using " +
  "virtual void volatile while xor xor_eq"
).split(" ");

/** Names that belong to the compiler or to `<stdint.h>`. */
const TAKEN =
  /^(_[A-Z_]|(u?int|char)\w*_t$|(size|wchar|ptrdiff|max_align)_t$|(U?INT|SIZE|PTRDIFF|WCHAR|WINT|SIG_ATOMIC)\w*_(MAX|MIN|C|WIDTH)$)/;

/** Gives a function that makes names unique within one C scope. */
function cNames(others: Iterable<string> = []): (wanted: string) => string {
  const unique = uniqueNames([...RESERVED, ...others]);
  return (wanted) => {
    const name = identifier(wanted);
    return unique(TAKEN.test(name) ? `x${name}` : RESERVED.includes(name) ? `${name}_` : name);
  };
}

interface Accessor {
  readonly field: string;
  /** The C type of the value. */
  readonly type: string;
  /** From the start of the struct. */
  readonly bitOffset: number;
  readonly bits: number;
  readonly order: Order;
  /** An array takes an index, which counts through all its dimensions. */
  readonly isArray: boolean;
}

const cComment = (text: string): string =>
  `/* ${visibleText(text.replace(/\s+/g, " ")).replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, "$& ")} */`;

const BIT_ACCESS = `#ifndef BYTELOUPE_BIT_ACCESS
#define BYTELOUPE_BIT_ACCESS
enum { BYTELOUPE_BIG = 1, BYTELOUPE_MSB = 2 };

/* The place in a value of its nth stored bit. Whole bytes follow the byte order, and other widths the bit order. */
static inline unsigned byteloupe_place(unsigned n, unsigned bits, int order) {
  unsigned byte = order & BYTELOUPE_BIG ? bits / 8 - 1 - n / 8 : n / 8;
  if (bits % 8) return order & BYTELOUPE_MSB ? bits - 1 - n : n;
  return byte * 8 + (order & BYTELOUPE_MSB ? 7 - n % 8 : n % 8);
}

static inline uint64_t byteloupe_get(const void *base, size_t at, unsigned bits, int order) {
  uint64_t value = 0;
  for (unsigned n = 0; n < bits; n++, at++) {
    uint64_t bit = ((const uint8_t *)base)[at / 8] >> (order & BYTELOUPE_MSB ? 7 - at % 8 : at % 8) & 1;
    value |= bit << byteloupe_place(n, bits, order);
  }
  return value;
}

static inline int64_t byteloupe_signed(uint64_t value, unsigned bits) {
  uint64_t sign = (uint64_t)1 << (bits - 1);
  return (int64_t)((value ^ sign) - sign);
}

static inline void byteloupe_set(void *base, size_t at, unsigned bits, int order, uint64_t value) {
  for (unsigned n = 0; n < bits; n++, at++) {
    uint8_t *byte = (uint8_t *)base + at / 8;
    uint8_t mask = (uint8_t)(1 << (order & BYTELOUPE_MSB ? 7 - at % 8 : at % 8));
    *byte = (uint8_t)(value >> byteloupe_place(n, bits, order) & 1 ? *byte | mask : *byte & ~mask);
  }
}
#endif`;

function accessorLines(accessor: Accessor, struct: string, global: (wanted: string) => string): string[] {
  const { field, type, bitOffset, bits, order, isArray } = accessor;
  const flags = [order.endian === "big" && "BYTELOUPE_BIG", order.bitOrder === "msb" && "BYTELOUPE_MSB"].filter(
    Boolean,
  );
  const place = `s, ${bitOffset}${isArray ? ` + index * ${bits}` : ""}, ${bits}, ${flags.join(" | ") || 0}`;
  const index = isArray ? ", size_t index" : "";
  const raw = `uint${bits}_t raw`;
  const isFloat = type === "float" || type === "double";
  const get = isFloat
    ? [
        `${raw} = (uint${bits}_t)byteloupe_get(${place});`,
        `${type} value;`,
        "memcpy(&value, &raw, sizeof value);",
        "return value;",
      ]
    : [
        `return (${type})${type.startsWith("int") ? `byteloupe_signed(byteloupe_get(${place}), ${bits})` : `byteloupe_get(${place})`};`,
      ];
  const set = isFloat
    ? [`${raw};`, "memcpy(&raw, &value, sizeof raw);", `byteloupe_set(${place}, raw);`]
    : [`byteloupe_set(${place}, (uint64_t)value);`];
  const define = (head: string, lines: string[]) => [
    `static inline ${head} {`,
    ...lines.map((line) => `  ${line}`),
    "}",
  ];
  return [
    ...define(`${type} ${global(`${struct}_get_${field}`)}(const ${struct} *s${index})`, get),
    ...define(`void ${global(`${struct}_set_${field}`)}(${struct} *s${index}, ${type} value)`, set),
  ];
}

interface CStruct {
  readonly type: string;
  readonly bytes: number;
  /** It ends in a flexible array. */
  readonly isOpen: boolean;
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

class StructWriter {
  readonly accessors: Accessor[] = [];
  private readonly names = new Map<string, string>();
  private readonly unique = cNames();

  constructor(
    private readonly header: Header,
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
        const struct = this.header.struct(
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
    const labels = element.kind === "int" && element.enum && `enum ${this.header.enumName(element.enum)}`;
    const note =
      labels ||
      (element.kind === "bool"
        ? "bool"
        : element.kind === "float" && !isFloat
          ? `the bits of an ${element.format}`
          : undefined);
    const isWhole = site.bitOffset % 8 === 0 && bits % 8 === 0;
    if (isWhole && bits === width && (bits === 8 || endian === "little")) {
      this.header.hasPlainNumbers ||= bits > 8;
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

class Header {
  readonly blocks: string[] = [];
  readonly enumBlocks: string[] = [];
  hasAccessors = false;
  hasPlainNumbers = false;
  private readonly structs = new Map<StructDef, Map<string, CStruct | undefined>>();
  private readonly enums = new Map<EnumDef, string>();
  private readonly global = cNames(["s", "index", "value", "raw", "memcpy"]);
  private depth = 0;

  struct(def: StructDef, order: Order, wanted = def.name): CStruct {
    const byOrder = this.structs.get(def) ?? new Map<string, CStruct | undefined>();
    const key = `${order.endian} ${order.bitOrder}`;
    if (byOrder.has(key)) return byOrder.get(key) ?? refuse("a struct that contains itself");
    checkDepth(++this.depth);
    this.structs.set(def, byOrder.set(key, undefined));
    const writer = new StructWriter(this, def, order);
    const { lines, bits, isOpen } = writer.body();
    const name = this.global(wanted || "Part");
    const keyword = def.isUnion ? "union" : "struct";
    const struct = { type: `${keyword} ${name}`, bytes: bits / 8, isOpen };
    const definition = [
      ...(def.doc ? [cComment(def.doc)] : []),
      `typedef ${keyword} ${name} {`,
      ...lines.map((line) => `  ${line}`),
      `} ${name};`,
      `static_assert(sizeof(${name}) == ${struct.bytes}, "${name} must be ${struct.bytes} bytes");`,
    ];
    this.blocks.push(definition.join("\n"));
    if (writer.accessors.length > 0) {
      this.hasAccessors = true;
      this.blocks.push(writer.accessors.flatMap((each) => accessorLines(each, name, this.global)).join("\n"));
    }
    this.depth--;
    byOrder.set(key, struct);
    return struct;
  }

  enumName(def: EnumDef): string {
    const known = this.enums.get(def);
    if (known) return known;
    const name = this.global(def.name || "Labels");
    const constants = def.members.map(({ label, value }) => ({ name: this.global(`${name}_${label}`), value }));
    // An enumerator is an int.
    const isSmall = ({ value }: (typeof constants)[number]) => value >= -(2 ** 31) && value < 2 ** 31;
    const small = constants.filter(isSmall).map((each) => `  ${each.name} = ${each.value},`);
    const large = constants
      .filter((each) => !isSmall(each))
      .map(
        ({ name, value }) =>
          `static const ${value < 0 ? "int64_t" : "uint64_t"} ${name} = ${value}${value < 0 ? "LL" : "ULL"};`,
      );
    this.enumBlocks.push([...(small.length > 0 ? [`enum ${name} {`, ...small, "};"] : []), ...large].join("\n"));
    this.enums.set(def, name);
    return name;
  }
}

export function cHeader(layout: Layout, title: string): string {
  const stem = identifier(title.replace(/^.*[/\\]|\.\w+$/g, ""))
    .replace(/^_+|_+$/g, "")
    .replace(/^(?=\d|$)/, "layout");
  const header = new Header();
  const [only, second] = layout.root.members;
  const repeated =
    !second && only?.kind === "field" && only.type.kind === "array" && only.type.repeat.kind === "rest"
      ? only.type.element
      : undefined;
  let about: string;
  if (repeated?.kind === "struct") about = `The file is an array of ${header.struct(repeated.def, layout.order).type}.`;
  else if (repeated && only?.kind === "field") {
    const def = { ...layout.root, members: [{ ...only, name: "value", type: repeated }] };
    about = `The file is an array of ${header.struct(def, layout.order, `${stem}_record`).type}.`;
  } else about = `The file is one ${header.struct(layout.root, layout.order, `${stem}_file`).type}.`;

  const guard = `BYTELOUPE_${stem.toUpperCase()}_H`;
  const orderCheck = [
    "#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__",
    '#error "These structs need a little-endian machine"',
    "#endif",
  ];
  const blocks = [
    `${cComment(`Generated by Byteloupe from ${title}. ${about}`)}\n#ifndef ${guard}\n#define ${guard}`,
    `#include <assert.h>\n#include <stddef.h>\n#include <stdint.h>${header.hasAccessors ? "\n#include <string.h>" : ""}`,
    ...(header.hasPlainNumbers ? [orderCheck.join("\n")] : []),
    ...(header.hasAccessors ? [BIT_ACCESS] : []),
    ...header.enumBlocks.filter(Boolean),
    "#pragma pack(push, 1)",
    ...header.blocks,
    "#pragma pack(pop)",
    "#endif",
  ];
  return `${blocks.join("\n\n")}\n`;
}
