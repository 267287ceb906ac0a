/** A field's type is its written type, then its brackets, then its `size` and `via`. */
import { DEFAULT_ABI } from "../abi/abis";
import { cScalar } from "../abi/scalars";
import { fixedCount } from "../constant";
import type { Expr } from "../expression";
import { fail } from "../failure";
import type { Cases, ChoiceType, Length, Repeat, StructType, Transform, Type } from "../model";
import { MAX_DIMENSIONS, MAX_INTEGER_BITS } from "../source";
import { typesIn } from "../walk";
import {
  byteFraming,
  type Clauses,
  clausesOf,
  lowerTransform,
  type OpenFraming,
  optionsOf,
  positionalArguments,
  repeatOf,
  textFraming,
} from "./clauses";
import type { Compiler } from "./compiler";
import { enumType } from "./enums";
import { checkArgumentCount } from "./expressions";
import { failUnknownType } from "./habits";
import { findType } from "./module";
import { abiIn, structOf } from "./structs";
import { child, childrenNamed, enclosing, integer, ownerOf, part, type Syntax, typeOf } from "./syntax";
import { primitiveType } from "./vocabulary";

/** Bytes, text or digits that still need their length. `lone` is the size when none is given. */
interface Unsized {
  readonly kind: "unsized";
  readonly sized: (length: Length, at: Syntax) => Type;
  readonly lone?: number;
}

type Base = Type | Unsized;

function framed(framing: OpenFraming, encoding?: string, writtenAs?: string): Base {
  const sized = (length: Length): Type =>
    encoding === undefined
      ? { kind: "bytes", framing: { ...framing, length } }
      : { kind: "text", encoding, ...(writtenAs && { writtenAs }), framing: { ...framing, length } };
  return framing.length ? sized(framing.length) : { kind: "unsized", sized };
}

function digits(compiler: Compiler, name: Syntax, args: Syntax | undefined): Unsized {
  checkArgumentCount(name, ["base?"], args?.children.length ?? 0);
  const written = args?.children[0];
  const base = written ? (fixedCount(compiler.expression(written)) ?? 0) : 10;
  if (base < 2 || base > 36) fail(written ?? name, "the base must be a constant from 2 to 36");
  const sized = (length: Length, at: Syntax): Type =>
    length.kind === "size" ? { kind: "digits", base, size: length.bytes } : fail(at, "digits need a size in bytes");
  return { kind: "unsized", sized };
}

function text(compiler: Compiler, args: Syntax | undefined): Base {
  const [written, extra] = positionalArguments(args);
  if (extra) fail(extra, "after the encoding, name each option: end: 0, prefix: u8, chars: n or pad: ' '");
  const encoding = written ? compiler.encoding(written) : "utf8";
  compiler.encodings.add(encoding);
  const { write } = optionsOf(args);
  const writtenAs = write && compiler.encoding(write);
  if (writtenAs) compiler.encodings.add(writtenAs);
  return framed(textFraming(compiler, args, encoding), encoding, writtenAs);
}

function scalar(compiler: Compiler, name: Syntax, spelling: string): Base | undefined {
  const own = primitiveType(spelling);
  if (own && "bits" in own && own.bits > MAX_INTEGER_BITS) fail(name, `an integer may have ${MAX_INTEGER_BITS} bits`);
  if (own?.kind === "int" && own.endian && own.bits % 8 !== 0) {
    fail(name, `only whole bytes have a byte order: pin the bit order with ${spelling.slice(0, -2)}msb or lsb`);
  }
  if (own) return own;
  const c = cScalar(spelling, abiIn(compiler, ownerOf(name)) ?? DEFAULT_ABI);
  const encoding = c?.encoding;
  if (!c || encoding === undefined) return c?.type;
  compiler.encodings.add(encoding);
  const sized = (length: Length): Type => {
    const inBytes: Length = length.kind === "size" && c.bytes > 1 ? scaled(length.bytes, c.bytes) : length;
    return { kind: "text", encoding, framing: { length: inBytes, terminator: { unit: 0 } } };
  };
  return { kind: "unsized", sized, lone: 1 };
}

function scaled(count: Expr, unitBytes: number): Length {
  return { kind: "size", bytes: { kind: "binary", operator: "*", left: count, right: integer(unitBytes) } };
}

function definedType(compiler: Compiler, definition: Syntax, name: Syntax, args: Syntax | undefined): Base {
  const given = args?.children ?? [];
  if (definition.name === "StructType" || definition.name === "Layout") {
    const def = structOf(compiler, definition);
    checkArgumentCount(name, def.parameters, given.length);
    const root = definition.name === "Layout" && { root: "self" as const };
    return { kind: "struct", def, args: given.map((arg) => compiler.expression(arg)), ...root };
  }
  if (definition.name === "EnumType") {
    checkArgumentCount(name, [], given.length);
    return compiler.nested(name, () => enumType(compiler, definition));
  }
  return aliasedType(compiler, definition, args);
}

