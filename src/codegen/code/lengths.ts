/** How a writer keeps a count or a size true: by setting the field that it comes from, or else by checking it. */
import { constantInteger } from "../../layout/constant";
import { type BinaryOperator, type Expr, operandsOf } from "../../layout/expression";
import { declarationsIn } from "../structs";
import { ownerText, referenceTo } from "./calls";
import { type Code, infix } from "./code";
import { act, type Context, withoutInput } from "./context";
import { arithmeticCode, callContext, expressionCode } from "./expression";
import { BOOL, join } from "./kinds";
import { defsOf, keyOf, type Reference } from "./names";
import { asSize, coerced } from "./values";

const INVERSES: Partial<Record<BinaryOperator, BinaryOperator>> = {
  "+": "-",
  "-": "+",
  "*": "/",
  "/": "*",
  "<<": ">>",
  ">>": "<<",
};

/** Whether an expression's value does not hang on that of any field. */
function isSettled(expr: Expr): boolean {
  if (expr.kind === "call" && (expr.name === "sizeof" || expr.name === "offsetof")) return true;
  return expr.kind !== "name" && expr.kind !== "member" && operandsOf(expr).every(isSettled);
}

/** The one field that an expression rests on, and the value that it needs for the expression to give `result`. */
function solve(context: Context, expr: Expr, result: Code): { reference: Reference; value: Code } | undefined {
  if (expr.kind !== "binary") {
    const reference = referenceTo(callContext(context), expr);
    const members = defsOf(reference?.owner.kind ?? join()).flatMap(
      (def) => declarationsIn(def.members).get(reference?.name ?? "")?.members ?? [],
    );
    const isFree = members.every(
      (each) =>
        each.kind === "field" && !each.equals && !each.derived && ["int", "varint", "digits"].includes(each.type.kind),
    );
    return reference && members.length > 0 && isFree ? { reference, value: result } : undefined;
  }
  const { operator, left, right } = expr;
  const inverse = INVERSES[operator];
  const [variable, fixed] = isSettled(right)
    ? [left, right]
    : operator === "+" || operator === "*"
      ? [right, left]
      : [];
  if (!inverse || !variable || !fixed || !isSettled(fixed) || (inverse === "/" && !constantInteger(fixed)))
    return undefined;
  return solve(context, variable, arithmeticCode(context, result, inverse, expressionCode(context, fixed)));
}

export interface Length {
  /** Statements that set the field, if there is one. */
  readonly lines: string[];
  /** The length that the layout gives after them. Absent where that would need the input. */
  readonly wanted?: string;
  /** The lines make `wanted` equal the actual length, whatever that is. */
  readonly isExact: boolean;
}

/** With `canPad`, a stored length that leaves room to spare stays as it is. */
export function lengthFor(context: Context, expr: Expr, actual: Code, canPad = false): Length {
  const { dialect, program } = context;
  const wanted = withoutInput(() => asSize(context, expressionCode(context, expr)));
  const solved = wanted && solve(context, expr, actual);
  if (!wanted || !solved) return { lines: [], wanted: wanted?.text, isExact: false };
  const { reference, value } = solved;
  const defs = defsOf(reference.owner.kind);
  for (const def of defs) program.learn(def, "filled", reference.name);
  const stored = coerced(context, value, join(...defs.map((def) => program.fieldKind(def, reference.name))));
  const lines = [
    act(context, "settle", ownerText(context, reference), dialect.string(keyOf(context, reference)), stored.text),
  ];
  if (expr.kind !== "binary" && !canPad) return { lines, wanted: wanted.text, isExact: true };
  const test = canPad ? infix(wanted, "<", actual, BOOL) : dialect.equal(wanted, actual, true);
  return { lines: dialect.branches([{ test: test.text, lines }]), wanted: wanted.text, isExact: false };
}

/** Statements after which the layout's length is the actual one, or the build fails. */
export function matchLength(context: Context, expr: Expr, actual: Code, label: string): string[] {
  const { lines, wanted, isExact } = lengthFor(context, expr, actual);
  return isExact || wanted === undefined ? lines : [...lines, act(context, "expect", label, actual.text, wanted)];
}
