import { exact, type Integer } from "../bytes/integer";
import { joinBytes } from "../bytes/source";
import type { BinaryOperator, UnaryOperator } from "../layout/expression";
import { Fault } from "./fault";
import { MAX_INTEGER_BITS, MAX_VALUE_BYTES } from "./limits";
import type { Value } from "./node";
import { byteLength, bytesOf, bytesValue, tooLong } from "./stream";
import { compare, equal, float, is, isTrue, numberIn, toInteger, toNumber, toRange } from "./values";

type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=" | "&&" | "||";
type Arithmetic = Exclude<BinaryOperator, Comparison>;

interface Operation {
  /** May give anything that is not a safe integer to say that `wide` must do it. */
  readonly narrow: (a: number, b: number) => number;
  readonly wide: (a: bigint, b: bigint) => bigint;
  readonly real?: (a: number, b: number) => number;
}

const LARGEST = 1n << BigInt(MAX_INTEGER_BITS);
const tooWide = () => new Fault(`an integer is wider than the limit of ${MAX_INTEGER_BITS} bits`);

function divisor(value: bigint): bigint {
  if (value === 0n) throw new Fault("division by zero");
  return value;
}

function shift(count: bigint): bigint {
  if (count < 0n) throw new Fault(`a shift by a negative count (${count})`);
  return count;
}

function shiftLeft(value: bigint, count: bigint): bigint {
  if (shift(count) > MAX_INTEGER_BITS) throw tooWide();
  return value << count;
}

const floorRest = (a: bigint, b: bigint) => ((a % divisor(b)) + b) % b;
const small = (a: number, b: number) => (a | 0) === a && (b | 0) === b;
const words = (a: number, b: number) => a >>> 0 === a && b >>> 0 === b;
const power = (bits: number) => (bits < 31 ? 1 << bits : 2 ** bits);
const exactly = (operate: (a: number, b: number) => number) => ({ narrow: operate, real: operate });

const ARITHMETIC: Record<Arithmetic, Operation> = {
  "+": { ...exactly((a, b) => a + b), wide: (a, b) => a + b },
  "-": { ...exactly((a, b) => a - b), wide: (a, b) => a - b },
  "*": { ...exactly((a, b) => a * b), wide: (a, b) => a * b },
  "/": { narrow: (a, b) => (a - (a % b)) / b, wide: (a, b) => a / divisor(b), real: (a, b) => a / b },
  "%": { ...exactly((a, b) => a % b), wide: (a, b) => a % divisor(b) },
  "floor/": {
    narrow: (a, b) => (a >= 0 && b > 0 ? (a - (a % b)) / b : NaN),
    wide: (a, b) => (a - floorRest(a, b)) / b,
    real: (a, b) => a / b,
  },
  "floor%": {
    narrow: (a, b) => (a >= 0 && b > 0 ? a % b : NaN),
    wide: floorRest,
    real: (a, b) => a - Math.floor(a / b) * b,
  },
  "<<": { narrow: (a, b) => (b >= 0 ? a * power(b) : NaN), wide: shiftLeft },
  ">>": { narrow: (a, b) => (b >= 0 && b < 64 ? Math.floor(a / power(b)) : NaN), wide: (a, b) => a >> shift(b) },
  "&": { narrow: (a, b) => (small(a, b) ? a & b : b >>> 0 === b ? (a & b) >>> 0 : NaN), wide: (a, b) => a & b },
  "|": { narrow: (a, b) => (small(a, b) ? a | b : words(a, b) ? (a | b) >>> 0 : NaN), wide: (a, b) => a | b },
  "^": { narrow: (a, b) => (small(a, b) ? a ^ b : words(a, b) ? (a ^ b) >>> 0 : NaN), wide: (a, b) => a ^ b },
};

function calculate({ narrow, wide }: Operation, a: Integer, b: Integer): Integer {
  const quick = typeof a === "number" && typeof b === "number" ? narrow(a, b) : NaN;
  if (Number.isSafeInteger(quick)) return quick + 0;
  const result = wide(BigInt(a), BigInt(b));
  if (result >= LARGEST || result <= -LARGEST) throw tooWide();
  return exact(result);
}

function join(a: Value, b: Value): Value {
  if (typeof a === "string" && typeof b === "string") {
    if (a.length + b.length > MAX_VALUE_BYTES) throw tooLong();
    return a + b;
  }
  const [left, right] = [toRange(a), toRange(b)];
  if (byteLength(left) + byteLength(right) > MAX_VALUE_BYTES) throw tooLong();
  return bytesValue(joinBytes([bytesOf(left), bytesOf(right)]));
}

function operateSlowly(operator: Arithmetic, a: Value, b: Value): Value {
  const operation = ARITHMETIC[operator];
  if (operator === "+" && ((typeof a === "string" && typeof b === "string") || is(a, "range") || is(b, "range"))) {
    return join(a, b);
  }
  if (operation.real && (is(a, "float") || is(b, "float"))) {
    if (toNumber(b) === 0 && /[/%]/.test(operator)) throw new Fault("division by zero");
    return float(operation.real(toNumber(a), toNumber(b)));
  }
  return calculate(operation, toInteger(a), toInteger(b));
}

type Operator = (a: Value, b: Value) => Value;

/** Plain numbers stay plain wherever the result is exact. */
function arithmetic(operator: Arithmetic): Operator {
  const { narrow } = ARITHMETIC[operator];
  return (a, b) => {
    const left = numberIn(a);
    const right = numberIn(b);
    const quick = left === undefined || right === undefined ? NaN : narrow(left, right);
    return Number.isSafeInteger(quick) ? quick + 0 : operateSlowly(operator, a, b);
  };
}

export const BINARY: Record<BinaryOperator, Operator> = {
  "+": arithmetic("+"),
  "-": arithmetic("-"),
  "*": arithmetic("*"),
  "/": arithmetic("/"),
  "%": arithmetic("%"),
  "floor/": arithmetic("floor/"),
  "floor%": arithmetic("floor%"),
  "<<": arithmetic("<<"),
  ">>": arithmetic(">>"),
  "&": arithmetic("&"),
  "|": arithmetic("|"),
  "^": arithmetic("^"),
  "==": equal,
  "!=": (a, b) => !equal(a, b),
  "<": (a, b) => compare(a, b) < 0,
  "<=": (a, b) => compare(a, b) <= 0,
  ">": (a, b) => compare(a, b) > 0,
  ">=": (a, b) => compare(a, b) >= 0,
  "&&": (a, b) => isTrue(a) && isTrue(b),
  "||": (a, b) => isTrue(a) || isTrue(b),
};

export const UNARY: Record<UnaryOperator, (value: Value) => Value> = {
  "!": (value) => !isTrue(value),
  "+": (value) => (is(value, "float") ? value : toInteger(value)),
  "-": (value) => (is(value, "float") ? float(-value.value) : BINARY["-"](0, value)),
  "~": (value) => BINARY["-"](-1, toInteger(value)),
};

export const applyBinary = (operator: BinaryOperator, a: Value, b: Value): Value => BINARY[operator](a, b);
export const applyUnary = (operator: UnaryOperator, value: Value): Value => UNARY[operator](value);