/** The type that a typedef's declarator names. Arguments go through to a struct. */
export function aliasedType(compiler: Compiler, declarator: Syntax, args?: Syntax): Base {
  const written = (declarator.parent && typeOf(declarator.parent)) ?? fail(declarator, "this has no type");
  if (compiler.openAliases.has(declarator)) fail(declarator, `${part(declarator, 0).text} is defined as itself`);
  const isBody = child(written, "Block") !== undefined;
  if (!isBody) compiler.openAliases.add(declarator);
  try {
    return compiler.nested(declarator, () => {
      const base = baseType(compiler, written, args);
      return declarator.children.length > 1 ? shapedType(compiler, base, declarator) : base;
    });
  } finally {
    compiler.openAliases.delete(declarator);
  }
}

function namedType(compiler: Compiler, name: Syntax, args: Syntax | undefined): Base {
  const module = compiler.moduleOf(name);
  const spelling = name.name === "CType" ? name.children.map((word) => word.text).join(" ") : name.text;
  const definition = findType(module, spelling);
  if (definition) return definedType(compiler, definition, name, args);
  if (spelling === "text") return text(compiler, args);
  if (spelling === "bytes") return framed(byteFraming(compiler, args));
  if (spelling === "digits") return digits(compiler, name, args);
  const type = scalar(compiler, name, spelling);
  if (!type) {
    const defined = [...module.reach].flatMap(({ types }) => [...types.keys()]);
    const declaration = enclosing(name, "Declaration");
    failUnknownType({ ...name, text: spelling }, declaration?.text.slice(name.to - declaration.from) ?? "", defined);
  }
  checkArgumentCount(name, [], args?.children.length ?? 0);
  return type;
}

/** Takes a `Switch` or a `ChoiceType`. */
export function lowerCases<Arm>(
  compiler: Compiler,
  node: Syntax,
  lowerArm: (arm: Syntax, next: Syntax | undefined) => Arm,
): Cases<Arm> {
  const written = part(node, 2).children;
  const cases: Cases<Arm>["cases"][number][] = [];
  let otherwise: Arm | undefined;
  for (const [index, each] of written.entries()) {
    const label = part(each, 0);
    const values = label.children.slice(1).map((value) => compiler.expression(value));
    const arm = lowerArm(each, written[index + 1]);
    if (values.length > 0) cases.push({ values, arm });
    else if (otherwise) fail(label, `this ${part(node, 0).text} already has a default`);
    else otherwise = arm;
  }
  return { on: compiler.expression(part(node, 1)), cases, otherwise };
}

const TYPE_CLAUSES = ["size", "via", "until", "while", "resync", "endian", "parent", "root"];

function choiceType(compiler: Compiler, node: Syntax): ChoiceType {
  const keyword = part(node, 0);
  if (keyword.text !== "union") fail(keyword, "a struct needs a name before its parameters");
  const cases = lowerCases(compiler, node, (arm) => {
    const stray = childrenNamed(arm, "Clause").find((clause) => !TYPE_CLAUSES.includes(part(clause, 0).text));
    if (stray) fail(stray, "this belongs on the field, not on one of its types");
    const base = compiler.nested(arm, () => baseType(compiler, part(arm, 1)));
    return shapedType(compiler, base, { ...arm, children: arm.children.slice(1) });
  });
  return { kind: "choice", ...cases };
}

function withArms({ on, cases, otherwise }: ChoiceType, change: (arm: Type) => Type): ChoiceType {
  const changed = cases.map(({ values, arm }) => ({ values, arm: change(arm) }));
  return { kind: "choice", on, cases: changed, otherwise: otherwise && change(otherwise) };
}

/** Takes a type node, or an expression that spells a type. */
export function baseType(compiler: Compiler, node: Syntax, passedArgs?: Syntax): Base {
  if (node.name === "ChoiceType") {
    checkArgumentCount(part(node, 0), [], passedArgs?.children.length ?? 0);
    return choiceType(compiler, node);
  }
  if (child(node, "Block") ?? child(node, "EnumBody")) {
    return definedType(compiler, node, child(node, "TypeName") ?? part(node, 0), passedArgs);
  }
  if (node.name === "CType" || node.name === "Variable") return namedType(compiler, node, passedArgs);
  if (node.name !== "Call" && !node.name.endsWith("Type")) fail(node, "expected a type here");
  return namedType(compiler, child(node, "TypeName") ?? part(node, 0), child(node, "Arguments") ?? passedArgs);
}

function complete(base: Base, at: Syntax): Type {
  if (base.kind !== "unsized") return base;
  if (base.lone !== undefined) return base.sized({ kind: "size", bytes: integer(base.lone) }, at);
  return fail(at, `${at.text} needs a length: write ${at.text}[n] for n bytes, or ${at.text}[] for all the rest`);
}

