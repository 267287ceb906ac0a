/** A reader and a writer for a layout, in Python or TypeScript: two functions for each struct, with the same outline. */
import { constantInteger, fixedBits, fixedCount } from "../layout/constant";
import { type Expr, subexpressions } from "../layout/expression";
import type {
  Align,
  Computed,
  Field,
  If,
  Layout,
  Member,
  Skip,
  StructDef,
  Switch,
  Type,
  Written,
} from "../layout/model";
import { isOnDemand } from "../layout/walk";
import {
  atom,
  type Code,
  type Dialect,
  infix,
  LEVEL,
  operand,
  type Parameter,
  type Property,
  runtimeFor,
} from "./dialect";
import {
  caseCode,
  codeAs,
  equalityCode,
  expressionCode,
  settingOf,
  sizeCode,
  solve,
  truthCode,
  wholeText,
} from "./expression";
import { BOOL, isAlike, kindOf, SIZE, variantsOf } from "./kinds";
import { act, atPosition, Body, type Context, keyLiteral, type Lazy, method, Program, withoutInput } from "./program";
import { anonymousDef, declarationsIn, placing, refuse, Structs, Unexportable } from "./structs";
import { needsNote, noteArguments, readCode, writeLines } from "./types";
import { asSize, asType, blank, coerced, needKind, ownParameter, self, valueOf } from "./values";

const MAX_ROUNDS = 300;

export function generate(layout: Layout, dialect: Dialect, title: string): string {
  const program = new Program(new Structs(layout.root), dialect);
  const defs = program.structs.all;
  const functions = settledFunctions(program).reverse().flat();
  if (program.usesOffsets && program.movesStructs)
    refuse("offsets together with a region that has a terminator or padding");

  const { type, read, write } = program.of(layout.root);
  const order = `"${layout.order.endian}", "${layout.order.bitOrder}"`;
  const entry = dialect.entry({ type, read, write, order });
  const enums = [...program.enums].map(([def, { name, labels }]) =>
    dialect.enumeration(
      name,
      def.members.map(({ value }, at) => ({ name: labels[at] ?? "", value })),
      def.doc,
    ),
  );
  const types = defs
    .toReversed()
    .flatMap((def) => dialect.structType(program.of(def).type, propertiesOf(program, def), def.doc) ?? []);
  const codePages = [...program.codePages].map(([name, value]) => dialect.constant(name, value));
  const { imports, definitions } = runtimeFor([...enums, entry, ...functions, ...codePages].join("\n"), dialect);
  const opening = [dialect.header(title), imports].filter(Boolean).join("\n\n");
  const divider = dialect.comment("The rest is the same for every layout, less what this one does not use.");
  return `${[opening, ...enums, ...types, entry, ...functions, divider, ...definitions, ...codePages].join(dialect.gap)}\n`;
}

/** The two functions of each struct, from the first round that learns nothing. */
function settledFunctions(program: Program): string[][] {
  for (let round = 0; round < MAX_ROUNDS; round++) {
    program.startRound();
    const functions = program.structs.all.map((def) =>
      [false, ...(program.structs.stored.has(def) ? [true] : [])].map(
        (isWriting) => program.tolerating(() => functionFor(program, def, isWriting)) ?? "",
      ),
    );
    if (program.hasLearnt) continue;
    if (program.refusal) throw program.refusal;
    return functions;
  }
  return refuse(`values that pass through more than the limit of ${MAX_ROUNDS} structs`);
}

function functionFor(program: Program, def: StructDef, isWriting: boolean): string {
  const { dialect } = program;
  const facts = program.of(def);
  const body = new Body(program, def, isWriting);
  const context: Context = { body, program, dialect, stream: isWriting ? "w" : "r", read: readCode };
  const parameters: Parameter[] = [
    ...def.parameters
      .map((name) => ownParameter(context, name))
      .map(({ text, kind }) => ({ name: text, type: program.typeText(kind) })),
    ...[...facts.needs].map(([key, need]) => ({
      name: body.variable(key, need.name),
      type: program.typeText(needKind(program, need)),
    })),
  ];
  const lines = measured(context, "", structLines(context, def));
  const unstored = [...declarationsIn(def.members)]
    .flatMap(([name, { members }]) => (members.every(({ kind }) => kind === "computed") ? facts.key(name) : []))
    .concat([...facts.remembered.values()]);
  if (isWriting && unstored.length > 0) lines.push(act(context, "unstored", "v", ...unstored.map(dialect.string)));
  if (isWriting)
    return dialect.function(
      facts.write,
      [{ name: "w", type: "Writer" }, { name: "v", type: facts.type }, ...parameters],
      "void",
      lines,
    );
  const opening = dialect.declare("v", dialect.newStruct(facts.type, program.knows(program.structs.root, "keeps")));
  return dialect.function(facts.read, [{ name: "r", type: "Reader" }, ...parameters], facts.type, [
    opening,
    ...lines,
    dialect.statement("return v"),
  ]);
}

