/** Values in generated code: literals, conversions between kinds, and what a name stands for. */
import type { Integer } from "../bytes/integer";
import type { Expr } from "../layout/expression";
import type { EnumDef, StructDef, Type } from "../layout/model";
import { atom, type Code, LEVEL, operand } from "./dialect";
import {
  ANY_INTEGER,
  BYTES,
  FLOAT,
  type IntKind,
  isAlike,
  isUnknown,
  isWide,
  join,
  type Kind,
  kindOf,
  SIZE,
  spanning,
  UNKNOWN,
  variantsOf,
} from "./kinds";
import { type Context, method, type Need, type Program } from "./program";
import { declarationsIn, refuse } from "./structs";

type IntCode = Code & { readonly kind: IntKind };

export function integerCode({ dialect }: Context, value: Integer): Code {
  const kind = spanning(BigInt(value));
  const isMask = value > 0xffff || (value >= 0xff && /^1+0*$/.test(value.toString(2)) && value !== 256);
  const digits = isMask && !/000$/.test(String(value)) ? `0x${value.toString(16).toUpperCase()}` : String(value);
  return {
    text: digits + (dialect.hasBigInt && isWide(kind) ? "n" : ""),
    kind,
    level: value < 0 ? LEVEL.unary : LEVEL.atom,
  };
}

export function labelCode(context: Context, def: EnumDef, value: Integer): Code {
  const { name, labels } = context.program.enumOf(def);
  const label = labels[def.members.findIndex((member) => member.value === value)];
  return label ? atom(`${name}.${label}`, spanning(BigInt(value))) : integerCode(context, value);
}

/** Takes a value that may be of several kinds to be of those that pass the test. */
export function narrowed({ dialect, program }: Context, code: Code, test: (kind: Kind) => boolean): Code {
  const variants = variantsOf(code.kind);
  const kind = join(...variants.filter(test));
  if (variants.every(test) || isUnknown(kind)) return code;
  return { ...dialect.cast(code, program.typeText(kind)), kind };
}

/** Takes a field that branches declare with several types to have this one. */
export function asType(context: Context, code: Code, type: Type): Code {
  const kinds = variantsOf(kindOf(type));
  return narrowed(context, code, (kind) => kinds.some((each) => isAlike(each, kind)));
}

export const isNumeric = ({ is }: Kind): boolean => is === "int" || is === "bool" || is === "float";

/** An integer or a float. */
export function asNumeric(context: Context, code: Code): Code {
  const number = narrowed(context, code, isNumeric);
  const variants = variantsOf(number.kind);
  if (!variants.every(isNumeric)) refuse(`${number.kind.is} where a number is needed`);
  if (number.kind.is === "int" || number.kind.is === "float" || variants.length === 0) return number;
  const kind = join(...variants.map((each) => (each.is === "bool" ? spanning(0n, 1n) : each)));
  return context.dialect.convert(number, kind.is === "int" ? kind : FLOAT);
}

export function asInteger(context: Context, code: Code): IntCode {
  const number = asNumeric(
    context,
    narrowed(context, code, ({ is }) => is === "int" || is === "bool"),
  );
  if (number.kind.is === "float")
    return { ...atom(context.dialect.idioms.truncate(number.text), ANY_INTEGER), kind: ANY_INTEGER };
  return { ...number, kind: number.kind.is === "int" ? number.kind : ANY_INTEGER };
}

/** A size, a count or an offset, as a plain number. */
export function asSize(context: Context, code: Code): Code {
  const integer = asInteger(context, code);
  return isWide(integer.kind) ? context.dialect.convert(integer, SIZE) : integer;
}

/** A literal of Latin-1 text as the literal of its bytes. Any other expression stays as it is. */
export function textAsBytes(expr: Expr): Expr {
  if (expr.kind !== "text" || [...expr.value].some((character) => character > "\xff")) return expr;
  return { kind: "bytes", value: Uint8Array.from(expr.value, (character) => character.charCodeAt(0)) };
}

/** Text counts as its Latin-1 bytes, and a list of integers as bytes. */
export function asBytes(context: Context, code: Code): Code {
  const value = narrowed(context, code, ({ is }) => is === "bytes");
  if (value.kind.is === "text")
    return atom(method(context, "encode", value.text, context.program.encoding("latin1")), BYTES);
  if (value.kind.is === "array") return atom(context.dialect.idioms.toBytes(operand(value)), BYTES);
  if (value.kind.is !== "bytes" && !isUnknown(value.kind)) refuse(`${value.kind.is} where bytes are needed`);
  return value;
}

/** The value as it is held in a variable of the given kind. */
export function coerced(context: Context, code: Code, target: Kind): Code {
  const variants = variantsOf(target);
  const kind =
    variants.find((each) => isAlike(each, code.kind)) ??
    variants.find((each) => isNumeric(each) && isNumeric(code.kind));
  if (kind && isNumeric(kind)) return context.dialect.convert(code, kind);
  if (target.is === "int" || target.is === "float")
    return isUnknown(code.kind) ? code : context.dialect.convert(asNumeric(context, code), target);
  if (target.is === "bytes") return asBytes(context, code);
  if (target.is !== "text" || code.kind.is !== "bytes") return code;
  return atom(method(context, "decode", code.text, context.program.encoding("latin1")), target);
}

/** What a field holds until its value has been worked out. */
export function blank(context: Context, kind: Kind): string {
  const { dialect } = context;
  if (kind.is === "text") return '""';
  if (kind.is === "bytes") return dialect.bytes(new Uint8Array());
  if (kind.is === "bool") return dialect.boolean(false);
  if (kind.is === "array") return "[]";
  return isNumeric(kind) ? dialect.convert(atom("0", SIZE), kind).text : dialect.cast(atom("{}", kind), "never").text;
}

