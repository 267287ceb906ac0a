/**
 * An expression with its names, computed values and parameters replaced by the stored things that they stand for, so
 * that it can be worked out for the file as an edit would leave it.
 */
import { bindingOf, evaluate, extentOf, fieldOf } from "../../decode/program/expressions";
import { Fault } from "../../decode/fault";
import { applyFunction, isValueFunction, type VALUE_FUNCTIONS } from "../../decode/program/functions";
import type { ByteRange, FieldNode, ScalarNode, Scope, Value } from "../../decode/node";
import { applyBinary, applyUnary } from "../../decode/program/operators";
import { isTrue, storedRange, toInteger, toNumber } from "../../decode/program/values";
import { type BinaryOperator, BUILTINS, type Expr, type UnaryOperator } from "../../layout/expression";

export type Term =
  /** `isFound` marks what was read from the bytes around, as by `peek` or `find`: it may change with them. */
  | { readonly kind: "fixed"; readonly value: () => Value; readonly isFound?: boolean }
  | { readonly kind: "field"; readonly node: ScalarNode }
  | { readonly kind: "size" | "offset" | "count"; readonly nodes: readonly FieldNode[]; readonly value: () => Value }
  | { readonly kind: "cursor"; readonly scope: Scope; readonly position: number }
  /** A checksum or the output of a transform: costly to work out, and unchanged while these bytes are. */
  | { readonly kind: "digest"; readonly ranges: readonly ByteRange[]; readonly value: () => Value }
  | { readonly kind: "unary"; readonly operator: UnaryOperator; readonly operands: readonly [Term] }
  | { readonly kind: "binary"; readonly operator: BinaryOperator; readonly operands: readonly [Term, Term] }
  | { readonly kind: "conditional"; readonly operands: readonly [Term, Term, Term] }
  | { readonly kind: "function"; readonly name: keyof typeof VALUE_FUNCTIONS; readonly operands: readonly Term[] };

const MAX_PARTS = 10_000;
const LOOKING_AROUND = ["remaining", "find", "find_last", "range", "stream_size", "stream_pos", "stream_eof"];

export function termOf(expr: Expr, scope: Scope, budget = { parts: MAX_PARTS }): Term {
  const value = () => evaluate(expr, scope);
  const inner = (part: Expr) => termOf(part, scope, budget);
  if (budget.parts-- <= 0) return { kind: "fixed", value };
  try {
    switch (expr.kind) {
      case "name":
      case "member":
      case "index":
        return boundTerm(expr, scope, budget);
      case "context":
        if (expr.name === "pos" && scope.position !== undefined)
          return { kind: "cursor", scope, position: scope.position };
        return { kind: "fixed", value, isFound: expr.name === "pos" || expr.name === "file" };
      case "peek":
        return { kind: "fixed", value, isFound: true };
      case "enum":
        return inner(expr.value);
      case "unary":
        return { kind: "unary", operator: expr.operator, operands: [inner(expr.operand)] };
      case "binary":
        return { kind: "binary", operator: expr.operator, operands: [inner(expr.left), inner(expr.right)] };
      case "conditional":
        return { kind: "conditional", operands: [inner(expr.test), inner(expr.then), inner(expr.otherwise)] };
      case "call":
        return callTerm(expr, scope, inner);
      case "integer":
      case "float":
      case "boolean":
      case "text":
      case "bytes":
      case "list":
        return { kind: "fixed", value };
    }
  } catch (error) {
    // An arm that is not taken need not make sense.
    if (error instanceof Fault) return { kind: "fixed", value };
    throw error;
  }
}

function boundTerm(expr: Expr, scope: Scope, budget: { parts: number }): Term {
  const binding = bindingOf(expr, scope);
  if (binding?.kind === "parameter") {
    const argument = binding.struct.type.args[binding.index];
    if (argument && binding.struct.scope) return termOf(argument, binding.struct.scope, budget);
  } else if (binding?.kind === "scalar") {
    return { kind: "field", node: binding };
  } else if (binding?.kind === "computed" && binding.expr && binding.scope) {
    return termOf(binding.expr, binding.scope, budget);
  }
  return { kind: "fixed", value: () => evaluate(expr, scope) };
}

/** The stored bytes behind an argument, found without transforming any. */
function sourceOf(argument: Expr, scope: Scope): ByteRange[] {
  const named = argument.kind === "call" && argument.name === "decoded" ? argument.args[0] : undefined;
  const field = fieldOf(named ?? argument, scope);
  const range = field ? storedRange(field) : extentOf(argument, scope);
  return range ? [range] : [];
}

