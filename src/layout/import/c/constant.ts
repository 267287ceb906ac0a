/** C's integer constant expressions, with its conversions and its wrapping. */
import { Fault } from "../fault";
import type { Token } from "./lexer";
import type { TokenStream } from "./stream";

export interface Constant {
  readonly value: bigint;
  readonly bits: number;
  readonly signed: boolean;
}

/** What differs between `#if` and declarations. */
export interface ConstantContext {
  readonly intBits: number;
  readonly longBits: number;
  /** Reads an operand that starts with a word. */
  word(): Constant;
  /** An operator that ends the expression instead, as `>` does in a template's arguments. */
  readonly closer?: string;
  /** Reads `(type)`, if that is next. */
  cast?(): Omit<Constant, "value"> | undefined;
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

export function converted(value: bigint, { bits, signed }: Omit<Constant, "value">): Constant {
  return { value: signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value), bits, signed };
}

function commonType(a: Constant, b: Constant): Omit<Constant, "value"> {
  return a.bits === b.bits ? { bits: a.bits, signed: a.signed && b.signed } : a.bits > b.bits ? a : b;
}

/** The values of the characters between the quotes of a literal. */
export function literalUnits({ text }: Token): number[] {
  const inside = text.slice(text.search(/["']/) + 1, -1);
  return [...inside.matchAll(/\\(?:x([\da-f]{1,8})|([0-7]{1,3})|(.))|./gi)].map(([all, hex, octal, escape]) => {
    if (hex ?? octal) return parseInt(hex ?? octal ?? "", hex ? 16 : 8);
    return ESCAPES.get(escape ?? "") ?? (escape ?? all).charCodeAt(0);
  });
}

export function readConstant(stream: TokenStream, context: ConstantContext): Constant {
  const int = (value: bigint | boolean) => converted(BigInt(value), { bits: context.intBits, signed: true });

  /** An operand that is not `live` is read but not used, so it may divide by zero. */
  function conditional(live: boolean): Constant {
    const test = binary(0, live);
    if (!stream.take("?")) return test;
    const then = stream.nested(() => conditional(live && test.value !== 0n));
    stream.expect(":");
    const otherwise = stream.nested(() => conditional(live && test.value === 0n));
    return converted((test.value ? then : otherwise).value, commonType(then, otherwise));
  }

  function binary(least: number, live: boolean): Constant {
    let left = unary(live);
    for (let operator; (operator = OPERATORS.get(stream.peek().text)) && operator.level >= least;) {
      if (stream.peek().text === context.closer) break;
      const { text, span } = stream.next();
      const isSettled = text === (left.value ? "||" : "&&");
      const right = binary(operator.level + 1, live && !isSettled);
      if (live && right.value === 0n && (text === "/" || text === "%")) throw new Fault(span, "Division by zero");
      const type = text === "<<" || text === ">>" ? left : commonType(left, right);
      const result = operator.run(converted(left.value, type).value, converted(right.value, type).value);
      left = typeof result === "boolean" ? int(result) : converted(result, type);
    }
    return left;
  }

  function unary(live: boolean): Constant {
    return stream.nested(() => {
      const cast = context.cast?.();
      if (cast) {
        const result = converted(unary(live).value, cast);
        return cast.bits < context.intBits ? int(result.value) : result;
      }
      const sign = stream.take("-", "+", "~", "!")?.text;
      if (!sign) return primary(live);
      const operand = unary(live);
      if (sign === "!") return int(operand.value === 0n);
      return converted(sign === "-" ? -operand.value : sign === "~" ? ~operand.value : operand.value, operand);
    });
  }

  function primary(live: boolean): Constant {
    const { kind } = stream.peek();
    if (kind === "word") return context.word();
    if (kind === "number") return literal(stream.next(), context);
    if (kind === "character")
      return int(literalUnits(stream.next()).reduce((all, unit) => BigInt.asUintN(32, all << 8n) | BigInt(unit), 0n));
    if (!stream.take("(")) throw stream.unexpected("a constant");
    const inner = conditional(live);
    stream.expect(")");
    return inner;
  }

  return conditional(true);
}

function literal({ text, span }: Token, { intBits, longBits }: ConstantContext): Constant {
  const plain = text.toLowerCase().replaceAll("'", "");
  const [, digits, suffix = ""] =
    /^(0x[\da-f]{1,40}|0b[01]{1,64}|0[0-7]{0,40}|[1-9]\d{0,40})([ul]{0,3}|u?i(?:8|16|32|64))$/.exec(plain) ?? [];
  if (digits === undefined) throw new Fault(span, `${text.slice(0, 40)} is not an integer`);
  const value = BigInt(digits.replace(/^0(?=\d)/, "0o"));
  const least = /ll|64/.test(suffix) ? 64 : suffix.includes("l") ? longBits : intBits;
  for (const bits of [least, 64]) {
    if (!suffix.includes("u") && value < 1n << BigInt(bits - 1)) return { value, bits, signed: true };
    const mayBeUnsigned = suffix.includes("u") || digits.startsWith("0") || bits === 64;
    if (mayBeUnsigned && value < 1n << BigInt(bits)) return { value, bits, signed: false };
  }
  throw new Fault(span, `${text} does not fit 64 bits`);
}