/** Records where a field's bytes are, or with the empty name the struct's, if anything asks. */
function measured(context: Context, name: string, lines: string[]): string[] {
  if (!context.program.knows(context.body.def, "measured", name)) return lines;
  const key = keyLiteral(context, name);
  return [act(context, "begin", "v", key), ...lines, act(context, "end", "v", key)];
}

function propertiesOf(program: Program, def: StructDef): Property[] {
  const facts = program.of(def);
  const fields = [...declarationsIn(def.members)].map(([name, { members, isOptional }]) => {
    const kind = program.fieldKind(def, name);
    const labels = kind.is === "int" && kind.labels && `See \`${program.enumOf(kind.labels).name}\`.`;
    const doc = [members.find((each) => each.doc)?.doc, labels].filter(Boolean).join(" ");
    return { key: facts.key(name), type: program.typeText(kind), isOptional, doc };
  });
  const doc = "What `parse` saw ahead in the file, which `build` follows.";
  return [
    ...fields,
    ...[...facts.remembered].map(([expr, key]) => ({
      key,
      type: program.typeText(program.valueKind(expr)),
      isOptional: true,
      doc,
    })),
  ];
}

/** The struct that members stand in, named or anonymous. */
interface Frame {
  readonly start: Lazy;
  readonly order: Lazy;
}

function structLines(context: Context, def: StructDef): string[] {
  const { body, dialect, program } = context;
  const onDemand = def.members.find(isOnDemand);
  if (onDemand)
    placing(`${def.name}.${onDemand.name}`, onDemand.span, () => refuse("instances and other members on demand"));
  const frame = { start: body.lazy("start"), order: body.lazy("order") };
  const lines = def.isUnion ? unionLines(context, def, frame) : membersLines(context, def.members, frame);
  const order = def === program.structs.root ? undefined : frame.order.name;
  return [
    ...(frame.start.name ? [dialect.declare(frame.start.name, `${context.stream}.bit`)] : []),
    ...(order ? [dialect.declare(order, method(context, "saveOrder"))] : []),
    ...lines,
    ...(order ? [act(context, "restoreOrder", order)] : []),
  ];
}

const membersLines = (context: Context, members: readonly Member[], frame: Frame): string[] =>
  members.flatMap((member) => memberLines(context, member, frame));

function memberLines(context: Context, member: Member, frame: Frame): string[] {
  const { body, dialect, program, stream } = context;
  const name = "name" in member && member.name;
  const path = [body.def === program.structs.root ? "" : body.def.name, name].filter(Boolean).join(".");
  const lines: string[] =
    "doc" in member && member.doc && !body.isWriting && !dialect.hasTypes ? [dialect.comment(member.doc)] : [];
  const made = () => {
    switch (member.kind) {
      case "field": {
        const inner = anonymousDef(member);
        return inner ? structLines(context, inner) : fieldLines(context, member);
      }
      case "computed":
        return computedLines(context, member);
      case "if":
        return ifLines(context, member, frame);
      case "switch":
        return switchLines(context, member, frame);
      case "align":
      case "skip":
        return paddingLines(context, member, frame);
      case "endian": {
        frame.order.use();
        const order = dialect.cast(decisive(context, member.value, lines), "Endian");
        return [
          dialect.statement(
            `${stream}.endian = ${member.value.kind === "text" ? dialect.string(member.value.value) : order.text}`,
          ),
        ];
      }
      case "bitOrder":
        frame.order.use();
        return [dialect.statement(`${stream}.${dialect.name("bitOrder")} = "${member.value}"`)];
    }
  };
  const span = ("span" in member ? member.span : undefined) ?? body.def.span;
  const result = program.tolerating(() =>
    placing(path, span, () => withoutInput(made) ?? refuse("an argument or a size that looks ahead in the file")),
  );
  if (name) body.declared.add(name);
  return [...lines, ...(result ?? [])];
}

function paddingLines(context: Context, { kind, amount, unit }: Align | Skip, frame: Frame): string[] {
  const lines: string[] = [];
  const count = asSize(context, decisive(context, amount, lines));
  const bits = unit === "bit" ? count : infix(count, "*", atom("8", SIZE), SIZE);
  if (fixedCount(amount) === 0) return [];
  const [name, start] = kind === "align" ? ["align", frame.start.use()] : ["pad"];
  return [...lines, act(context, name, ...noteArguments(context), bits.text, start)];
}

/** Names of which a value has one exactly when the first list is the one taken. */
function telltales(members: readonly Member[], others: readonly Member[]): string[] {
  return [...declarationsIn(members)].flatMap(([name, { members, isOptional }]) =>
    !isOptional && members.every(({ kind }) => kind === "field") && !declarationsIn(others).has(name) ? [name] : [],
  );
}

