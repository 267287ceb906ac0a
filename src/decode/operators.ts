import { exact, type Integer } from "../bytes/integer";
import { joinBytes } from "../bytes/source";
import type { BinaryOperator, UnaryOperator } from "../layout/expression";
import { Fault } from "./fault";
import { MAX_INTEGER_BITS, MAX_VALUE_BYTES } from "./limits";
import type { Value } from "./node";
import { byteLength, bytesOf, bytesValue, tooLong } from "./stream";
import { compare, equal, float, is, isTrue, toInteger, toNumber, toRange } from "./values";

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
  "<<": { narrow: (a, b) => (b >= 0 ? a * 2 ** b : NaN), wide: shiftLeft },
  ">>": { narrow: (a, b) => (b >= 0 && b < 64 ? Math.floor(a / 2 ** b) : NaN), wide: (a, b) => a >> shift(b) },
  "&": { narrow: (a, b) => (small(a, b) ? a & b : NaN), wide: (a, b) => a & b },
  "|": { narrow: (a, b) => (small(a, b) ? a | b : NaN), wide: (a, b) => a | b },
  "^": { narrow: (a, b) => (small(a, b) ? a ^ b : NaN), wide: (a, b) => a ^ b },
};

const COMPARISONS: Record<Comparison, (a: Value, b: Value) => boolean> = {
  "==": equal,
  "!=": (a, b) => !equal(a, b),
  "<": (a, b) => compare(a, b) < 0,
  "<=": (a, b) => compare(a, b) <= 0,
  ">": (a, b) => compare(a, b) > 0,
  ">=": (a, b) => compare(a, b) >= 0,
  "&&": (a, b) => isTrue(a) && isTrue(b),
  "||": (a, b) => isTrue(a) || isTrue(b),
};

function isComparison(operator: BinaryOperator): operator is Comparison {
  return operator in COMPARISONS;
}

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

export function applyBinary(operator: BinaryOperator, a: Value, b: Value): Value {
  if (isComparison(operator)) return COMPARISONS[operator](a, b);
  const operation = ARITHMETIC[operator];
  if (typeof a === "number" && typeof b === "number") return calculate(operation, a, b);
  if (operator === "+" && ((typeof a === "string" && typeof b === "string") || is(a, "range") || is(b, "range"))) {
    return join(a, b);
  }
  if (operation.real && (is(a, "float") || is(b, "float"))) {
    if (toNumber(b) === 0 && /[/%]/.test(operator)) throw new Fault("division by zero");
    return float(operation.real(toNumber(a), toNumber(b)));
  }
  return calculate(operation, toInteger(a), toInteger(b));
}

export function applyUnary(operator: UnaryOperator, value: Value): Value {
  switch (operator) {
    case "!":
      return !isTrue(value);
    case "+":
      return is(value, "float") ? value : toInteger(value);
    case "-":
      return is(value, "float") ? float(-value.value) : applyBinary("-", 0, value);
    case "~":
      return applyBinary("-", -1, toInteger(value));
  }
}
