/** Layout expressions in the target language. */
import { constantInteger } from "../../layout/constant";
import { exact } from "../../bytes/integer";
import type { BinaryOperator, ContextName, Expr } from "../../layout/expression";
import type { StructDef, Type } from "../../layout/model";
import { refuse } from "../refusal";
import { callCode, type CallContext } from "./calls";
import { atom, type Code, infix, LEVEL, operand } from "./code";
import { type Context, method, NeedsInput } from "./context";
import {
  BOOL,
  BYTES,
  FLOAT,
  isUnknown,
  isWide,
  join,
  type Kind,
  resultOf,
  SIZE,
  spanning,
  TEXT,
  UNKNOWN,
  unsigned,
  variantsOf,
} from "./kinds";
import { anyOf, defsOf, indexCode, lookUp, outerStruct, rootStruct, self, valueOf } from "./names";
import {
  asBytes,
  asInteger,
  asNumeric,
  asSize,
  coerced,
  integerCode,
  isNumeric,
  labelCode,
  narrowed,
  textAsBytes,
} from "./values";

type Of<Name extends Expr["kind"]> = Extract<Expr, { kind: Name }>;

export function expressionCode(context: Context, expr: Expr): Code {
  const { dialect } = context;
  switch (expr.kind) {
    case "integer":
      return integerCode(context, expr.value);
    case "float":
      return { text: dialect.float(expr.value), kind: FLOAT, level: expr.value < 0 ? LEVEL.unary : LEVEL.atom };
    case "boolean":
      return atom(dialect.boolean(expr.value), BOOL);
    case "text":
      return atom(dialect.string(expr.value), TEXT);
    case "bytes":
      return atom(dialect.bytes(expr.value), BYTES);
    case "list": {
      const items = expr.items.map((item) => expressionCode(context, item));
      const element = join(...items.map(({ kind }) => kind));
      return atom(`[${items.map((item) => coerced(context, item, element).text).join(", ")}]`, {
        is: "array",
        element,
      });
    }
    case "enum": {
      const value = constantInteger(expr.value);
      if (value !== undefined) return labelCode(context, expr.def, exact(value));
      const code = asInteger(context, expressionCode(context, expr.value));
      return { ...code, kind: { ...code.kind, labels: expr.def } };
    }
    case "name": {
      const found = lookUp(context, expr.name);
      return "owner" in found ? valueOf(context, found) : found;
    }
    case "context":
      return contextCode(context, expr.name);
    case "member":
      return valueOf(context, { owner: expressionCode(context, expr.of), name: expr.name });
    case "index":
      checkNotAhead(context, expr);
      return elementCode(
        context,
        expressionCode(context, expr.of),
        (items) => `${items}[${sizeCode(context, expr.index)}]`,
      );
    case "unary":
      return unaryCode(context, expr);
    case "binary":
      return binaryCode(context, expr);
    case "conditional": {
      const [then, otherwise] = [expressionCode(context, expr.then), expressionCode(context, expr.otherwise)];
      const kind = join(then.kind, otherwise.kind);
      const text = dialect.conditional(
        expressionCode(context, expr.test),
        coerced(context, then, kind),
        coerced(context, otherwise, kind),
      );
      return { text, kind, level: LEVEL.loose };
    }
    case "call":
      return callCode(callContext(context), expr);
    case "peek":
      return peekCode(context, expr);
  }
}

export const callContext = (context: Context): CallContext => ({
  ...context,
  code: expressionCode,
  element: elementCode,
});

export const sizeCode = (context: Context, expr: Expr): string => asSize(context, expressionCode(context, expr)).text;

export const truthCode = (context: Context, expr: Expr): Code => context.dialect.truth(expressionCode(context, expr));

/** The expression, for a variable of the given kind. */
export function codeAs(context: Context, expr: Expr, kind: Kind): Code {
  return coerced(context, expressionCode(context, kind.is === "bytes" ? textAsBytes(expr) : expr), kind);
}

function contextCode(context: Context, name: ContextName): Code {
  switch (name) {
    case "self":
      return self(context);
    case "parent":
      if (context.program.structs.orphans.has(context.body.def)) refuse("$parent in a struct that has none");
      return outerStruct(context, () => true, "parent") ?? refuse("$parent at the top level");
    case "root":
      return rootStruct(context);
    case "index":
      return indexCode(context);
    case "it":
      return context.it ?? refuse("it, outside a condition");
    case "pos":
      context.program.usesOffsets = true;
      return atom(context.position?.use() ?? `${context.stream}.offset`, SIZE);
    case "file":
      context.program.usesOffsets = true;
      if (context.body.isWriting && !context.isDeferred) throw new NeedsInput();
      return atom(context.dialect.idioms.fileBytes(context.stream), BYTES);
  }
}

/** Generated code reads in order, so an element can name only those before it. */
function checkNotAhead(context: Context, { of, index }: Of<"index">): void {
  const { program, body } = context;
  const found = of.kind === "name" && !context.isDeferred ? lookUp(context, of.name) : undefined;
  if (!found || !("owner" in found) || found.owner.text === "v") return;
  const { kind } = valueOf(context, found);
  const holds = (def: StructDef) =>
    def === body.def || program.structs.around(body.def, (outer) => outer === def).length > 0;
  const isBehind =
    constantInteger(index) !== undefined ||
    (index.kind === "binary" && index.operator === "-" && index.left.kind === "context");
  if (kind.is === "array" && defsOf(kind.element).some(holds) && !isBehind)
    refuse(`an index into ${found.name} from inside it, which may point ahead`);
}

