/** The type of one attribute: what is read, how far it reaches, and what its bytes go through. */
import { parseInteger } from "../../../bytes/integer";
import type { BitOrder, Endian } from "../../../bytes/order";
import { fail } from "../../failure";
import type { EnumDef, Framing, Length, Transform, Type } from "../../model";
import { type Diagnostic, type LayoutSource, MAX_INTEGER_BITS } from "../../source";
import { type Attribute, type Declarations, fileOf, type KsyType, scopesOf, settingOf } from "./declarations";
import { type Expressions, integer } from "./expressions";
import { failUnknown, type KsyNode } from "./node";
import { PRIMITIVE, UNKNOWN } from "./shapes";
import { Parser, type Syntax, type TypeName } from "./syntax";
import { areAlike, demand } from "./typing";

export interface Importer {
  readonly source: LayoutSource;
  readonly declarations: Declarations;
  readonly expressions: Expressions;
  readonly diagnostics: Diagnostic[];
}

const REST: Framing = { length: { kind: "rest" } };

export function endianNamed(node: KsyNode): Endian {
  const word = node.text.toLowerCase();
  return word === "le" ? "little" : word === "be" ? "big" : fail(node.span, "expected le or be");
}

/** Undefined where it is calculated, or not given. The user's toggle replaces what the main file's top `meta` says. */
export function fixedEndian(type: KsyType, { source, declarations }: Importer): Endian | undefined {
  const { node, setBy = fileOf(type) } = settingOf(type, "endian") ?? {};
  if (node?.isMap) return undefined;
  return (setBy === declarations.main ? source.endian : undefined) ?? (node && endianNamed(node));
}

export function bitOrderOf(type: KsyType, { source, declarations }: Importer): BitOrder {
  const { node, setBy = fileOf(type) } = settingOf(type, "bit-endian") ?? {};
  return (
    (setBy === declarations.main ? source.bitOrder : undefined) ??
    (node && endianNamed(node) === "little" ? "lsb" : "msb")
  );
}

export function enumOf({ node, owner }: Attribute, { declarations }: Importer): EnumDef | undefined {
  const name = node.get("enum");
  const known = scopesOf(owner).flatMap(({ enums }) => [...enums.keys()]);
  return (
    name &&
    (declarations.findEnum(name.text.split("::"), owner) ??
      failUnknown(name.span, `unknown enum ${name.text}`, name.text, known))
  );
}

function byteIn(node: KsyNode): number {
  const byte = parseInteger(node.text);
  return byte !== undefined && byte >= -128 && byte <= 255
    ? Number(byte) & 0xff
    : fail(node.span, "expected a byte, 0 to 255");
}

export function contentsOf(node: KsyNode): Uint8Array {
  const encode = ({ text }: KsyNode) => [...new TextEncoder().encode(text)];
  if (!node.isList) return Uint8Array.from(encode(node));
  return Uint8Array.from(
    node.items.flatMap((item) => (/^(-?\d+|0[xob][0-9a-f_]+)$/i.test(item.text) ? byteIn(item) : encode(item))),
  );
}

/** Undefined where the attribute gives neither a size nor a terminator. */
export function framingOf(
  attribute: Attribute,
  { expressions }: Importer,
  defaultTerminator?: number,
): Framing | undefined {
  const { node, owner } = attribute;
  const [size, mark, pad] = [node.get("size"), node.get("terminator"), node.get("pad-right")];
  const unit = mark ? byteIn(mark) : defaultTerminator;
  const isToEnd = node.get("size-eos")?.flag;
  if (size && isToEnd) fail(size.span, "give size or size-eos, not both");
  if (!size && !isToEnd && unit === undefined) return undefined;
  const length: Length = size
    ? { kind: "size", bytes: expressions.readAs("integer", "size", size, { owner, attribute }) }
    : { kind: isToEnd ? "rest" : "terminated" };
  const isOff = (key: string) => node.get(key)?.flag === false;
  const terminator =
    unit === undefined
      ? undefined
      : { unit, include: node.get("include")?.flag, leave: isOff("consume"), optional: isOff("eos-error") };
  return { length, terminator, pad: pad && byteIn(pad) };
}

/** A string says why the routine cannot be run. */
function processOf(
  attribute: Attribute,
  framing: Framing | undefined,
  importer: Importer,
): Transform | string | undefined {
  const node = attribute.node.get("process");
  if (!node) return undefined;
  const { name, args } = new Parser(node).whole((parser) => parser.call());
  const routine = name.path.join(".");
  if (routine === "zlib") return { kind: "zlib" };
  if (!["xor", "rol", "ror"].includes(routine))
    return refuse(`the custom process ${routine} is not supported`, node, importer);
  if (!args[0] || args.length > 1) fail(node.span, `${routine} takes one argument`);
  const site = { owner: attribute.owner, attribute, passed: framing };
  const { expr: operand, shape } = importer.expressions.typed(args[0], node, site);
  if (routine !== "xor" || shape.kind !== "array")
    demand(shape, routine === "xor" ? ["integer", "bytes"] : ["integer"], routine, () => node.span);
  if (routine === "xor") return { kind: "xor", key: operand };
  return { kind: "rotate", bits: routine === "rol" ? operand : { kind: "unary", operator: "-", operand } };
}

function refuse(what: string, node: KsyNode, { diagnostics }: Importer): string {
  const message = `${what}, so its bytes are shown as they are`;
  if (!diagnostics.some(({ span }) => span === node.span))
    diagnostics.push({ severity: "warning", span: node.span, message });
  return message;
}

