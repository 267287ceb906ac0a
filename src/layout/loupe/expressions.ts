/** Expressions, and what a bare word in one stands for: a field, an enum's label, a constant or a built-in word. */
import { constantInteger, fixedBits } from "../constant";
import { type BinaryOperator, BUILTINS, type Expr, type UnaryOperator } from "../expression";
import { fail, failUnknown, spanOf } from "../failure";
import type { Written } from "../model";
import type { Compiler } from "./compiler";
import { enumBehind, enumType, labelsOf, labelValue } from "./enums";
import { declaringOwner, findType } from "./module";
import {
  bytesLiteral,
  characterLiteral,
  child,
  enclosing,
  integer,
  numberLiteral,
  ownerOf,
  part,
  quotedText,
  type Syntax,
} from "./syntax";
import { CONTEXTS, FUNCTIONS, isBuiltInType, isIn } from "./vocabulary";

const WORDS = new Map<string, Expr>([
  ["true", { kind: "boolean", value: true }],
  ["false", { kind: "boolean", value: false }],
  ["little", { kind: "text", value: "little" }],
  ["big", { kind: "text", value: "big" }],
]);
const LITERALS = new Set<Expr["kind"]>(["integer", "float", "boolean", "text", "bytes"]);

/** Whether the struct around a word, or the top level, declares that name. */
function isDeclaredNearby(compiler: Compiler, word: Syntax): boolean {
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
function lowerWord(compiler: Compiler, word: Syntax): Expr {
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

/** `parameters` are as in the table of built-in functions. */
export function checkArgumentCount(name: Syntax, parameters: readonly string[], count: number): void {
  const least = parameters.filter((parameter) => !parameter.endsWith("?")).length;
  const most = parameters.at(-1)?.endsWith("...") ? Infinity : parameters.length;
  if (count >= least && count <= most) return;
  const wanted = parameters.length > 0 ? `(${parameters.join(", ")})` : "no arguments";
  fail(name, `${name.text} takes ${wanted}, but is given ${count}`);
}

function namesType(compiler: Compiler, word: Syntax): boolean {
  if (word.name !== "Variable" || isDeclaredNearby(compiler, word)) return false;
  const module = compiler.moduleOf(word);
  if (module.declarations.has(word.text)) return false;
  return findType(module, word.text) !== undefined || isBuiltInType(word.text);
}

/** A struct may name its own size, which is known only once the struct is complete. */
function sizeOfType(compiler: Compiler, word: Syntax): Expr {
  const type = compiler.typeArgument(word);
  const measure = (): Expr | undefined => {
    const bits = fixedBits(type);
    return bits === undefined ? undefined : integer(Math.ceil(bits / 8));
  };
  const size = measure();
  if (size) return size;
  const later: Expr & { operand: Expr } = { kind: "unary", operator: "+", operand: { kind: "list", items: [] } };
  compiler.deferred.push(() => {
    later.operand = measure() ?? fail(word, `${word.text} has no fixed size: take the size of a field instead`);
  });
  return later;
}

function lowerCall(compiler: Compiler, node: Syntax): Expr {
  const callee = part(node, 0);
  const args = part(node, 1);
  const { text: name } = callee;
  const count = args.children.length;
  const definition = enumBehind(compiler, callee);
  if (definition) {
    checkArgumentCount(callee, ["integer"], count);
    return { kind: "enum", def: enumType(compiler, definition).enum, value: compiler.expression(part(args, 0)) };
  }
  if (!isIn(FUNCTIONS, name)) failUnknown(callee, "function", Object.keys(FUNCTIONS));
  checkArgumentCount(callee, FUNCTIONS[name].parameters, count);
  if (name === "floor_div" || name === "floor_mod") {
    const [left, right] = [compiler.expression(part(args, 0)), compiler.expression(part(args, 1))];
    return { kind: "binary", operator: name === "floor_div" ? "floor/" : "floor%", left, right };
  }
  if (name === "peek") {
    const type = compiler.typeArgument(part(args, 0));
    return count > 1 ? { kind: "peek", type, ahead: compiler.expression(part(args, 1)) } : { kind: "peek", type };
  }
  if (name === "sizeof" && count === 1 && namesType(compiler, part(args, 0)))
    return sizeOfType(compiler, part(args, 0));
  if (name === "to_text" && count === 2) {
    const value: Expr = { kind: "text", value: compiler.encoding(part(args, 1)) };
    return { kind: "call", name, args: [compiler.expression(part(args, 0)), value] };
  }
  return { kind: "call", name, args: args.children.map((arg) => compiler.expression(arg)) };
}

function lowerMember(compiler: Compiler, node: Syntax): Expr {
  const owner = part(node, 0);
  const name = part(node, 1);
  if (name.name === "Context") {
    if (name.text !== "$parent" && name.text !== "$root") fail(name, "only $parent and $root may follow a dot");
    return { kind: "member", of: compiler.expression(owner), name: name.text };
  }
  const definition = owner.name === "Variable" ? enumBehind(compiler, owner) : undefined;
  if (definition && labelsOf(definition).has(name.text)) return labelValue(compiler, definition, name);
  if (definition && !compiler.moduleOf(node).declarations.has(owner.text)) {
    failUnknown(name, "label", labelsOf(definition));
  }
  const member: Expr = { kind: "member", of: compiler.expression(owner), name: name.text };
  compiler.spans.set(member, spanOf(name));
  return member;
}

function lowerContext(node: Syntax): Expr {
  const name = node.text.slice(1);
  if (isIn(CONTEXTS, name)) return { kind: "context", name };
  const known = Object.values(CONTEXTS).map(({ form }) => form);
  return failUnknown(node, "name", known);
}

export function lowerExpression(compiler: Compiler, node: Syntax): Expr {
  const operand = (index: number): Expr => compiler.expression(part(node, index));
  switch (node.name) {
    case "Number":
      return numberLiteral(node);
    case "Character":
      return characterLiteral(node);
    case "String":
      return { kind: "text", value: quotedText(node) };
    case "HexBytes":
      return { kind: "bytes", value: bytesLiteral(node) };
    case "List":
      return { kind: "list", items: node.children.map((item) => compiler.expression(item)) };
    case "Variable":
      return lowerWord(compiler, node);
    case "Context":
      return lowerContext(node);
    case "Parenthesized":
      return operand(0);
    case "Call":
      return lowerCall(compiler, node);
    case "Member":
      return lowerMember(compiler, node);
    case "Index":
      return { kind: "index", of: operand(0), index: operand(1) };
    // The grammar admits no operator that the model lacks.
    case "Unary":
      return { kind: "unary", operator: node.operator as UnaryOperator, operand: operand(0) };
    case "Binary":
      return { kind: "binary", operator: node.operator as BinaryOperator, left: operand(0), right: operand(1) };
    case "Conditional":
      return { kind: "conditional", test: operand(0), then: operand(1), otherwise: operand(2) };
    default:
      return fail(node, "expected a value here, without a name before it");
  }
}

export function lowerWritten(compiler: Compiler, node: Syntax): Written {
  return { expr: compiler.expression(node), text: node.text.replace(/\s*\n\s*/g, " ") };
}
