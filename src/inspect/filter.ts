/** The filter of a table and of `--where`: a layout expression that is put to each element. */
import { formatFloat, roundFloat, type FloatFormat } from "../bytes/float";
import { compileExpression } from "../layout/loupe/compile";
import { subexpressions, type Expr } from "../layout/expression";
import type { EnumDef, Type } from "../layout/model";
import { closest } from "../layout/names";
import { partsWithin, type Part } from "../layout/walk";
import { fieldOf, holds } from "../decode/program/expressions";
import { Fault } from "../decode/fault";
import type { ArrayNode, FieldNode, Scope } from "../decode/node";
import { ancestors, declaredBy, unlessFault, variantsOf } from "./family";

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
  const subject = expr.kind === "call" && expr.name === "abs" ? (expr.args[0] ?? expr) : expr;
  // The comparison may lie behind an && that keeps it from being made.
  const field = unlessFault(() => fieldOf(subject, scope));
  return field?.kind === "scalar" && field.type.kind === "float" ? field.type.format : undefined;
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

/** `at` is an offset in the filter's text. */
export class FilterError extends Error {
  constructor(
    readonly reason: string,
    readonly at: number,
    message = reason,
  ) {
    super(message);
  }
}

function parseFilter(text: string): Expr {
  const compiled = compileExpression(text);
  if ("expr" in compiled) return compiled.expr;
  const { message, span } = compiled.error;
  throw new FilterError(message, span.from, `At character ${span.from + 1}: ${message}`);
}

function unknownName(text: string, what: string, name: string, known: readonly string[]): FilterError {
  const words = text.matchAll(/"(?:\\.|[^"])*"|'(?:\\.|[^'])*'|[\p{L}\p{N}_$]+/gu);
  const guess = closest(name, known);
  const reason = `There is no ${what} ${name}.${guess ? ` Did you mean ${guess}?` : ""}`;
  return new FilterError(reason, [...words].find(([word]) => word === name)?.index ?? 0);
}

function namesOf(part: Part): string[] {
  if (part.kind === "field" || part.kind === "computed") return [part.name];
  return part.kind === "struct" ? [...part.def.parameters] : [];
}

/** The filter with its labels as numbers, and its words for the element as `it`. Throws for a name that nothing has. */
function resolved(array: ArrayNode, text: string): Expr {
  const expr = parseFilter(text);
  const around = [...new Set([...ancestors(array)].map(({ type }) => type))];
  const inReach = (types: readonly Type[]) => [...types.flatMap(declaredBy), ...types.flatMap(variantsOf)];
  const [own, outer] = [inReach([array.type.element]), inReach(around)];
  const ownNames = own.flatMap(namesOf);
  const names = [...ownNames, ...outer.flatMap(namesOf)];
  const memberNames = [...partsWithin(around.at(-1) ?? array.type)].flatMap(namesOf);
  const enums = [
    ...partsWithin(array.type),
    ...outer.flatMap((part) => (part.kind === "field" ? variantsOf(part.type) : [])),
  ].flatMap((part) => ("enum" in part && part.enum ? [part.enum] : []));
  const labelsOf = (defs: readonly EnumDef[]) => defs.flatMap(({ members }) => members.map(({ label }) => label));
  const isField = (name: string) => names.includes(name);

  for (const part of subexpressions(expr)) {
    if (part.kind !== "name" && part.kind !== "member") continue;
    const { name } = part;
    const label = labelValue(part, enums, isField);
    if (part.kind === "name" && !ownNames.includes(name) && (name === "it" || name === array.name)) {
      Object.assign(part, { kind: "context", name: "it" });
    } else if (label) {
      Object.assign(part, label);
    } else if (part.kind === "member") {
      const owner = part.of.kind === "name" && !isField(part.of.name) ? part.of.name : undefined;
      const owners = enums.filter((def) => def.name === owner);
      if (owners.length > 0) throw unknownName(text, "label", name, labelsOf(owners));
      if (!name.startsWith("$") && !memberNames.includes(name)) throw unknownName(text, "field", name, memberNames);
    } else if (!isField(name)) {
      if (!/^(NaN|Infinity)$/.test(name)) throw unknownName(text, "field", name, [...names, ...labelsOf(enums)]);
      Object.assign(part, { kind: "float", value: Number(name) });
    }
  }
  return expr;
}

/** True for an element that passes. Where the filter has no value for it, the `Fault` that says why. */
export type RowFilter = (element: FieldNode) => boolean | Fault;

/**
 * In `text` a name is a field of the element or of a struct around the array, and `it` is the element. The filter
 * serves every array of this one's type. Throws a `FilterError`.
 */
export function rowFilter(array: ArrayNode, text: string): RowFilter {
  const expr = resolved(array, text);
  const hasFloats = [...partsWithin(array.type)].some(({ kind }) => kind === "float");
  const testIn = hasFloats ? asShown(expr) : () => expr;
  return (element) => {
    const struct = element.kind === "struct" ? element : element.parent?.scope?.struct;
    try {
      const scope = struct && { struct, visible: Infinity, it: element, index: element.index, position: element.start };
      return scope !== undefined && holds(testIn(scope), scope);
    } catch (error) {
      if (error instanceof Fault) return error;
      throw error;
    }
  };
}

/** Gives the filter for each array that a query meets, or else why there is none. */
export type Filters = (array: ArrayNode) => RowFilter | FilterError;

/** Throws a `FilterError` for text that is no expression. */
export function filtersOf(text: string): Filters {
  parseFilter(text);
  return (array) => {
    try {
      return rowFilter(array, text);
    } catch (error) {
      if (error instanceof FilterError) return error;
      throw error;
    }
  };
}
