/** Literals, and conversions between kinds of value. */
import type { Integer } from "../../bytes/integer";
import type { Expr } from "../../layout/expression";
import type { EnumDef } from "../../layout/model";
import { refuse } from "../refusal";
import { atom, type Code, LEVEL, operand } from "./code";
import { type Context, method } from "./context";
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
  SIZE,
  spanning,
  variantsOf,
} from "./kinds";

export type IntCode = Code & { readonly kind: IntKind };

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
