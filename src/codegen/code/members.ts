/** The statements for a struct's members. A reader and a writer have the same outline. */
import { fixedBits, fixedCount } from "../../layout/constant";
import type { Align, If, Member, Skip, StructDef, Switch } from "../../layout/model";
import { isOnDemand } from "../../layout/walk";
import { placing, refuse } from "../refusal";
import { anonymousDef, declarationsIn } from "../structs";
import { atom, type Code, infix, LEVEL } from "./code";
import { act, type Context, keyLiteral, type Lazy, method, withoutInput } from "./context";
import { caseCode, expressionCode } from "./expression";
import { computedLines, decisive, fieldLines } from "./fields";
import { BOOL, SIZE } from "./kinds";
import { noteArguments } from "./scalars";
import { asSize } from "./values";

/** The struct that members stand in, named or anonymous. */
interface Frame {
  readonly start: Lazy;
  readonly order: Lazy;
}

export function structLines(context: Context, def: StructDef): string[] {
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
