import { compact, exact } from "../../bytes/integer";
import { joinBytes } from "../../bytes/source";
import type { BinaryOperator, UnaryOperator } from "../../layout/expression";
import { Fault, MAX_INTEGER_BITS, MAX_VALUE_BYTES } from "../fault";
import type { Value } from "../node";
import { byteLength, bytesOf, bytesValue, tooLong } from "../stream";
import { compare, equal, float, is, isTrue, numberIn, toInteger, toNumber, toRange } from "./values";

const LARGEST = 1n << BigInt(MAX_INTEGER_BITS);
const tooWide = () => new Fault(`an integer is wider than the limit of ${MAX_INTEGER_BITS} bits`);
const byZero = () => new Fault("division by zero");
const areSmall = (a: number, b: number) => (a | 0) === a && (b | 0) === b;
const areWords = (a: number, b: number) => a >>> 0 === a && b >>> 0 === b;
const power = (bits: number) => (bits < 31 ? 1 << bits : 2 ** bits);

/** On plain numbers. A number that is not a safe integer says that it must be done on big ones. */
function narrow(operator: BinaryOperator, a: number, b: number): number | boolean {
  switch (operator) {
    case "==":
      return a === b;
    case "&":
      return areSmall(a, b) ? a & b : b >>> 0 === b ? (a & b) >>> 0 : NaN;
    case "+":
      return a + b;
    case "-":
      return a - b;
    case ">":
      return a > b;
    case ">=":
      return a >= b;
    case "<":
      return a < b;
    case "<=":
      return a <= b;
    case "!=":
      return a !== b;
    case "*":
      return a * b;
    case "/":
      return (a - (a % b)) / b;
    case "%":
      return a % b;
    case ">>":
      return b >= 0 && b < 64 ? Math.floor(a / power(b)) : NaN;
    case "<<":
      return b >= 0 ? a * power(b) : NaN;
    case "|":
      return areSmall(a, b) ? a | b : areWords(a, b) ? (a | b) >>> 0 : NaN;
    case "^":
      return areSmall(a, b) ? a ^ b : areWords(a, b) ? (a ^ b) >>> 0 : NaN;
    case "floor/":
      return a >= 0 && b > 0 ? (a - (a % b)) / b : NaN;
    case "floor%":
      return a >= 0 && b > 0 ? a % b : NaN;
    case "&&":
    case "||":
      return NaN;
  }
}

function divisor(value: bigint): bigint {
  if (value === 0n) throw byZero();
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

interface Operation {
  readonly wide: (a: bigint, b: bigint) => bigint;
  readonly real?: (a: number, b: number) => number;
}

const OPERATIONS: Record<BinaryOperator, Operation | ((a: Value, b: Value) => boolean)> = {
  "+": { wide: (a, b) => a + b, real: (a, b) => a + b },
  "-": { wide: (a, b) => a - b, real: (a, b) => a - b },
  "*": { wide: (a, b) => a * b, real: (a, b) => a * b },
  "/": { wide: (a, b) => a / divisor(b), real: (a, b) => a / b },
  "%": { wide: (a, b) => a % divisor(b), real: (a, b) => a % b },
  "floor/": { wide: (a, b) => (a - floorRest(a, b)) / b, real: (a, b) => a / b },
  "floor%": { wide: floorRest, real: (a, b) => a - Math.floor(a / b) * b },
  "<<": { wide: shiftLeft },
  ">>": { wide: (a, b) => a >> shift(b) },
  "&": { wide: (a, b) => a & b },
  "|": { wide: (a, b) => a | b },
  "^": { wide: (a, b) => a ^ b },
  "==": equal,
  "!=": (a, b) => !equal(a, b),
  "<": (a, b) => compare(a, b) < 0,
  "<=": (a, b) => compare(a, b) <= 0,
  ">": (a, b) => compare(a, b) > 0,
  ">=": (a, b) => compare(a, b) >= 0,
  "&&": (a, b) => isTrue(a) && isTrue(b),
  "||": (a, b) => isTrue(a) || isTrue(b),
};

function joinRanges(a: Value, b: Value): Value {
  const [left, right] = [toRange(a), toRange(b)];
  if (byteLength(left) + byteLength(right) > MAX_VALUE_BYTES) throw tooLong();
  return bytesValue(joinBytes([bytesOf(left), bytesOf(right)]));
}

function applyGenerally(operator: BinaryOperator, a: Value, b: Value): Value {
  if (operator === "+" && typeof a === "string" && typeof b === "string") {
    if (a.length + b.length > MAX_VALUE_BYTES) throw tooLong();
    return a + b;
  }
  const operation = OPERATIONS[operator];
  if (typeof operation === "function") return operation(a, b);
  if (operator === "+" && (is(a, "range") || is(b, "range"))) return joinRanges(a, b);
  if (operation.real && (is(a, "float") || is(b, "float"))) {
    if (toNumber(b) === 0 && (operator.endsWith("/") || operator.endsWith("%"))) throw byZero();
    return float(operation.real(toNumber(a), toNumber(b)));
  }
  const result = operation.wide(BigInt(toInteger(a)), BigInt(toInteger(b)));
  if (result >= LARGEST || result <= -LARGEST) throw tooWide();
  return exact(result);
}

export function applyBinary(operator: BinaryOperator, a: Value, b: Value): Value {
  const left = numberIn(a);
  const right = numberIn(b);
  if (left !== undefined && right !== undefined) {
    const result = narrow(operator, left, right);
    if (typeof result === "boolean") return result;
    if (Number.isSafeInteger(result)) return compact(result);
  }
  return applyGenerally(operator, a, b);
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
