/** C's integer constant expressions, with its conversions and its wrapping. */
import { Failure } from "../../failure";
import type { Token } from "./lexer";
import type { TokenStream } from "./stream";
import type { CType } from "./types";

export interface IntegerKind {
  readonly bits: number;
  readonly signed: boolean;
}

/** `bits` and `signed` are those that arithmetic sees, after promotion. */
export interface Constant extends IntegerKind {
  readonly value: bigint;
  /** Why `value` means nothing. That matters only if the value is used: not under `sizeof`, or after `0 &&`. */
  readonly fault?: Failure;
  /** The undefined macros that the value rests on. */
  readonly guesses?: readonly Token[];
  /** The declared type, where arithmetic has not replaced it. */
  readonly type?: CType;
  /** Where the object is that this names, as in `((T *)0)->member`. */
  readonly address?: bigint;
}

/** What differs between `#if` and declarations. */
export interface ConstantContext {
  readonly intBits: number;
  readonly longBits: number;
  readonly sizeBits?: number;
  readonly charIsSigned: boolean;
  /** Reads an operand that is no literal number and no bracket of arithmetic, if one is next. */
  operand(unary: () => Constant): Constant | undefined;
  /** Reads any `.member` or `[index]` after an operand. */
  postfix?(operand: Constant): Constant;
  /** Throws unless the operand is an integer. */
  checkInteger?(operand: Constant, operator: Token): void;
  /** The type of `'a'` and of `a < b`, where that is not `int`. */
  readonly charType?: CType;
  readonly boolType?: CType;
}

type Operation = (left: bigint, right: bigint) => bigint | boolean;

/** From the loosest binding to the tightest. */
const LEVELS: readonly Readonly<Record<string, Operation>>[] = [
  { "||": (a, b) => a !== 0n || b !== 0n },
  { "&&": (a, b) => a !== 0n && b !== 0n },
  { "|": (a, b) => a | b },
  { "^": (a, b) => a ^ b },
  { "&": (a, b) => a & b },
  { "==": (a, b) => a === b, "!=": (a, b) => a !== b },
  { "<": (a, b) => a < b, ">": (a, b) => a > b, "<=": (a, b) => a <= b, ">=": (a, b) => a >= b },
  { "<<": (a, b) => a << (b & 127n), ">>": (a, b) => a >> (b & 127n) },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "*": (a, b) => a * b, "/": (a, b) => (b ? a / b : 0n), "%": (a, b) => (b ? a % b : 0n) },
];
const OPERATORS = new Map(
  LEVELS.flatMap((operations, level) => Object.entries(operations).map(([text, run]) => [text, { level, run }])),
);
const ESCAPES = new Map(Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 }));
const MAX_GUESSES = 8;

export function converted(value: bigint, { bits, signed }: IntegerKind): Constant {
  return { value: signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value), bits, signed };
}

function commonType(a: Constant, b: Constant): IntegerKind {
  return a.bits === b.bits ? { bits: a.bits, signed: a.signed && b.signed } : a.bits > b.bits ? a : b;
}

/** A result takes on what is unknown about its operands. */
function from(result: Constant, ...operands: Constant[]): Constant {
  const guesses = operands.flatMap((operand) => operand.guesses ?? []).slice(0, MAX_GUESSES);
  return { ...result, guesses, fault: operands.find(({ fault }) => fault)?.fault ?? result.fault };
}

