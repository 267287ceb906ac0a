/** One field in a reader or a writer, with its checks and its derived value. */
import { type Expr, subexpressions } from "../../layout/expression";
import { constantInteger, fixedBits } from "../../layout/constant";
import type { Computed, Field, Type, Written } from "../../layout/model";
import { refuse, Unexportable } from "../refusal";
import { atom, type Code, operand } from "./code";
import { act, atPosition, type Context, keyLiteral, method, withoutInput } from "./context";
import { codeAs, equalityCode, expressionCode, sizeCode, truthCode, wholeText } from "./expression";
import { BOOL, isAlike, kindOf, SIZE, variantsOf } from "./kinds";
import { settingOf, solve } from "./lengths";
import { self, valueOf } from "./names";
import { readCode } from "./read";
import { needsNote, noteArguments } from "./scalars";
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
    const offset = at && asSize(outer, decisive(outer, at.offset, lines)).text;
    if (!at && field.byteAligned) lines.push(act(context, "align", ...noteArguments(context), "8", "0"));
    if (isNoted(context, field)) lines.push(act(context, "field", ...noteArguments(context, name)));
    if (at && back) {
      if (at.stream) refuse("an offset into another stream");
      program.usesOffsets = true;
      program.learn(program.structs.root, "positions");
      lines.push(dialect.declare(back, method(context, "seek", offset)));
      if (body.isWriting) lines.push(...followLines(context, field, at.offset, back));
    }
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
      ...(body.isWriting ? clauseLines(context, field) : []),
    ];
  });
}

/** The clauses that forbid a change, as the layout spells them. `followLines` keeps a positioned field's place. */
function guardsOf({ at, fixed, fixedSize, locked, appendOnly }: Field): [string, Expr][] {
  const clauses = { fixed: at ? undefined : fixed, fixed_size: fixedSize, locked, append_only: appendOnly };
  return Object.entries({ ...clauses, "fixed in size": at && fixed }).flatMap(([clause, test]): [string, Expr][] =>
    test ? [[clause, test]] : [],
  );
}

/** Where offsets may lead into a struct of varying size, a patch must know where each of its fields has gone. */
function isNoted({ program, body }: Context, field: Field): boolean {
  if (needsNote(field.type) || field.at || field.update || guardsOf(field).length > 0) return true;
  const own: Type = { kind: "struct", def: body.def, args: [] };
  return program.knows(program.structs.root, "positions") && fixedBits(own) === undefined;
}

/** The code of a clause, or undefined where the target cannot express it. Only a patch runs it. */
function optional<T>({ program }: Context, make: () => T): T | undefined {
  const { usesOffsets } = program;
  try {
    return withoutInput(make);
  } catch (error) {
    if (error instanceof Unexportable) return undefined;
    throw error;
  } finally {
    program.usesOffsets = usesOffsets;
  }
}

/** A function that gives a clause's value once every field is known. */
const deferred = (context: Context, make: (context: Context) => Code): string | undefined =>
  optional(context, () => context.dialect.lambda([], make({ ...context, isDeferred: true }).text));

/** What a patch enforces or brings up to date. A condition that cannot be expressed is taken to hold. */
function clauseLines(context: Context, field: Field): string[] {
  const { program, dialect, body } = context;
  const key = keyLiteral(context, field.name);
  const guards = guardsOf(field).map(([clause, test]) => {
    program.learn(body.def, "measured", field.name);
    const holds = constantInteger(test) ? undefined : deferred(context, (inside) => truthCode(inside, test));
    return act(context, "guard", "v", key, dialect.string(clause), holds);
  });
  const { update } = field;
  const compute = update && deferred(context, (inside) => codeAs(inside, update, kindOf(field.type)));
  return compute ? [...guards, act(context, "update", "v", key, compute)] : guards;
}

/** Lets a patch move a positioned field, if its offset can be solved for one stored field. */
function followLines(context: Context, { fixed, aligned }: Field, offset: Expr, run: string): string[] {
  const lines = optional(context, () => {
    const target = context.body.variable("target", "target");
    const solved = solve(context, offset, atom(target, SIZE));
    const isFixed = fixed && deferred(context, (inside) => truthCode(inside, fixed));
    if (!solved || (fixed && (!isFixed || constantInteger(fixed)))) return [];
    const [owner, key, value] = settingOf(context, solved);
    const offsetFor = context.dialect.lambda([target], value);
    return [
      act(
        context,
        "follow",
        run,
        owner,
        key,
        offsetFor,
        aligned ? sizeCode(context, aligned) : isFixed && "1",
        isFixed,
      ),
    ];
  });
  return lines ?? [];
}
