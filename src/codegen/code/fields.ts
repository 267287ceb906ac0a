/** One field in a reader or a writer, with its checks and its derived value. */
import { type Expr, subexpressions } from "../../layout/expression";
import type { Computed, Field, Written } from "../../layout/model";
import { refuse } from "../refusal";
import { atom, type Code, operand } from "./code";
import { act, atPosition, type Context, keyLiteral, method, withoutInput } from "./context";
import { codeAs, equalityCode, expressionCode, truthCode, wholeText } from "./expression";
import { BOOL, isAlike, kindOf, variantsOf } from "./kinds";
import { self, valueOf } from "./names";
import { readCode } from "./read";
import { asSize, blank, coerced, narrowed } from "./values";
import { writeLines } from "./write";

const slot = ({ dialect, program, body }: Context, name: string) => dialect.access("v", program.of(body.def).key(name));

function assign(context: Context, name: string, code: Code): string {
  const { dialect, program, body } = context;
  return dialect.statement(
    `${slot(context, name)} = ${coerced(context, code, program.fieldKind(body.def, name)).text}`,
  );
}

/**
 * The value of an expression that decides what is read. Where it looks at the input, which a writer lacks, the reader
 * stores it in the struct for the writer to find.
 */
export function decisive(context: Context, expr: Expr, lines: string[]): Code {
  const { program, body, dialect } = context;
  const isRemembered = program.of(body.def).remembered.has(expr);
  const code = body.isWriting ? withoutInput(() => expressionCode(context, expr)) : expressionCode(context, expr);
  if (code && !isRemembered) return code;
  if (code) program.learnKind(expr, code.kind);
  const [key, kind] = [program.remember(body.def, expr), program.valueKind(expr)];
  const stored = atom(dialect.access("v", key), kind);
  lines.push(
    body.isWriting || !code
      ? dialect.setDefault("v", key, blank(context, kind))
      : dialect.statement(`${stored.text} = ${coerced(context, code, kind).text}`),
  );
  return stored;
}

/** A writer that cannot work a value out again uses the one that it was given. */
export function computedLines(context: Context, member: Computed): string[] {
  const { program, body, dialect } = context;
  const code = withoutInput(() => expressionCode(context, member.value));
  if (code) program.learnKind(member, code.kind);
  body.declared.add(member.name);
  if (code) return [assign(context, member.name, code)];
  return [
    dialect.setDefault(
      "v",
      program.of(body.def).key(member.name),
      blank(context, program.fieldKind(body.def, member.name)),
    ),
  ];
}

/** Whether all that an expression names has been passed. */
function isReady({ body }: Context, expr: Expr): boolean {
  const isPassed = (name: string) => body.declared.has(name) || body.def.parameters.includes(name);
  return [...subexpressions(expr)].every((part) => {
    if (part.kind === "name") return isPassed(part.name);
    if (part.kind === "call") return part.name !== "range" || !body.isWriting;
    return part.kind !== "context" || ["it", "index", "pos"].includes(part.name);
  });
}

/** A call of the stream, now or once every field is known. A writer leaves out one that needs the input. */
function whenReady(context: Context, expr: Expr, make: (context: Context) => string): string[] {
  const { dialect } = context;
  const isDeferred = !isReady(context, expr);
  const text = withoutInput(() => make({ ...context, isDeferred }));
  if (text === undefined) return [];
  return [isDeferred ? act(context, "later", dialect.lambda([], text)) : dialect.statement(text)];
}

function checkLines(context: Context, field: Field, value: Code): string[] {
  const { dialect, body } = context;
  const check = (written: Written | undefined, sign: string, holds: (context: Context, expr: Expr) => Code) =>
    written
      ? whenReady(context, written.expr, (inside) =>
          method(
            inside,
            "verify",
            dialect.string(field.name),
            holds(inside, written.expr).text,
            dialect.string(sign + written.text),
          ),
        )
      : [];
  const equal = (inside: Context, expr: Expr) => equalityCode(inside, value, expr);
  const valid = (inside: Context, expr: Expr) => {
    if (value.kind.is !== "array") return truthCode({ ...inside, it: value, itName: field.name }, expr);
    const it = atom(body.local("it"), value.kind.element);
    return atom(dialect.idioms.every(operand(value), it.text, truthCode({ ...inside, it }, expr).text), BOOL);
  };
  return [
    ...check(field.equals, "== ", equal),
    ...check(body.isWriting ? undefined : field.derived, "= ", equal),
    ...check(field.valid, "where ", valid),
  ];
}

/** Gives a field its value, or one to start from, before it is written. */
function fillLines(context: Context, { name, type, equals, derived }: Field): string[] {
  const { dialect, program, body } = context;
  const kind =
    variantsOf(program.fieldKind(body.def, name)).find((each) => isAlike(each, kindOf(type))) ?? kindOf(type);
  const rule = derived ?? equals;
  const setDefault = (value: string) => dialect.setDefault("v", program.of(body.def).key(name), value);
  if (!rule) return program.knows(body.def, "filled", name) ? [setDefault(blank(context, kind))] : [];
  program.learn(body.def, "filled", name);
  if (isReady(context, rule.expr)) {
    const code = withoutInput(() => codeAs(context, rule.expr, kind));
    return code ? [derived ? assign(context, name, code) : setDefault(code.text)] : [];
  }
  const settle = (inside: Context) =>
    method(inside, "settle", "v", keyLiteral(context, name), codeAs(inside, rule.expr, kind).text);
  return [setDefault(blank(context, kind)), ...whenReady(context, rule.expr, settle)];
}

export function fieldLines(outer: Context, declared: Field): string[] {
  const { dialect, program, body } = outer;
  const literal = declared.equals?.expr;
  const field = literal?.kind === "text" ? { ...declared, type: wholeText(declared.type, literal.value) } : declared;
  const { name, type, at } = field;
  const kinds = variantsOf(kindOf(type));
  const stored = narrowed(outer, valueOf(outer, { owner: self(outer), name }, true), (kind) =>
    kinds.some((each) => isAlike(each, kind)),
  );
  const value = type.kind === "text" ? { ...stored, kind: kindOf(type) } : stored;

  return atPosition(outer, (context) => {
    const lines = body.isWriting ? fillLines(context, field) : [];
    const back = at && body.local("back");
    if (at && back) {
      if (at.stream) refuse("an offset into another stream");
      program.usesOffsets = true;
      const offset = asSize(outer, decisive(outer, at.offset, lines)).text;
      lines.push(dialect.declare(back, method(context, "seek", offset)));
    } else if (field.byteAligned) lines.push(act(context, "align", "8", "0"));
    const mark = (verb: string) =>
      program.knows(body.def, "measured", name) ? [act(context, verb, "v", keyLiteral(context, name))] : [];
    const transfer = body.isWriting
      ? writeLines(outer, type, { value, name, isElement: false })
      : [assign(outer, name, readCode(outer, type, name))];
    body.declared.add(name);
    return [
      ...lines,
      ...mark("begin"),
      ...transfer,
      ...mark("end"),
      ...(back ? [act(context, "resume", back)] : []),
      ...checkLines(context, field, value),
    ];
  });
}
