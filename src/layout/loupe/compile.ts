/** `.loupe` text to the model. The top level gives the order, and `records` where it has only types. */
import type { Order } from "../../bytes/order";
import { visibleText } from "../../text/visible";
import type { Expr } from "../expression";
import { fail, Failure, spanOf } from "../failure";
import type { Field, Layout, Member, StructDef } from "../model";
import { closest } from "../names";
import type { Compilation, Diagnostic, LayoutSource } from "../source";
import { flatMembers, isOnDemand } from "../walk";
import { checkNames, checkNesting } from "./check";
import { Compiler, type Lowerings } from "./compiler";
import { lowerExpression } from "./expressions";
import { findType, indexModule, loadModules, type Module } from "./module";
import { lowerStatements } from "./statements";
import { ownAbi, structName, structOf } from "./structs";
import { child, parse, part, type Syntax, typeOf } from "./syntax";
import { lowerTypeArgument } from "./types";

const START = { from: 0, to: 0 };

/** The struct that a definition is, or that it is a plain typedef of. */
function structBehind(definition: Syntax | undefined): Syntax | undefined {
  const isAlias = definition?.name === "Declarator" && definition.children.length === 1;
  const node = isAlias && definition.parent ? typeOf(definition.parent) : definition;
  return node?.name === "StructType" && child(node, "Block") && !child(node, "Arguments") ? node : undefined;
}

/** The structs that could be the record, ordered by where they end, so that the last is no inner one. */
export function recordTypeNames(module: Module): string[] {
  const structs = new Set([...module.types.values()].flatMap((definition) => structBehind(definition) ?? []));
  return [...structs].sort((a, b) => a.to - b.to).flatMap((node) => structName(node)?.text ?? []);
}

function recordsOf(compiler: Compiler, module: Module, name: string): Field {
  const node = structBehind(findType(module, name));
  if (!node) {
    const guess = closest(name, recordTypeNames(module));
    fail(START, `there is no struct ${name} to repeat${guess ? `; did you mean ${guess}?` : ""}`);
  }
  const def = structOf(compiler, node);
  const element = { kind: "struct", def, args: [] } as const;
  const type = { kind: "array", element, repeat: { kind: "rest" } } as const;
  return { kind: "field", name: "records", type, typeName: name, span: def.span };
}

/** Takes the constant orders that stand before the first field out of the members. */
function splitOrder(members: readonly Member[], initial: Order): [Order, Member[]] {
  let order = initial;
  const rest: Member[] = [];
  let hasBegun = false;
  for (const member of members) {
    if (!hasBegun && member.kind === "bitOrder") order = { ...order, bitOrder: member.value };
    else if (!hasBegun && member.kind === "endian" && member.value.kind === "text") {
      order = { ...order, endian: member.value.value === "big" ? "big" : "little" };
    } else {
      rest.push(member);
      hasBegun ||= member.kind !== "computed" && member.kind !== "bitOrder";
    }
  }
  return [order, rest];
}

function lowerRoot(compiler: Compiler, module: Module): Pick<Layout, "root" | "order"> {
  const { source } = compiler;
  const abi = ownAbi(compiler, module.syntax);
  const top = structOf(compiler, module.syntax);
  for (const [, definition] of module.types) {
    const node = definition.name === "Declarator" && definition.parent ? typeOf(definition.parent) : definition;
    if (node?.name === "StructType" && child(node, "Block")) compiler.attempt(() => structOf(compiler, node));
  }
  const [order, members] = splitOrder(top.members, {
    endian: source.endian ?? abi?.endian ?? "little",
    bitOrder: source.bitOrder ?? abi?.bitOrder ?? "msb",
  });
  const hasFields = flatMembers(members).some(({ kind }) => kind === "field");
  const record = hasFields || compiler.hasErrors ? undefined : (source.type ?? recordTypeNames(module).at(-1));
  if (record !== undefined)
    members.splice(members.findLastIndex((member) => !isOnDemand(member)) + 1, 0, recordsOf(compiler, module, record));
  const root: StructDef = { ...top, members };
  return { root, order };
}

