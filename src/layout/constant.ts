/** Values and sizes that the layout alone decides. */
import { FLOAT_FORMATS } from "../bytes/float";
import type { BinaryOperator, Expr, UnaryOperator } from "./expression";
import type { Framing, Member, StructDef, Type } from "./model";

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

const DEEPEST = 1000;

/** Only sizes that were found are kept, so a struct may be asked about before it is complete. */
const structSizes = new WeakMap<StructDef, number>();

/** The value of a constant expression, where it could be a count. */
export function fixedCount(expr: Expr): number | undefined {
  const value = Number(constantInteger(expr));
  return Number.isSafeInteger(value) && value >= 0 ? value : undefined;
}

function times(count: Expr, bits: number | undefined): number | undefined {
  const product = (fixedCount(count) ?? NaN) * (bits ?? NaN);
  return Number.isSafeInteger(product) ? product : undefined;
}

function framedBits({ length }: Framing): number | undefined {
  return length.kind === "size" ? times(length.bytes, 8) : undefined;
}

/** Where the cursor is after a member that it meets `at` bits into a struct. */
export function bitsAfter(member: Member, at: number, open = new Set<StructDef>()): number | undefined {
  switch (member.kind) {
    case "field": {
      const bits = member.at ? 0 : typeBits(member.type, open);
      return bits === undefined ? undefined : bits + (member.byteAligned ? Math.ceil(at / 8) * 8 : at);
    }
    case "skip":
    case "align": {
      const bits = times(member.amount, member.unit === "byte" ? 8 : 1);
      if (bits === undefined) return undefined;
      return member.kind === "skip" || bits === 0 ? at + bits : Math.ceil(at / bits) * bits;
    }
    case "if":
    case "switch":
      return undefined;
    case "computed":
    case "endian":
    case "bitOrder":
      return at;
  }
}

function measure(def: StructDef, open: Set<StructDef>): number | undefined {
  let end = 0;
  for (const member of def.members) {
    const after = bitsAfter(member, def.isUnion && member.kind === "field" ? 0 : end, open);
    if (after === undefined) return undefined;
    end = Math.max(end, after);
  }
  return end;
}

/** `open` holds the structs that are being measured. */
function structBits(def: StructDef, open: Set<StructDef>): number | undefined {
  if (structSizes.has(def) || open.has(def) || open.size > DEEPEST) return structSizes.get(def);
  open.add(def);
  const bits = measure(def, open);
  open.delete(def);
  if (bits !== undefined) structSizes.set(def, bits);
  return bits;
}

export function fixedBits(type: Type): number | undefined {
  return typeBits(type, new Set());
}

function typeBits(type: Type, open: Set<StructDef>): number | undefined {
  switch (type.kind) {
    case "int":
    case "bool":
      return type.bits;
    case "float":
      return FLOAT_FORMATS[type.format].bytes * 8;
    case "digits":
      return times(type.size, 8);
    case "bytes":
    case "text":
    case "region":
      return framedBits(type.framing);
    case "array":
      return type.repeat.kind === "count" ? times(type.repeat.count, typeBits(type.element, open)) : undefined;
    case "struct":
      return structBits(type.def, open);
    case "varint":
    case "choice":
      return undefined;
  }
}
