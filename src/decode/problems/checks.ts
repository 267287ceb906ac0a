/** What a layout says must be true of a field: `== value`, `= value` and `where`. */
import { roundFloat } from "../../bytes/float";
import type { Written } from "../../layout/model";
import { showNode, showValue } from "../display";
import { evaluate, holds } from "../program/expressions";
import { faultMessage } from "../fault";
import { ALL, scopeOf } from "../program/names";
import type { FieldNode, Scope, StoredNode, Value } from "../node";
import { compileChecks, type Checks } from "../program/types";
import { untrimmedText } from "../text";
import { equal, float, is, isSequence, isTrue, itemsOf, numberIn, storedRange, valueOf } from "../program/values";

export interface Check {
  readonly kind: "equals" | "derived" | "valid";
  /** The expression as the layout writes it. */
  readonly text: string;
  readonly holds: boolean;
  /** What would make it hold. Absent for `where`, and where the expression has no value. */
  readonly expected?: Value;
  /** Says what is stored and what was expected. Empty if it holds. */
  readonly message: string;
}

const NO_CHECKS: readonly Check[] = [];

/** Where a field's checks are evaluated: they may name later fields. */
export function checkScope(node: StoredNode): Scope | undefined {
  const { scope } = node;
  return scope && scopeOf(scope.struct, ALL, undefined, node.start, scope.order, scope.index, node, scope.supposed);
}

function hasValue(node: StoredNode, expected: Value): boolean {
  if (node.kind === "scalar" && typeof expected !== "object" && node.value() === expected) return true;
  if (node.kind === "scalar" && node.type.kind === "float" && is(expected, "float")) {
    return equal(node.value(), float(roundFloat(expected.value, node.type.format)));
  }
  const value = valueOf(node);
  if (node.kind === "array" && !isSequence(expected) && typeof expected !== "string") {
    for (const item of itemsOf(value)) if (!equal(item, expected)) return false;
    return true;
  }
  if (node.kind !== "scalar")
    return equal(is(expected, "list") || is(expected, "array") ? value : storedRange(node), expected);
  if (node.type.kind === "text" && typeof expected === "string")
    return value === expected || untrimmedText(node) === expected;
  const isStoredForm = is(expected, "range") && !is(value, "range");
  return equal(isStoredForm ? storedRange(node) : value, expected);
}

function stored(node: StoredNode): string {
  return node.kind === "scalar" ? showNode(node) : showValue(storedRange(node));
}

/** A writer with the wrong byte order is a common cause of a wrong value. */
function orderHint(node: StoredNode, expected: Value): string {
  if (node.kind !== "scalar" || node.type.kind !== "int" || node.type.bits % 8 !== 0) return "";
  if (typeof expected !== "number" && typeof expected !== "bigint") return "";
  const value = node.value();
  if (typeof value !== "number" && typeof value !== "bigint") return "";
  const { bits } = node.type;
  const digits = (each: number | bigint) =>
    BigInt.asUintN(bits, BigInt(each))
      .toString(16)
      .padStart(bits / 4, "0");
  const isSwapped = digits(value).match(/../g)?.reverse().join("") === digits(expected);
  return isSwapped && digits(value) !== digits(expected) ? "; its bytes are in the opposite byte order" : "";
}

export function runCheck(node: StoredNode, kind: Check["kind"], { expr, text }: Written, scope: Scope): Check {
  try {
    if (kind === "valid") {
      const isValid = holds(expr, scope);
      return { kind, text, holds: isValid, message: isValid ? "" : `stores ${stored(node)}, which fails ${text}` };
    }
    const expected = evaluate(expr, scope);
    if (expected === null) return { kind, text, holds: false, message: `${text} is absent` };
    if (hasValue(node, expected)) return { kind, text, holds: true, expected, message: "" };
    const shown = showValue(expected, node);
    const source = ["integer", "text", "bytes", "enum"].includes(expr.kind) ? "" : ` (${text})`;
    const message = `stores ${stored(node)}, expected ${shown}${source}${orderHint(node, expected)}`;
    return { kind, text, holds: false, expected, message };
  } catch (error) {
    return { kind, text, holds: false, message: `cannot work out ${text}: ${faultMessage(error, node.parent)}` };
  }
}

/** Whether all of `checksOf(node)` hold, found without putting any into words. */
export function passesChecks(node: StoredNode): boolean {
  const checks = node.field && compileChecks(node.field);
  const scope = checks && checkScope(node);
  if (!scope) return true;
  try {
    for (const value of node.parent?.kind === "array" ? [] : checks.wanted) {
      const expected = value.in(scope);
      if (expected === null || !hasValue(node, expected)) return false;
    }
    return !checks.valid || node.kind === "array" || isTrue(checks.valid.in(scope));
  } catch (error) {
    faultMessage(error, node.parent);
    return false;
  }
}

/** True where a scalar's value plainly passes its checks. Anything else is for its node to judge. */
export function valuePasses(value: Value, { wanted, validByName }: Checks, scope: Scope): boolean {
  try {
    for (const each of wanted) {
      const expected = each.in(scope);
      if (expected === value) continue;
      const number = numberIn(value);
      if (number !== undefined ? number !== numberIn(expected) : !is(value, "range") || !equal(value, expected))
        return false;
    }
    return validByName === undefined || isTrue(validByName.in(scope));
  } catch (error) {
    faultMessage(error, scope.struct);
    return false;
  }
}

export function checksOf(node: FieldNode): readonly Check[] {
  if (node.kind === "computed" || node.kind === "padding" || !node.field) return NO_CHECKS;
  const { equals, derived, valid } = node.field;
  const scope = (equals ?? derived ?? valid) && checkScope(node);
  if (!scope) return NO_CHECKS;
  const isWhole = node.parent?.kind !== "array";
  return [
    ...(equals && isWhole ? [runCheck(node, "equals", equals, scope)] : []),
    ...(derived && isWhole ? [runCheck(node, "derived", derived, scope)] : []),
    ...(valid && node.kind !== "array" ? [runCheck(node, "valid", valid, scope)] : []),
  ];
}
