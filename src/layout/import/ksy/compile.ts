/** Kaitai Struct's `.ksy` files, onto the model that every layout language shares. */
import type { Expr } from "../../expression";
import { fail, Failure } from "../../failure";
import { type Compilation, type Diagnostic, type LayoutSource, MAX_ERRORS } from "../../source";
import { checksumsIn, Declarations, type KsyType } from "./declarations";
import { Expressions } from "./expressions";
import { checkParameter, endianMembers, instanceOf, sequenceMember } from "./members";
import { mishapBehind } from "./mishaps";
import type { KsyNode } from "./node";
import { Parser } from "./syntax";
import { bitOrderOf, fixedEndian, type Importer } from "./types";

/** Runs one part, so that an error in it does not hide those in the others. */
function attempt<T>(diagnostics: Diagnostic[], work: () => T): T | undefined {
  if (diagnostics.filter(({ severity }) => severity === "error").length >= MAX_ERRORS) return undefined;
  try {
    return work();
  } catch (error) {
    const isTooDeep = error instanceof Error && /call stack|too much recursion/.test(error.message);
    const message = "the layout's values depend on one another too deeply";
    if (!(error instanceof Failure) && !isTooDeep) throw error;
    const diagnostic: Diagnostic =
      error instanceof Failure ? error.diagnostic : { severity: "error", span: { from: 0, to: 0 }, message };
    const isKnown = diagnostics.some(
      ({ span, message }) => span.from === diagnostic.span.from && message === diagnostic.message,
    );
    if (!isKnown) diagnostics.push(diagnostic);
    return undefined;
  }
}

/** A hint meant for another tool is used as far as it can be, and is never an error. */
function hintOf(hint: KsyNode, owner: KsyType, { expressions }: Importer): Expr | undefined {
  const parts = attempt([], () => new Parser(hint).template());
  const items = parts?.flatMap((part) => attempt([], () => expressions.typed(part, hint, { owner }).expr) ?? []);
  return items && { kind: "list", items };
}

function define(owner: KsyType, importer: Importer): void {
  const { def, node, attributes } = owner;
  const { expressions, diagnostics } = importer;
  attempt(diagnostics, () => def.members.push(...endianMembers(owner, importer)));
  for (const attribute of attributes.values()) {
    if (attribute.role === "parameter") attempt(diagnostics, () => checkParameter(attribute, importer));
    if (attribute.role === "seq") attempt(diagnostics, () => def.members.push(sequenceMember(attribute, importer)));
    if (attribute.role === "instance") attempt(diagnostics, () => def.members.push(instanceOf(attribute, importer)));
  }
  const [summary, hint] = [node.get("to-string"), node.get("-webide-representation")];
  if (summary) def.summary = attempt(diagnostics, () => expressions.read(summary, { owner }));
  else if (hint) def.summary = hintOf(hint, owner, importer);
}

const firstError = ({ diagnostics }: Compilation) => diagnostics.find(({ severity }) => severity === "error");

export function compileKsy(source: LayoutSource): Compilation {
  const compilation = compile(source);
  const error = firstError(compilation);
  const cause = error && mishapBehind(error, source, (other) => firstError(compile(other)));
  return cause ? { ...compilation, diagnostics: [cause] } : compilation;
}

function compile(source: LayoutSource): Compilation {
  const diagnostics: Diagnostic[] = [];
  const declarations = attempt(diagnostics, () => new Declarations(source));
  const missing = [...(declarations?.missing ?? [])];
  for (const [name, span] of missing)
    diagnostics.push({ severity: "error", span, message: `the import ${name}.ksy is missing` });
  const failed = { diagnostics, typeNames: [], missingImports: missing.map(([name]) => name) };
  if (!declarations || missing.length > 0) return failed;

  const expressions = new Expressions(declarations);
  const importer = { source, declarations, expressions, diagnostics };
  for (const type of declarations.all) define(type, importer);
  if (!diagnostics.some(({ severity }) => severity === "error")) {
    for (const span of expressions.sizes.settle())
      attempt(diagnostics, () => fail(span, "this type has no fixed size"));
  }
  const { main } = declarations;
  const parameters = main.node.entries.get("params")?.key;
  if (parameters && main.def.parameters.length > 0) {
    const message = "only a layout that imports this one can give its parameters, so here they are absent";
    diagnostics.push({ severity: "warning", span: parameters.span, message });
  }
  const order = attempt(diagnostics, () => ({
    endian: fixedEndian(main, importer) ?? "little",
    bitOrder: bitOrderOf(main, importer),
  }));
  if (!order || diagnostics.some(({ severity }) => severity === "error")) return failed;
  const [encodings, unrepairedChecksums] = [[...expressions.encodings], checksumsIn(declarations.all)];
  return { ...failed, layout: { root: main.def, order, matches: [], encodings, unrepairedChecksums } };
}
