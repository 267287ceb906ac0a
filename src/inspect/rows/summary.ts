/** The line of text that a layout gives a struct. */
import type { Expr } from "../../layout/expression";
import { showValue } from "../../decode/display";
import { evaluate } from "../../decode/evaluate";
import { faultMessage } from "../../decode/fault";
import type { StructNode, Value } from "../../decode/node";
import { is } from "../../decode/values";

const SUMMARY_CHARACTERS = 200;
const DEEPEST_PART = 3;

function valueOrNull(expr: Expr, struct: StructNode): Value {
  try {
    return evaluate(expr, { struct, visible: Infinity });
  } catch (error) {
    faultMessage(error);
    return null;
  }
}

/** The names of a struct's computed values that are true. */
function flagsOf(struct: StructNode): string {
  const computed = (struct.type.def.instances ?? []).filter(({ member }) => member.kind === "computed");
  const names = computed.map(({ member }) => member.name);
  return names.filter((name) => valueOrNull({ kind: "name", name }, struct) === true).join(" | ");
}

function partText(value: Value, depth: number): string {
  if (value === null || typeof value === "string") return value ?? "";
  if (!is(value, "struct")) return is(value, "array") ? "[…]" : showValue(value);
  return depth < DEEPEST_PART ? (summaryOf(value, depth + 1) ?? flagsOf(value)) : "…";
}

/** Undefined where the layout gives none, or it has no value. */
export function summaryOf(struct: StructNode, depth = 0): string | undefined {
  const { summary } = struct.type.def;
  if (summary?.kind === "list") {
    const parts = summary.items.map((item) => partText(valueOrNull(item, struct), depth).slice(0, SUMMARY_CHARACTERS));
    return parts.join("").trim().slice(0, SUMMARY_CHARACTERS) || undefined;
  }
  const value = summary ? valueOrNull(summary, struct) : null;
  if (value === null) return undefined;
  return typeof value === "string" ? value.slice(0, SUMMARY_CHARACTERS) : showValue(value);
}