function numberType(name: string, node: KsyNode, attribute: Attribute, importer: Importer): Type {
  const { owner } = attribute;
  const [, letter, digits, suffix] = /^(\w)(\d+)(le|be)?$/.exec(name) ?? [];
  const def = enumOf(attribute, importer);
  if (letter === "b") {
    const bits = Number(digits);
    if (bits < 1 || bits > MAX_INTEGER_BITS) fail(node.span, `a bit integer has from 1 to ${MAX_INTEGER_BITS} bits`);
    const bitOrder = suffix ? (suffix === "le" ? "lsb" : "msb") : bitOrderOf(owner, importer);
    if (bits === 1 && !def) return { kind: "bool", bits, bitOrder };
    return { kind: "int", bits, signed: false, bitOrder, endian: bitOrder === "lsb" ? "little" : "big", enum: def };
  }
  const bits = Number(digits) * 8;
  const endian = suffix ? (suffix === "le" ? "little" : "big") : fixedEndian(owner, importer);
  if (!endian && bits > 8 && !settingOf(owner, "endian"))
    fail(node.span, `${name} has no byte order: write ${name}le or ${name}be, or set meta/endian`);
  if (letter === "f") return { kind: "float", format: bits === 32 ? "f32" : "f64", endian };
  return { kind: "int", bits, signed: letter === "s", endian: bits > 8 ? endian : undefined, enum: def };
}

function userType(
  node: KsyNode,
  name: TypeName,
  args: readonly Syntax[],
  attribute: Attribute,
  importer: Importer,
): Type | string {
  const { declarations, expressions } = importer;
  const { owner } = attribute;
  const type = declarations.findType(name.path, owner);
  if (!type && settingOf(owner, "ks-opaque-types")?.node.flag)
    return refuse(`the opaque type ${name.path.join("::")} is not supported`, node, importer);
  const { def } = type ?? expressions.unknownType(name, node, owner);
  if (args.length !== def.parameters.length)
    fail(node.span, `${def.name} takes ${def.parameters.length} arguments, not ${args.length}`);
  const parent = attribute.node.get("parent");
  const given = args.map((argument, index) => {
    const { expr, shape } = expressions.typed(argument, node, { owner, attribute });
    const parameter = type?.attributes.get(def.parameters[index] ?? "");
    const wanted = parameter?.node.get("type") ? expressions.shapes.of(parameter) : UNKNOWN;
    if (!areAlike(wanted, shape)) demand(shape, [wanted.kind], `the parameter ${parameter?.name}`, () => node.span);
    return expr;
  });
  // A type from another file has no parent, and no root unless it is that file's top type.
  const isImported = type !== undefined && fileOf(type) !== fileOf(owner);
  const hasNoParent = parent ? parent.text === "false" : isImported;
  return {
    kind: "struct",
    def,
    args: given,
    parent: hasNoParent ? "none" : parent && expressions.read(parent, { owner, attribute }),
    root: isImported ? (type.outer ? "none" : "self") : undefined,
  };
}

/** One element's type, for the attribute's `type` or for one of its cases; with no `node`, raw bytes. */
export function elementType(node: KsyNode | undefined, attribute: Attribute, importer: Importer): Type {
  const { owner } = attribute;
  const contents = attribute.node.get("contents");
  if (contents)
    return { kind: "bytes", framing: { length: { kind: "size", bytes: integer(contentsOf(contents).length) } } };
  const { name, args = [] } = node ? new Parser(node).whole((parser) => parser.call()) : {};
  const word = name?.path.join("::") ?? "";
  if (node && args.length > 0 && PRIMITIVE.test(word)) fail(node.span, `${word} takes no arguments`);
  if (node && name?.isArray) fail(node.span, "an array is written with repeat");
  // The size and the process of a switch are for its other cases.
  if (node && PRIMITIVE.test(word) && !word.startsWith("str")) return numberType(word, node, attribute, importer);
  const framing = framingOf(attribute, importer, word === "strz" ? 0 : undefined);
  const via = processOf(attribute, framing, importer);
  const unbounded = (what: string) => fail(attribute.nameSpan, `${what} needs size, size-eos or terminator`);
  if (via && !framing) unbounded("process");
  if (typeof via === "string") return { kind: "bytes", framing: framing ?? REST, unsupported: via };
  if (!node || !name) return { kind: "bytes", framing: framing ?? unbounded("an attribute without a type"), via };

  let inner: Type | string;
  if (word === "str" || word === "strz") {
    const spelling =
      attribute.node.get("encoding") ??
      settingOf(owner, "encoding")?.node ??
      fail(node.span, "a string needs an encoding, here or in meta");
    const encoding = importer.expressions.encoding(spelling.text, spelling);
    // Padding is bytes in Kaitai Struct, and code units in the model.
    const pad =
      framing?.pad &&
      framing.pad * (encoding.startsWith("utf16") ? 0x0101 : encoding.startsWith("utf32") ? 0x01010101 : 1);
    if (!via) return { kind: "text", encoding, framing: framing ? { ...framing, pad } : unbounded("str") };
    inner = { kind: "text", encoding, framing: REST };
  } else {
    inner = userType(node, name, args, attribute, importer);
  }
  if (typeof inner === "string") return { kind: "bytes", framing: framing ?? REST, via, unsupported: inner };
  return framing ? { kind: "region", framing, via, inner } : inner;
}