/** `u8`, `char[4]`, `text(utf8, end: 0)`. */
export function lowerTypeArgument(compiler: Compiler, node: Syntax): Type {
  if (node.name !== "Index") return complete(baseType(compiler, node), node);
  const base = baseType(compiler, part(node, 0));
  const count = compiler.expression(part(node, 1));
  if (base.kind === "unsized") return base.sized({ kind: "size", bytes: count }, node);
  return { kind: "array", element: base, repeat: { kind: "count", count } };
}

function lengthWithoutSize(via: Transform): Length {
  return { kind: via.kind === "xor" || via.kind === "rotate" ? "rest" : "transform" };
}

/** Bytes take a `via` themselves; anything else is read from a region. */
function confined(compiler: Compiler, inner: Base, clauses: Clauses, name: Syntax): Type {
  const { size, via: viaNode } = clauses;
  if (!size && !viaNode) return complete(inner, name);
  if (inner.kind === "choice") {
    // Bytes that no case claims are still taken, and shown raw.
    const choice = withArms(inner, (arm) => confined(compiler, arm, clauses, name));
    return { ...choice, otherwise: choice.otherwise ?? confined(compiler, framed({}), clauses, name) };
  }
  const via = viaNode && lowerTransform(compiler, viaNode);
  const framing = byteFraming(compiler, size);
  const length = framing.length ?? (via && !size ? lengthWithoutSize(via) : { kind: "rest" });
  const rest: Length = { kind: "rest" };
  const type = inner.kind === "unsized" ? inner.sized(via || length.kind !== "size" ? rest : length, name) : inner;
  if (type.kind === "bytes" && !type.via && (inner.kind === "unsized" || !size)) {
    const merged = inner.kind === "unsized" ? { ...type.framing, ...framing, length } : type.framing;
    return { kind: "bytes", framing: merged, ...(via && { via }) };
  }
  return { kind: "region", framing: { ...framing, length }, ...(via && { via }), inner: type };
}

function pinned(base: Base, order: Syntax): Type {
  const endian = order.text;
  if (endian !== "little" && endian !== "big") fail(order, "the byte order is little or big");
  if (base.kind === "array") return { ...base, element: pinned(base.element, order) };
  if (base.kind === "float" || (base.kind === "int" && base.bits % 8 === 0)) return { ...base, endian };
  return fail(order, "only a number of whole bytes can be pinned; in a struct, write endian big; before the fields");
}

/** Gives each struct that a type may be the `$parent` and `$root` that the clauses say. */
function bound(compiler: Compiler, base: Base, { parent, root }: Clauses): Base {
  const clause = parent ?? root;
  if (!clause) return base;
  if (base.kind === "unsized" || !typesIn(base).some(({ kind }) => kind === "struct"))
    fail(clause, "only a struct has a parent and a root");
  if (root && root.name !== "Clause" && root.text !== "none") fail(root, "write root, or root(none)");
  const binding: Pick<StructType, "parent" | "root"> = {
    ...(parent && { parent: parent.text === "none" ? "none" : compiler.expression(parent) }),
    ...(root && { root: root.text === "none" ? "none" : "self" }),
  };
  const bind = (type: Type): Type => {
    if (type.kind === "array") return { ...type, element: bind(type.element) };
    if (type.kind === "region") return { ...type, inner: bind(type.inner) };
    return type.kind === "choice" ? withArms(type, bind) : type.kind === "struct" ? { ...type, ...binding } : type;
  };
  return bind(base);
}

export function shapedType(compiler: Compiler, base: Base, declarator: Syntax): Type {
  const name = part(declarator, 0);
  const clauses = clausesOf(declarator);
  const dimensions = childrenNamed(declarator, "Dimension");
  if (dimensions.length > MAX_DIMENSIONS) fail(name, `a field may have ${MAX_DIMENSIONS} brackets`);
  const countOf = (dimension: Syntax): Expr | undefined => {
    const [written] = dimension.children;
    return written && compiler.count(written);
  };

  let type = bound(compiler, clauses.endian ? pinned(base, clauses.endian) : base, clauses);
  const last = base.kind === "unsized" ? dimensions.pop() : undefined;
  if (base.kind === "unsized" && last) {
    const bytes = countOf(last);
    type = base.sized(bytes ? { kind: "size", bytes } : { kind: "rest" }, last);
  }
  const [outermost] = dimensions;
  const openRepeat = repeatOf(compiler, clauses, outermost);
  for (const dimension of dimensions.toReversed()) {
    const count = countOf(dimension);
    if (!count && dimension !== outermost) fail(dimension, "only the first bracket may be empty");
    const repeat: Repeat = count ? { kind: "count", count } : openRepeat;
    type = { kind: "array", element: complete(type, name), repeat };
  }
  return confined(compiler, type, clauses, name);
}
