/** A reader and a writer for a layout, in Python or TypeScript. */
import type { Layout, StructDef } from "../../layout/model";
import { refuse } from "../refusal";
import { declarationsIn, Structs } from "../structs";
import { act, Body, type Context } from "./context";
import type { Dialect, Parameter, Property } from "./dialect";
import { structLines } from "./members";
import { needKind, ownParameter } from "./names";
import { Program } from "./program";
import { readCode } from "./read";
import { runtimeFor } from "./runtime";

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
  const mark = (verb: string) => (program.knows(def, "measured") ? [act(context, verb, "v", '""')] : []);
  const lines = [...mark("begin"), ...structLines(context, def), ...mark("end")];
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