export type PresetText = (name: string) => Promise<string | undefined>;

/** A compilation, with what the compiler learnt on the way. Text with a syntax error gets no compiler. */
export interface Analysis {
  readonly compilation: Compilation;
  readonly compiler?: Compiler;
}

const LOWERINGS: Lowerings = {
  expression: lowerExpression,
  statements: lowerStatements,
  typeArgument: lowerTypeArgument,
};

function diagnosticOf(error: unknown): Diagnostic {
  if (error instanceof Failure) return error.diagnostic;
  throw error;
}

function byPlace(a: Diagnostic, b: Diagnostic): number {
  return (a.span.file ?? "").localeCompare(b.span.file ?? "") || a.span.from - b.span.from;
}

async function compile(source: LayoutSource, presetText: PresetText): Promise<Analysis> {
  const files = new Map(Object.entries(source.imports ?? {}));
  const missing = new Map<string, Diagnostic>();
  const modules = await loadModules(source.text, async (name, at) => {
    const text = files.get(name) ?? files.get(`${name}.loupe`) ?? (await presetText(name));
    const message = `${visibleText(name)} is not a preset, and no file of that name was given`;
    if (text === undefined) missing.set(name, { severity: "error", span: spanOf(at), message });
    return text;
  });
  const compiler = new Compiler(source, modules, LOWERINGS);
  const main = compiler.moduleOf({ from: 0, to: 0 });
  if (missing.size > 0)
    return { compilation: { diagnostics: [...missing.values()], typeNames: [], missingImports: [...missing.keys()] } };

  const top = compiler.attempt(() => lowerRoot(compiler, main));
  for (const work of compiler.deferred) compiler.attempt(work);
  if (!compiler.hasErrors) compiler.attempt(() => checkNesting(compiler.structs.values()));
  if (top && !compiler.hasErrors) compiler.attempt(() => checkNames(compiler, top.root));
  const ownMembers = flatMembers(compiler.structs.get(main.syntax)?.members ?? []);
  const outcome = {
    diagnostics: compiler.diagnostics.toSorted(byPlace),
    typeNames: ownMembers.some(({ kind }) => kind === "field") ? [] : recordTypeNames(main),
    missingImports: [],
  };
  if (!top || compiler.hasErrors) return { compilation: outcome, compiler };
  const layout = { ...top, matches: compiler.matches, encodings: [...compiler.encodings] };
  return { compilation: { ...outcome, layout }, compiler };
}

export async function analyse(source: LayoutSource, presetText: PresetText): Promise<Analysis> {
  try {
    return await compile(source, presetText);
  } catch (error) {
    return { compilation: { diagnostics: [diagnosticOf(error)], typeNames: [], missingImports: [] } };
  }
}

export async function compileLoupe(source: LayoutSource, presetText: PresetText): Promise<Compilation> {
  return (await analyse(source, presetText)).compilation;
}

/** An expression on its own. Its names are looked up only when it is evaluated. */
export function compileExpression(text: string): { readonly expr: Expr } | { readonly error: Diagnostic } {
  const opening = "let value = (";
  try {
    const syntax = parse(`${opening}${text}\n);`);
    const declarator = child(part(syntax, 0), "Declarator");
    const value = declarator && part(part(declarator, 1), 0);
    if (value?.name !== "Parenthesized" || value.to < syntax.to - 1) fail(syntax, "expected one expression");
    const modules = new Map([[undefined, indexModule({ ...syntax, children: [] })]]);
    const compiler = new Compiler({ language: "loupe", text }, modules, LOWERINGS);
    return { expr: compiler.expression(value) };
  } catch (error) {
    const { span, message } = diagnosticOf(error);
    const within = (offset: number): number => Math.max(0, Math.min(text.length, offset - opening.length));
    return { error: { severity: "error", span: { from: within(span.from), to: within(span.to) }, message } };
  }
}
