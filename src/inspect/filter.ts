/** A table's filter: a layout expression that is put to each element. */
import { formatFloat, roundFloat, type FloatFormat } from "../bytes/float";
import { subexpressions, type Expr } from "../layout/expression";
import type { EnumDef } from "../layout/model";
import { closest } from "../layout/suggest";
import { partsWithin } from "../layout/walk";
import { fieldOf, holds } from "../decode/evaluate";
import { Fault } from "../decode/fault";
import { lookUp } from "../decode/names";
import type { ArrayNode, FieldNode, Scope } from "../decode/node";

const COMPARISONS: readonly string[] = ["==", "!=", "<", "<=", ">", ">="];

function constantOf(expr: Expr): number | undefined {
  if (expr.kind === "float" || expr.kind === "integer") return Number(expr.value);
  const negated = expr.kind === "unary" && expr.operator === "-" ? constantOf(expr.operand) : undefined;
  return negated === undefined ? undefined : -negated;
}

/**
 * An `f32` that is shown as 0.1 is not the 0.1 of an expression, which is a double. This gives an expression in which
 * a constant that is compared with such a field, and is how one of its values is shown, stands for that value.
 */
function asShown(expr: Expr): (scope: Scope) => Expr {
  if (expr.kind === "unary") {
    const operand = asShown(expr.operand);
    return (scope) => ({ ...expr, operand: operand(scope) });
  }
  if (expr.kind === "conditional") {
    const [test, then, otherwise] = [asShown(expr.test), asShown(expr.then), asShown(expr.otherwise)];
    return (scope) => ({ ...expr, test: test(scope), then: then(scope), otherwise: otherwise(scope) });
  }
  if (expr.kind !== "binary") return () => expr;
  const side = constantOf(expr.right) === undefined ? "left" : "right";
  const [constant, subject] = [constantOf(expr[side]), side === "left" ? expr.right : expr.left];
  if (constant === undefined || !COMPARISONS.includes(expr.operator)) {
    const [left, right] = [asShown(expr.left), asShown(expr.right)];
    return (scope) => ({ ...expr, left: left(scope), right: right(scope) });
  }
  if (Number.isNaN(constant) && (expr.operator === "==" || expr.operator === "!=")) {
    // NaN alone differs from itself.
    return () => ({ kind: "binary", operator: expr.operator === "==" ? "!=" : "==", left: subject, right: subject });
  }
  const byFormat = new Map<FloatFormat, Expr>();
  const forFormat = (format: FloatFormat): Expr => {
    const value = roundFloat(constant, format);
    return Number(formatFloat(value, format)) === constant ? { ...expr, [side]: { kind: "float", value } } : expr;
  };
  return (scope) => {
    const format = floatFormatOf(subject, scope);
    if (!format) return expr;
    const known = byFormat.get(format) ?? forFormat(format);
    byFormat.set(format, known);
    return known;
  };
}

function floatFormatOf(expr: Expr, scope: Scope): FloatFormat | undefined {
  try {
    const field = fieldOf(expr.kind === "call" && expr.name === "abs" ? (expr.args[0] ?? expr) : expr, scope);
    return field?.kind === "scalar" && field.type.kind === "float" ? field.type.format : undefined;
  } catch (error) {
    // The comparison may lie behind an && that keeps it from being made.
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

/** Labels stand for their values, bare or after their enum's name, unless a field has that name. */
function labelValue(expr: Expr, enums: readonly EnumDef[], isField: (name: string) => boolean): Expr | undefined {
  const owner = expr.kind === "member" && expr.of.kind === "name" ? expr.of.name : undefined;
  const label = expr.kind === "name" || (expr.kind === "member" && owner) ? expr.name : undefined;
  if (label === undefined || isField(owner ?? label)) return undefined;
  const members = enums.filter(({ name }) => owner === undefined || name === owner).flatMap((def) => def.members);
  const member = members.find((each) => each.label === label);
  return member && { kind: "integer", value: member.value };
}

/**
 * Changes `expr` in place. In it a name is a field of the element or of a struct around the array, and `it` is the
 * element. An element for which it has no value does not pass. Throws for a name that nothing has.
 */
export function rowFilter(array: ArrayNode, expr: Expr): (element: FieldNode) => boolean {
  const parts = [...partsWithin(array.type)];
  const names = parts.flatMap((part) => (part.kind === "field" || part.kind === "computed" ? [part.name] : []));
  const enums = parts.flatMap((part) => ("enum" in part && part.enum ? [part.enum] : []));
  const isField = (name: string) =>
    names.includes(name) || (array.scope !== undefined && lookUp(name, array.scope) !== undefined);
  for (const part of subexpressions(expr)) {
    const isElement =
      part.kind === "name" && !names.includes(part.name) && (part.name === "it" || part.name === array.name);
    const replacement: Expr | undefined = isElement
      ? { kind: "context", name: "it" }
      : labelValue(part, enums, isField);
    if (replacement) {
      Object.assign(part, replacement);
    } else if (part.kind === "name" && !isField(part.name) && /^(NaN|Infinity)$/.test(part.name)) {
      Object.assign(part, { kind: "float", value: Number(part.name) });
    } else if (part.kind === "name" && !isField(part.name)) {
      const guess = closest(part.name, [
        ...names,
        ...enums.flatMap(({ members }) => members.map(({ label }) => label)),
      ]);
      throw new Error(`There is no field ${part.name}.${guess ? ` Did you mean ${guess}?` : ""}`);
    }
  }
  const testIn = parts.some(({ kind }) => kind === "float") ? asShown(expr) : () => expr;
  return (element) => {
    const struct = element.kind === "struct" ? element : array.scope?.struct;
    try {
      const scope = struct && { struct, visible: Infinity, it: element, index: element.index, position: element.start };
      return scope !== undefined && holds(testIn(scope), scope);
    } catch (error) {
      if (error instanceof Fault) return false;
      throw error;
    }
  };
}
