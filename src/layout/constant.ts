import type { BinaryOperator, Expr, UnaryOperator } from "./expression";

/** Larger results are left to the decoder, so that no layout makes the compiler do huge arithmetic. */
const LARGEST_SHIFT = 4096n;
const LARGEST = 1n << LARGEST_SHIFT;

const floorRest = (a: bigint, b: bigint) => ((a % b) + b) % b;

const UNARY: Record<UnaryOperator, (a: bigint) => bigint | boolean> = {
  "-": (a) => -a,
  "+": (a) => a,
  "!": (a) => !a,
  "~": (a) => ~a,
};

const BINARY: Partial<Record<BinaryOperator, (a: bigint, b: bigint) => bigint | boolean | undefined>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => (b ? a / b : undefined),
  "%": (a, b) => (b ? a % b : undefined),
  "floor/": (a, b) => (b ? (a - floorRest(a, b)) / b : undefined),
  "floor%": (a, b) => (b ? floorRest(a, b) : undefined),
  "<<": (a, b) => (b >= 0n && b < LARGEST_SHIFT ? a << b : undefined),
  ">>": (a, b) => (b >= 0n ? a >> b : undefined),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "&&": (a, b) => Boolean(a && b),
  "||": (a, b) => Boolean(a || b),
};

function fold(expr: Expr): bigint | number | boolean | undefined {
  switch (expr.kind) {
    case "integer":
    case "boolean":
      return expr.value;
    case "enum":
      return constantInteger(expr.value);
    case "unary": {
      const operand = constantInteger(expr.operand);
      return operand === undefined ? undefined : UNARY[expr.operator](operand);
    }
    case "binary": {
      const left = constantInteger(expr.left);
      const right = constantInteger(expr.right);
      return left === undefined || right === undefined ? undefined : BINARY[expr.operator]?.(left, right);
    }
    case "conditional": {
      const test = constantInteger(expr.test);
      return test === undefined ? undefined : constantInteger(test ? expr.then : expr.otherwise);
    }
    case "float":
    case "text":
    case "bytes":
    case "list":
    case "name":
    case "context":
    case "member":
    case "index":
    case "call":
    case "peek":
      return undefined;
  }
}

/** The value of an integer expression that depends on no file. */
export function constantInteger(expr: Expr): bigint | undefined {
  const folded = fold(expr);
  if (folded === undefined) return undefined;
  const value = BigInt(folded);
  return value < LARGEST && value > -LARGEST ? value : undefined;
}