/** The code units between the quotes of a literal, in an encoding of `unitBytes` to the unit. */
export function literalUnits({ text }: Token, unitBytes: number): number[] {
  const encoded = (characters: string): number[] => {
    if (unitBytes === 1) return [...new TextEncoder().encode(characters)];
    return (unitBytes === 2 ? characters.split("") : [...characters]).map((each) => each.codePointAt(0) ?? 0);
  };
  const inside = text.slice(text.search(/["']/) + 1, -1);
  if (/^\w*R"/.test(text)) return encoded(inside.slice(inside.indexOf("(") + 1, inside.lastIndexOf(")")));
  const pieces = inside.matchAll(/\\(?:x([\da-fA-F]{1,8})|([0-7]{1,3})|(u\w{4}|U\w{8})|(\r?\n)|(.))|./gu);
  return [...pieces].flatMap(([all, hex, octal, point, lineBreak, escape]) => {
    if (hex ?? octal) return parseInt(hex ?? octal ?? "", hex ? 16 : 8);
    if (point) return encoded(String.fromCodePoint(Math.min(parseInt(point.slice(1), 16) || 0, 0x10ffff)));
    return lineBreak ? [] : (ESCAPES.get(escape ?? "") ?? encoded(escape ?? all));
  });
}

/** The result may have a `fault`. In a template's arguments, a `>` outside brackets ends the expression. */
export function readExpression(stream: TokenStream, context: ConstantContext, isInAngles = false): Constant {
  const int = (value: bigint) => converted(value, { bits: context.intBits, signed: true });
  const truth = (holds: boolean): Constant => ({ ...int(BigInt(holds)), type: context.boolType });

  function conditional(): Constant {
    const test = binary(0);
    if (!stream.take("?")) return test;
    const then = stream.nested(conditional);
    stream.expect(":");
    const otherwise = stream.nested(conditional);
    const taken = test.value ? then : otherwise;
    const type = then.type === otherwise.type && context.boolType ? then.type : undefined;
    return from({ ...converted(taken.value, commonType(then, otherwise)), type }, test, taken);
  }

  function nextOperator(): string {
    const [{ text }, second] = [stream.peek(), stream.peek(1)];
    if (text !== ">") return text;
    return isInAngles ? "" : second.text === ">" && !second.isSpaced ? ">>" : text;
  }

  function binary(least: number): Constant {
    let left = unary();
    for (;;) {
      const text = nextOperator();
      const operator = OPERATORS.get(text);
      if (!operator || operator.level < least) return left;
      const token = stream.next();
      if (text === ">>") stream.next();
      left = applied({ ...token, text }, operator.run, left, binary(operator.level + 1));
    }
  }

  function applied(token: Token, run: Operation, left: Constant, right: Constant): Constant {
    const { text, span } = token;
    context.checkInteger?.(left, token);
    context.checkInteger?.(right, token);
    if (text === "||" || text === "&&") {
      const settling = [left, right].filter(({ value, fault }) => !fault && text === (value ? "||" : "&&"));
      const decisive = settling.find(({ guesses }) => !guesses?.length) ?? settling[0];
      const result = truth(Boolean(run(left.value, right.value)));
      return decisive && !left.fault ? from(result, decisive) : from(result, left, right);
    }
    const type = text === "<<" || text === ">>" ? left : commonType(left, right);
    const result = run(converted(left.value, type).value, converted(right.value, type).value);
    if (typeof result === "boolean") return from(truth(result), left, right);
    const fault = right.value === 0n && ["/", "%"].includes(text) ? new Failure(span, "Division by zero") : undefined;
    return from({ ...converted(result, type), fault }, left, right);
  }

  function unary(): Constant {
    return stream.nested(() => {
      const sign = stream.take("-", "+", "~", "!");
      if (!sign) {
        const operand = context.operand(unary) ?? primary();
        return context.postfix?.(operand) ?? operand;
      }
      const operand = unary();
      context.checkInteger?.(operand, sign);
      if (sign.text === "!") return from(truth(operand.value === 0n), operand);
      const value = sign.text === "-" ? -operand.value : sign.text === "~" ? ~operand.value : operand.value;
      return from(converted(value, operand), operand);
    });
  }

  function character(token: Token): Constant {
    if (!token.text.startsWith("'")) return int(BigInt(literalUnits(token, 4)[0] ?? 0));
    const units = literalUnits(token, 1);
    const value = units.reduce((all, unit) => BigInt.asUintN(32, all << 8n) | BigInt(unit), 0n);
    if (units.length > 1) return int(value);
    return { ...int(converted(value, { bits: 8, signed: context.charIsSigned }).value), type: context.charType };
  }

  function primary(): Constant {
    const { kind } = stream.peek();
    if (kind === "number") return literal(stream.next(), context);
    if (kind === "character") return character(stream.next());
    if (!stream.take("(")) throw stream.unexpected("a constant");
    const inner = readExpression(stream, context);
    stream.expect(")");
    return inner;
  }

  return conditional();
}

function literal({ text, span }: Token, { intBits, longBits, sizeBits = longBits }: ConstantContext): Constant {
  const plain = text.toLowerCase().replaceAll("'", "");
  const [, digits, suffix = ""] =
    /^(0x[\da-f]{1,40}|0b[01]{1,64}|0[0-7]{0,40}|[1-9]\d{0,40})([ul]{0,3}|u?z|zu|u?i(?:8|16|32|64))$/.exec(plain) ?? [];
  if (digits === undefined) throw new Failure(span, `${text.slice(0, 40)} is not an integer`);
  const value = BigInt(digits.replace(/^0(?=\d)/, "0o"));
  const least = /ll|64/.test(suffix) ? 64 : suffix.includes("l") ? longBits : suffix.includes("z") ? sizeBits : intBits;
  for (const bits of [least, Math.max(least, longBits), 64]) {
    if (!suffix.includes("u") && value < 1n << BigInt(bits - 1)) return { value, bits, signed: true };
    const mayBeUnsigned = suffix.includes("u") || digits.startsWith("0") || bits === 64;
    if (mayBeUnsigned && value < 1n << BigInt(bits)) return { value, bits, signed: false };
  }
  throw new Failure(span, `${text} does not fit 64 bits`);
}
