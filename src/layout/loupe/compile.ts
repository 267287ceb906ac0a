import { visibleText } from "../../text/visible";
import type { Expr } from "../expression";
import type { Compilation, Diagnostic, LayoutSource } from "../source";
import { flatMembers } from "../walk";
import { Compiler, type Lowerings } from "./compiler";
import { lowerExpression } from "./expressions";
import { fail, Failure, spanOf } from "./failure";
import { indexModule, loadModules } from "./module";
import { checkNames } from "./names";
import { checkNesting } from "./nesting";
import { lowerRoot, recordTypeNames } from "./root";
import { lowerStatements } from "./statements";
import { child, parse, part } from "./syntax";
import { lowerTypeArgument } from "./types";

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