function callTerm(expr: Extract<Expr, { kind: "call" }>, scope: Scope, inner: (part: Expr) => Term): Term {
  const { name, args } = expr;
  const value = () => evaluate(expr, scope);
  const isDecoded = (argument: Expr) => argument.kind === "call" && argument.name === "decoded";
  if ("checksum" in BUILTINS[name] || name === "decoded" || args.some(isDecoded)) {
    return { kind: "digest", ranges: args.flatMap((argument) => sourceOf(argument, scope)), value };
  }
  if (name === "sizeof" || name === "offsetof" || name === "countof") {
    if (args.some((argument) => argument.kind === "context" && argument.name === "file"))
      return { kind: "fixed", value, isFound: true };
    const kind = name === "sizeof" ? "size" : name === "offsetof" ? "offset" : "count";
    return { kind, nodes: args.flatMap((argument) => fieldOf(argument, scope) ?? []), value };
  }
  if (isValueFunction(name) && !LOOKING_AROUND.includes(name))
    return { kind: "function", name, operands: args.map(inner) };
  return { kind: "fixed", value, isFound: LOOKING_AROUND.includes(name) };
}

export function* partsOf(term: Term): Generator<Term> {
  yield term;
  if ("operands" in term) for (const operand of term.operands) yield* partsOf(operand);
}

export function fieldsIn(term: Term): ScalarNode[] {
  return [...partsOf(term)].flatMap((part) => (part.kind === "field" ? [part.node] : []));
}

/** The fields that a value is made from, without those that only choose an arm of `?:`. */
export function amountsIn(term: Term): ScalarNode[] {
  if (term.kind === "field") return [term.node];
  return "operands" in term ? term.operands.slice(term.kind === "conditional" ? 1 : 0).flatMap(amountsIn) : [];
}

export function looksAround(term: Term): boolean {
  return [...partsOf(term)].some((part) => part.kind === "fixed" && part.isFound);
}

/** The file as an edit would leave it. Sizes and positions are changes, in bits. */
export interface Supposition {
  valueOf(node: ScalarNode): Value;
  growthOf(node: FieldNode): number;
  shiftOf(node: FieldNode): number;
  shiftAt(scope: Scope, position: number): number;
  addedTo(node: FieldNode): number;
}

export const AS_IT_IS: Supposition = {
  valueOf: (node) => node.value(),
  growthOf: () => 0,
  shiftOf: () => 0,
  shiftAt: () => 0,
  addedTo: () => 0,
};

export function valueIn(world: Supposition, term: Term): Value {
  const inner = (operand: Term) => valueIn(world, operand);
  switch (term.kind) {
    case "fixed":
    case "digest":
      return term.value();
    case "field":
      return world.valueOf(term.node);
    case "size":
    case "offset":
    case "count": {
      const change = (node: FieldNode) =>
        term.kind === "count"
          ? world.addedTo(node)
          : (term.kind === "size" ? world.growthOf(node) : world.shiftOf(node)) / 8;
      return Math.ceil(term.nodes.reduce((sum, node) => sum + change(node), toNumber(term.value())));
    }
    case "cursor":
      return Math.floor((term.position + world.shiftAt(term.scope, term.position)) / 8);
    case "unary":
      return applyUnary(term.operator, inner(term.operands[0]));
    case "binary": {
      const [left, right] = term.operands;
      if (term.operator === "&&") return isTrue(inner(left)) && isTrue(inner(right));
      if (term.operator === "||") return isTrue(inner(left)) || isTrue(inner(right));
      return applyBinary(term.operator, inner(left), inner(right));
    }
    case "conditional":
      return inner(term.operands[isTrue(inner(term.operands[0])) ? 1 : 2]);
    case "function":
      return applyFunction(term.name, term.operands.map(inner));
  }
}

export function integerIn(world: Supposition, term: Term): bigint {
  return BigInt(toInteger(valueIn(world, term)));
}

/** The stored field that a term just repeats, through the arms that are taken. */
export function repeatedField(term: Term): ScalarNode | undefined {
  if (term.kind === "conditional")
    return repeatedField(term.operands[isTrue(valueIn(AS_IT_IS, term.operands[0])) ? 1 : 2]);
  return term.kind === "field" ? term.node : undefined;
}

/** False for a member of an element, or of a struct that is handed on as a parameter or a computed value. */
function isDirect(expr: Expr, scope: Scope): boolean {
  if (expr.kind !== "member" || expr.of.kind === "context") return true;
  return expr.of.kind !== "index" && bindingOf(expr.of, scope)?.kind === "struct" && isDirect(expr.of, scope);
}

/**
 * A scope in which names have the values that an edit is about to give them. A choice that looks further afield is as a
 * rule another way to read the same bytes, so it must not remove them.
 */
export function supposedScope(scope: Scope, world: Supposition): Scope {
  const supposed: Scope["supposed"] = {
    evaluate(expr, where) {
      const plain = { ...where, supposed: undefined };
      return isDirect(expr, plain) ? valueIn(world, termOf(expr, plain)) : evaluate(expr, plain);
    },
    valueOf: (node) => world.valueOf(node),
  };
  return { ...scope, supposed };
}

/** The values that names have in a scope. */
export function worldOf({ supposed }: Scope): Supposition {
  return supposed ? { ...AS_IT_IS, valueOf: supposed.valueOf } : AS_IT_IS;
}
