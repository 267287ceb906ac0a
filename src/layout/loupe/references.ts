/** What a bare word in an expression stands for: a field, an enum's label, a constant or a built-in word. */
import { BUILTINS } from "../builtins";
import { constantInteger } from "../constant";
import type { Expr } from "../expression";
import type { Compiler } from "./compiler";
import { enumBehind, labelsOf, labelValue } from "./enums";
import { fail, spanOf } from "./failure";
import { integer } from "./literals";
import { declaringOwner } from "./module";
import { child, enclosing, ownerOf, part, type Syntax } from "./syntax";
import { isIn } from "./vocabulary";

const WORDS = new Map<string, Expr>([
  ["true", { kind: "boolean", value: true }],
  ["false", { kind: "boolean", value: false }],
  ["little", { kind: "text", value: "little" }],
  ["big", { kind: "text", value: "big" }],
]);
const LITERALS = new Set<Expr["kind"]>(["integer", "float", "boolean", "text", "bytes"]);

/** Whether the struct around a word, or the top level, declares that name. */
export function isDeclaredNearby(compiler: Compiler, word: Syntax): boolean {
  const { owned, syntax } = compiler.moduleOf(word);
  return [ownerOf(word), syntax].some((owner) => owned.get(owner)?.has(word.text));
}

/** What a word is tested against, or assigned to: the subject of its `case`, or the other side of its `==`. */
function counterpartOf(word: Syntax): Syntax | undefined {
  const { parent } = word;
  if (parent?.name === "CaseLabel") return enclosing(parent, "Cases")?.parent?.children[1];
  if (parent?.name === "Binary") return parent.children.find((side) => side !== word);
  if (parent?.name === "Equals" || parent?.name === "Derived") return parent.parent?.children[0];
  return undefined;
}

/** The enums of the fields that share a name with the word's counterpart. */
function expectedEnums(compiler: Compiler, word: Syntax): Syntax[] {
  const counterpart = counterpartOf(word);
  if (!counterpart) return [];
  if (counterpart.name === "Call") return [enumBehind(compiler, part(counterpart, 0)) ?? []].flat();
  const { text } = child(counterpart, "MemberName") ?? counterpart;
  const fields = [...compiler.moduleOf(word).reach].flatMap((module) => module.declarations.get(text) ?? []);
  compiler.spend(word, fields.length);
  const nearby = fields.filter((field) => counterpart.name !== "Member" && declaringOwner(field) === ownerOf(word));
  return (nearby.length > 0 ? nearby : fields).flatMap((field) => enumBehind(compiler, field) ?? []);
}

function labelAmong(compiler: Compiler, enums: readonly Syntax[], word: Syntax): Expr | undefined {
  compiler.spend(word, enums.length);
  const values = enums.filter((each) => labelsOf(each).has(word.text)).map((each) => labelValue(compiler, each, word));
  if (new Set(values.map(constantInteger)).size <= 1) return values[0];
  const choices = values.flatMap((value) => (value.kind === "enum" ? `${value.def.name}.${word.text}` : []));
  return fail(word, `${word.text} is a label of several enums: write ${[...new Set(choices)].join(" or ")}`);
}

function asConstant(expr: Expr): Expr | undefined {
  if (LITERALS.has(expr.kind)) return expr;
  if (expr.kind === "list")
    return expr.items.every((item) => item.kind !== "list" && asConstant(item)) ? expr : undefined;
  const value = constantInteger(expr);
  if (value === undefined) return undefined;
  return expr.kind === "enum" ? { ...expr, value: integer(value) } : integer(value);
}

/** The value of a top-level `let`, where it is the same for every file. */
function constantOf(compiler: Compiler, declarator: Syntax): Expr | undefined {
  const value = child(declarator, "Clause") ? undefined : child(declarator, "Derived");
  if (value && !compiler.constants.has(declarator)) {
    compiler.constants.set(declarator, undefined);
    compiler.constants.set(declarator, asConstant(compiler.expression(part(value, 0))));
  }
  return compiler.constants.get(declarator);
}

function constantNamed(compiler: Compiler, word: Syntax): Expr | undefined {
  for (const { lets, declarations } of compiler.moduleOf(word).reach) {
    const declarator = lets.get(word.text);
    const count = declarations.get(word.text)?.length ?? 0;
    if (count === 0) continue;
    if (!declarator || count > 1) return undefined;
    const value = constantOf(compiler, declarator);
    if (value) compiler.refer(word, [part(declarator, 0)]);
    return value;
  }
  return undefined;
}

/** The clause or call that gives `it` a meaning at some point. */
export function binderOfIt(node: Syntax): Syntax | undefined {
  for (let inner = node; inner.parent?.parent; inner = inner.parent) {
    const { parent: args } = inner;
    if (args.name !== "Arguments" || !args.parent) continue;
    const { text: name } = part(args.parent, 0);
    if (args.parent.name === "Clause" && (name === "until" || name === "where")) return args.parent;
    if (args.parent.name === "Call" && conditionIndex(name) === args.children.indexOf(inner)) return args.parent;
  }
  return undefined;
}

/** Which argument of a function is a condition, in which `it` is each element of the first argument; or -1. */
export function conditionIndex(name: string): number {
  const parameters: readonly string[] = isIn(BUILTINS, name) ? BUILTINS[name].parameters : [];
  return parameters.findIndex((parameter) => /^(condition|test)\??$/.test(parameter));
}

function builtInWord(word: Syntax): Expr | undefined {
  return word.text === "it" && binderOfIt(word) ? { kind: "context", name: "it" } : WORDS.get(word.text);
}

/** Fields are only named here. Whether they are in scope is checked once all the structs are known. */
export function lowerWord(compiler: Compiler, word: Syntax): Expr {
  const { declarations, reach } = compiler.moduleOf(word);
  const isNearby = isDeclaredNearby(compiler, word);
  const ownEnum = enclosing(word, "EnumType");
  const labelComesFirst = !isNearby || word.parent?.name === "CaseLabel";
  const enums = [...reach].flatMap((module) => module.labels.get(word.text) ?? []);
  const meaning =
    (ownEnum && labelAmong(compiler, [ownEnum], word)) ??
    (labelComesFirst && enums.length > 0 ? labelAmong(compiler, expectedEnums(compiler, word), word) : undefined) ??
    constantNamed(compiler, word) ??
    (isNearby ? undefined : builtInWord(word)) ??
    (declarations.has(word.text) ? undefined : labelAmong(compiler, enums, word));
  return meaning ?? fieldName(compiler, word);
}

export function fieldName(compiler: Compiler, word: Syntax): Expr {
  const name: Expr = { kind: "name", name: word.text };
  compiler.spans.set(name, spanOf(word));
  return name;
}
