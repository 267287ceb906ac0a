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

interface Solution {
  readonly reference: Reference;
  readonly value: Code;
}

/** The owner of the field, its key, and the value as that field holds it. */
export function settingOf(context: Context, { reference, value }: Solution): [string, string, string] {
  const kind = join(...defsOf(reference.owner.kind).map((def) => context.program.fieldKind(def, reference.name)));
  const key = context.dialect.string(keyOf(context, reference));
  return [ownerText(context, reference), key, coerced(context, value, kind).text];
}

/** The one field that an expression rests on, and the value that it needs for the expression to give `result`. */
export function solve(context: Context, expr: Expr, result: Code): Solution | undefined {
  if (expr.kind !== "binary") {
    const reference = referenceTo(callContext(context), expr);
    const members = defsOf(reference?.owner.kind ?? join()).flatMap(
      (def) => declarationsIn(def.members).get(reference?.name ?? "")?.members ?? [],
    );
    const isFree = members.some(
      (each) =>
        each.kind === "field" && !each.equals && !each.derived && ["int", "varint", "digits"].includes(each.type.kind),
    );
    return reference && isFree && members.every(({ kind }) => kind === "field")
      ? { reference, value: result }
      : undefined;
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
  for (const def of defsOf(solved.reference.owner.kind)) program.learn(def, "filled", solved.reference.name);
  const lines = [act(context, "settle", ...settingOf(context, solved))];
  if (expr.kind !== "binary" && !canPad) return { lines, wanted: wanted.text, isExact: true };
  const test = canPad ? infix(wanted, "<", actual, BOOL) : dialect.equal(wanted, actual, true);
  return { lines: dialect.branches([{ test: test.text, lines }]), wanted: wanted.text, isExact: false };
}

/** Statements after which the layout's length is the actual one, or the build fails. */
export function matchLength(context: Context, expr: Expr, actual: Code, label: string): string[] {
  const { lines, wanted, isExact } = lengthFor(context, expr, actual);
  return isExact || wanted === undefined ? lines : [...lines, act(context, "expect", label, actual.text, wanted)];
}
