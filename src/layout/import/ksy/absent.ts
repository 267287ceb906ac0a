/**
 * Comparisons that read a field which may be absent, as Kaitai Struct's JavaScript has them. There the field is
 * `undefined`: 0 to an operator on bits, and to any other no number, which is neither less nor more than anything.
 */
import type { BinaryOperator, Expr } from "../../expression";

const ORDERINGS: readonly BinaryOperator[] = ["<", "<=", ">", ">="];
const ON_BITS: readonly BinaryOperator[] = ["&", "|", "^", "<<", ">>"];

/** `expr` has a value only if each of `needs` is there. */
interface Guarded {
  readonly expr: Expr;
  readonly needs: readonly Expr[];
}

const ZERO: Expr = { kind: "integer", value: 0 };

const presence = (field: Expr): Expr => ({ kind: "call", name: "present", args: [field] });
const both = (left: Expr, right: Expr): Expr => ({ kind: "binary", operator: "&&", left, right });
const allPresent = (needs: readonly Expr[]) => needs.map(presence).reduce(both);

/** A guard repeats the field, so one that holds other guards would double at each level. */
function isPlainPath(expr: Expr): boolean {
  if (expr.kind === "member") return isPlainPath(expr.of);
  if (expr.kind === "index") return isPlainPath(expr.of) && isPlainPath(expr.index);
  if (expr.kind === "call") return expr.args.every(isPlainPath);
  if (expr.kind === "binary") return /^[-+*]$/.test(expr.operator) && isPlainPath(expr.left) && isPlainPath(expr.right);
  return expr.kind === "name" || expr.kind === "context" || expr.kind === "integer";
}

export class Absences {
  private readonly optional = new WeakSet<Expr>();

  /** Notes an access to a field that may be absent, or to anything inside one. */
  note(access: Expr & { kind: "member" }, isOptional: boolean): void {
    if (isOptional || this.optional.has(access.of)) this.optional.add(access);
  }

  /** The operation; a comparison is made so that no absent field is a problem in it. */
  binary(operator: BinaryOperator, first: Expr, second: Expr): Expr {
    const isEquality = operator === "==" || operator === "!=";
    if (!isEquality && !ORDERINGS.includes(operator)) return { kind: "binary", operator, left: first, right: second };
    const [left, right] = [this.guarded(first), this.guarded(second)];
    // An absent field already equals nothing.
    const needs = [left, right].flatMap((side) => (isEquality && this.optional.has(side.expr) ? [] : side.needs));
    const test: Expr = { kind: "binary", operator, left: left.expr, right: right.expr };
    if (needs.length === 0) return test;
    return {
      kind: "conditional",
      test: allPresent(needs),
      then: test,
      otherwise: { kind: "boolean", value: operator === "!=" },
    };
  }

  private guarded(expr: Expr): Guarded {
    if (this.optional.has(expr)) return { expr, needs: isPlainPath(expr) ? [expr] : [] };
    if (expr.kind === "unary" && expr.operator !== "!") {
      if (expr.operator === "~") return { expr: { ...expr, operand: this.bits(expr.operand) }, needs: [] };
      const operand = this.guarded(expr.operand);
      return { expr: { ...expr, operand: operand.expr }, needs: operand.needs };
    }
    if (expr.kind === "call" && expr.name === "to_int")
      return { expr, needs: expr.args.filter((each) => this.optional.has(each) && isPlainPath(each)) };
    if (expr.kind !== "binary" || /^(?:[=!]=|[<>]=?|&&|\|\|)$/.test(expr.operator)) return { expr, needs: [] };
    if (ON_BITS.includes(expr.operator))
      return { expr: { ...expr, left: this.bits(expr.left), right: this.bits(expr.right) }, needs: [] };
    const [left, right] = [this.guarded(expr.left), this.guarded(expr.right)];
    return { expr: { ...expr, left: left.expr, right: right.expr }, needs: [...left.needs, ...right.needs] };
  }

  private bits(operand: Expr): Expr {
    const { expr, needs } = this.guarded(operand);
    return needs.length === 0 ? expr : { kind: "conditional", test: allPresent(needs), then: expr, otherwise: ZERO };
  }
}