/** A field of a struct's value. */
export interface Reference {
  readonly owner: Code;
  readonly name: string;
}

const declares = (def: StructDef, name: string) => declarationsIn(def.members).has(name);
const structKind = (defs: readonly StructDef[]): Kind => join(...defs.map((def): Kind => ({ is: "struct", def })));

export const defsOf = (kind: Kind): StructDef[] =>
  variantsOf(kind).flatMap((each) => (each.is === "struct" ? [each.def] : []));

export const self = ({ body }: Context): Code => atom("v", structKind([body.def]));

export function needKind(program: Program, need: Need): Kind {
  if (need.kind === "index") return SIZE;
  return need.kind === "struct" ? structKind(need.defs) : program.parameterKind(need.defs, need.name);
}

/** Adds a parameter to the function, unless it has one for the same thing. */
function needed({ program, body }: Context, key: string, need: Need): Code {
  program.learnNeed(body.def, key, need);
  return atom(body.variable(key, need.name), needKind(program, need));
}

export function outerStruct(context: Context, test: (def: StructDef) => boolean, name?: string): Code | undefined {
  const { program, body } = context;
  const defs = program.structs.around(body.def, test);
  const types = defs.map((def) => program.of(def).type);
  if (defs.length === 0) return undefined;
  return needed(context, `struct ${types.join()}`, {
    kind: "struct",
    name: name ?? (types[1] ? "outer" : (types[0] ?? "")),
    defs,
    test,
  });
}

export function rootStruct(context: Context): Code {
  if (context.program.structs.hasUnsureRoot) refuse("$root where a struct has none, or is the root at only some uses");
  const isRoot = (def: StructDef) => context.program.structs.roots.has(def);
  return (isRoot(context.body.def) ? undefined : outerStruct(context, isRoot)) ?? self(context);
}

export function indexCode(context: Context): Code {
  if (context.index) return atom(context.index.use(), SIZE);
  if (context.body.def === context.program.structs.root) refuse("$index outside an array");
  return needed(context, "index", { kind: "index", name: "index" });
}

export function ownParameter({ program, body }: Context, name: string): Code {
  return atom(body.variable(`own ${name}`, name), program.parameterKind([body.def], name));
}

/** A field, or else the value of a parameter. */
export function lookUp(context: Context, name: string): Reference | Code {
  const { program, body } = context;
  const isOwn = declares(body.def, name);
  if (isOwn && (context.isDeferred || body.declared.has(name))) return { owner: self(context), name };
  if (body.def.parameters.includes(name)) return ownParameter(context, name);
  const test = (def: StructDef) => declares(def, name) || def.parameters.includes(name);
  const defs = program.structs.around(body.def, test);
  const fields = defs.filter((def) => declares(def, name));
  if (defs.length > 0 && fields.length === 0)
    return needed(context, `parameter ${name}`, { kind: "parameter", name, defs });
  if (fields.length < defs.length) refuse(`${name}, which is a field in one place and a parameter in another`);
  for (const def of fields) program.learn(def, "shared", name);
  return { owner: outerStruct(context, test) ?? self(context), name };
}

/** What a caller passes for a need of the struct that it reads or writes. */
export function argumentFor(context: Context, need: Need): Code {
  const { program, dialect } = context;
  if (need.kind === "index") return indexCode(context);
  const kind = needKind(program, need);
  const nothing = (text: string) => dialect.cast(atom(text, kind), "never");
  if (need.kind === "struct")
    return need.test(context.body.def) ? self(context) : (outerStruct(context, need.test) ?? nothing("{}"));
  const found = lookUp(context, need.name);
  return "owner" in found ? nothing(dialect.none) : found;
}

/** The key of a field, which is the same in each struct that the owner may be. */
export function keyOf({ program }: Context, { owner, name }: Reference): string {
  const def = defsOf(owner.kind).find((each) => declares(each, name));
  return def ? program.of(def).key(name) : name;
}

/** The value of a field. Unless it `isRequired`, one that is absent gives the language's own null. */
export function valueOf(context: Context, reference: Reference, isRequired = false): Code {
  const { program, dialect } = context;
  const { owner, name } = reference;
  if (isUnknown(owner.kind)) return atom(owner.text, UNKNOWN);
  const all = defsOf(owner.kind);
  const defs = all.filter((def) => declares(def, name));
  if (defs.length === 0)
    refuse(
      all.some((def) => def.parameters.includes(name))
        ? `the parameter ${name} of another struct`
        : `the name ${name}, which is never present here`,
    );
  const isNarrowed = defs.length < variantsOf(owner.kind).length;
  const holder = isNarrowed ? dialect.cast(owner, program.typeText(structKind(defs))) : owner;
  const mayBeAbsent = isNarrowed || defs.some((def) => declarationsIn(def.members).get(name)?.isOptional);
  const kinds = defs.map((def) => program.fieldKind(def, name));
  const code = anyOf(
    context,
    dialect.access(operand(holder), keyOf(context, reference), mayBeAbsent && !isRequired),
    kinds,
  );
  return mayBeAbsent ? { ...dialect.cast(code, program.typeText(code.kind)), mayBeAbsent } : code;
}

/** A value of one of the kinds. If some are wide integers, the others become so too. */
export function anyOf({ dialect }: Context, text: string, kinds: readonly Kind[]): Code {
  const kind = join(...kinds);
  const isUneven = dialect.hasBigInt && isWide(kind) && !kinds.every(isWide);
  return atom(isUneven ? `BigInt(${text} ?? 0)` : text, kind);
}