function ifLines(context: Context, { test, then, otherwise }: If, frame: Frame): string[] {
  const { body, dialect, program } = context;
  const lines: string[] = [];
  const isSole = (name: string) => declarationsIn(body.def.members).get(name)?.members.length === 1;
  const [ifTaken, ifNot] = [telltales(then, otherwise).filter(isSole), telltales(otherwise, then).filter(isSole)];
  const [telltale = ifNot[0]] = ifTaken;
  let condition =
    telltale === undefined ? decisive(context, test, lines) : withoutInput(() => expressionCode(context, test));
  const goesByFields = !condition;
  if (!condition) {
    // The test looks at the input, so the writer goes by which fields it was given.
    const isGiven = {
      ...atom(dialect.has("v", program.of(body.def).key(telltale ?? "")), BOOL),
      level: LEVEL.comparison,
    };
    condition = ifTaken.length > 0 ? isGiven : dialect.not(isGiven);
  }
  const unused = (names: string[]) => {
    const given =
      body.isWriting && !goesByFields ? names.filter((name) => !program.knows(body.def, "filled", name)) : [];
    return given.length > 0 ? [act(context, "unused", "v", ...given.map((name) => keyLiteral(context, name)))] : [];
  };
  const first = [...membersLines(context, then, frame), ...unused(ifNot)];
  const second = [...membersLines(context, otherwise, frame), ...unused(ifTaken)];
  return [
    ...lines,
    ...dialect.branches([{ test: condition.text, lines: first }, ...(second.length > 0 ? [{ lines: second }] : [])]),
  ];
}

function switchLines(context: Context, member: Switch, frame: Frame): string[] {
  const { dialect, body } = context;
  const lines: string[] = [];
  let on: Code = decisive(context, member.on, lines);
  if (member.on.kind !== "name" && lines.length === 0) {
    const name = body.local("chosen");
    lines.push(dialect.declare(name, on.text));
    on = atom(name, on.kind);
  }
  const arms = member.cases
    .filter(({ values }) => values.length > 0)
    .map(({ values, arm }) => ({ test: caseCode(context, on, values).text, lines: membersLines(context, arm, frame) }));
  const otherwise = membersLines(context, member.otherwise, frame);
  if (arms.length === 0) return otherwise;
  return [...lines, ...dialect.branches(otherwise.length > 0 ? [...arms, { lines: otherwise }] : arms)];
}

/** A writer takes the fields that it is given, and writes the first of them last, so that it prevails. */
function unionLines(context: Context, def: StructDef, frame: Frame): string[] {
  const { body, dialect, program } = context;
  const union = body.local("union");
  const step = (name: string) => dialect.statement(`${union}.${name}()`);
  const firstField = def.members.findIndex(({ kind }) => kind === "field");
  const fields = def.members.filter(({ kind }) => kind === "field");
  const [before, after] = [
    def.members.slice(0, Math.max(firstField, 0)),
    def.members.slice(Math.max(firstField, 0)).filter(({ kind }) => kind !== "field"),
  ];
  const isPlain =
    before.every(({ kind }) => kind === "endian" || kind === "bitOrder") &&
    after.every(({ kind }) => ["align", "skip", "computed"].includes(kind));
  if (!isPlain) refuse("a union that holds more than fields and padding");
  const opening = membersLines(context, before, frame);
  const views = fields.map((field) => {
    const lines = [...memberLines(context, field, frame), step("rewind")];
    const [name] = declarationsIn([field]).keys();
    return body.isWriting && name !== undefined
      ? dialect.branches([{ test: dialect.has("v", program.of(body.def).key(name)), lines }])
      : lines;
  });
  const bits = fields.reduce(
    (most, field) => Math.max(most, (field.kind === "field" && fixedBits(field.type)) || 0),
    0,
  );
  return [
    ...opening,
    dialect.declare(union, method(context, "union", ...noteArguments(context), String(bits))),
    ...(body.isWriting ? views.reverse() : views).flat(),
    step("close"),
    ...membersLines(context, after, frame),
  ];
}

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
function decisive(context: Context, expr: Expr, lines: string[]): Code {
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
function computedLines(context: Context, member: Computed): string[] {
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

function fieldLines(outer: Context, declared: Field): string[] {
  const { dialect, program, body } = outer;
  const literal = declared.equals?.expr;
  const field = literal?.kind === "text" ? { ...declared, type: wholeText(declared.type, literal.value) } : declared;
  const { name, type, at } = field;
  const stored = asType(outer, valueOf(outer, { owner: self(outer), name }, true), type);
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
    const transfer = body.isWriting
      ? writeLines(outer, type, { value, name, isElement: false })
      : [assign(outer, name, readCode(outer, type, name))];
    body.declared.add(name);
    return [
      ...lines,
      ...measured(context, name, transfer),
      ...(back ? [act(context, "resume", back)] : []),
      ...checkLines(context, field, value),
      ...(body.isWriting ? clauseLines(context, field) : []),
    ];
  });
}

/** The clauses that forbid a change. `followLines` keeps a positioned field's place. */
function guardsOf({ at, fixed, fixedSize, locked, appendOnly }: Field): [string, Expr][] {
  const clauses = { [at ? "fixed in size" : "fixed"]: fixed, fixed_size: fixedSize, locked, append_only: appendOnly };
  return Object.entries(clauses).flatMap(([clause, test]): [string, Expr][] => (test ? [[clause, test]] : []));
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
    const unit = aligned ? sizeCode(context, aligned) : isFixed && "1";
    return [act(context, "follow", run, owner, key, offsetFor, unit, isFixed)];
  });
  return lines ?? [];
}