/** One element of an array or of bytes, as `pick` takes it. */
function elementCode(context: Context, of: Code, pick: (items: string) => string): Code {
  const items = narrowed(context, of, ({ is }) => is === "array" || is === "bytes");
  const kinds = variantsOf(items.kind).map((kind) =>
    kind.is === "array" ? kind.element : kind.is === "bytes" ? unsigned(8) : refuse(`an index into ${kind.is}`),
  );
  const code = anyOf(context, pick(operand(items)), kinds);
  return context.dialect.cast(code, context.program.typeText(code.kind));
}

function peekCode(context: Context, { type, ahead }: Of<"peek">): Code {
  const { body, dialect, program } = context;
  if (body.isWriting) throw new NeedsInput();
  if (context.isDeferred) refuse("peek in a rule that also names later fields");
  if (program.structs.meet(type, body.def)) program.hasLearnt = true;
  const { text, kind } = context.read(context, type);
  const peek = method(context, "peek", dialect.lambda([], text), ahead && sizeCode(context, ahead));
  return dialect.cast(atom(peek, kind), program.typeText(kind));
}

function unaryCode(context: Context, { operator, operand: inner }: Of<"unary">): Code {
  if (operator === "!") return context.dialect.not(expressionCode(context, inner));
  const code = asNumeric(context, expressionCode(context, inner));
  if (operator === "+" || isUnknown(code.kind)) return code;
  if (operator === "~") return arithmeticCode(context, integerCode(context, -1), "-", code);
  const kind = code.kind.is === "int" ? spanning(-code.kind.min, -code.kind.max) : FLOAT;
  return { text: `-${operand(code)}`, kind, level: LEVEL.unary };
}

function binaryCode(context: Context, { operator, left, right }: Of<"binary">): Code {
  const { dialect } = context;
  if (operator === "&&" || operator === "||")
    return dialect.logical(truthCode(context, left), operator, truthCode(context, right));
  if (operator === "==" || operator === "!=")
    return equalityCode(
      context,
      expressionCode(context, right.kind === "text" ? uncut(left, right.value) : left),
      right,
      operator === "!=",
    );
  const [a, b] = [expressionCode(context, left), expressionCode(context, right)];
  const isText = a.kind.is === "text" && b.kind.is === "text";
  if (["<", "<=", ">", ">="].includes(operator))
    return isText ? infix(a, operator, b, BOOL) : infix(asNumeric(context, a), operator, asNumeric(context, b), BOOL);
  if (isUnknown(a.kind) || isUnknown(b.kind)) return infix(a, operator, b, UNKNOWN);
  if (operator === "+" && isText) return infix(a, "+", b, TEXT);
  if (operator === "+" && (a.kind.is === "bytes" || b.kind.is === "bytes"))
    return atom(dialect.idioms.joinBytes(operand(asBytes(context, a)), operand(asBytes(context, b))), BYTES);
  return arithmeticCode(context, a, operator, b);
}

export function arithmeticCode(context: Context, left: Code, operator: BinaryOperator, right: Code): Code {
  const { dialect } = context;
  const [a, b] = [asNumeric(context, left), asNumeric(context, right)];
  if (a.kind.is === "float" || b.kind.is === "float") {
    if (!["+", "-", "*", "/", "floor/"].includes(operator)) refuse(`${operator} on floats`);
    return infix(dialect.convert(a, FLOAT), operator.replace("floor", ""), dialect.convert(b, FLOAT), FLOAT);
  }
  const [x, y] = [asInteger(context, a), asInteger(context, b)];
  return dialect.arithmetic(x, operator, y, [x.kind, y.kind, resultOf(operator, x.kind, y.kind)]);
}

/** Sized text that is compared with text holding a NUL, or ending in a space, is read whole. */
export function wholeText(type: Type, literal: string): Type {
  if (type.kind !== "text" || type.framing.length.kind !== "size" || !/\0| $/.test(literal)) return type;
  return { ...type, framing: { length: type.framing.length } };
}

const uncut = (expr: Expr, literal: string): Expr =>
  expr.kind === "peek" ? { ...expr, type: wholeText(expr.type, literal) } : expr;

export function equalityCode(context: Context, left: Code, other: Expr, isNegated = false): Code {
  const { dialect } = context;
  if (left.kind.is === "text" && left.kind.isCut && other.kind === "text" && other.value.includes("\0")) {
    const value = other.value.slice(0, other.value.indexOf("\0"));
    if (/[^\0]/.test(other.value.slice(value.length))) refuse("a comparison with text that goes on after a NUL");
    return dialect.equal(left, atom(dialect.string(value), TEXT), isNegated);
  }
  const right = left.kind.is === "bytes" ? codeAs(context, other, BYTES) : expressionCode(context, other);
  if (right.kind.is === "bytes") return dialect.equal(asBytes(context, left), right, isNegated);
  if (![left, right].every(({ kind }) => variantsOf(kind).some(isNumeric)))
    return dialect.equal(left, right, isNegated);
  const [a, b] = [asNumeric(context, left), asNumeric(context, right)];
  const common = a.kind.is === "float" || b.kind.is === "float" ? FLOAT : isWide(a.kind) ? a.kind : b.kind;
  return dialect.equal(dialect.convert(a, common), dialect.convert(b, common), isNegated);
}

/** Whether a value is one of a case's. */
export function caseCode(context: Context, on: Code, values: readonly Expr[]): Code {
  return values.map((value) => equalityCode(context, on, value)).reduce((a, b) => context.dialect.logical(a, "||", b));
}
