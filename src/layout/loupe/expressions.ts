import type { BinaryOperator, Expr, UnaryOperator } from "../expression";
import type { Written } from "../model";
import { fixedBits } from "../size";
import type { Compiler } from "./compiler";
import { enumBehind, enumType, labelsOf, labelValue } from "./enums";
import { fail, failUnknown, spanOf } from "./failure";
import { bytesLiteral, characterLiteral, integer, numberLiteral, quotedText } from "./literals";
import { findType } from "./module";
import { isBuiltInType } from "./primitives";
import { isDeclaredNearby, lowerWord } from "./references";
import { part, type Syntax } from "./syntax";
import { CONTEXTS, FUNCTIONS, isIn } from "./vocabulary";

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
