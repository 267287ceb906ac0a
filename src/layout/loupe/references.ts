/** What a bare word in an expression stands for: a field, an enum's label, a constant or a built-in word. */
import { constantInteger } from "../constant";
import type { Expr } from "../expression";
import type { Compiler } from "./compiler";
import { enumBehind, labelsOf, labelValue } from "./enums";
import { fail, spanOf } from "./failure";
import { integer } from "./literals";
import { declaringOwner } from "./module";
import { child, ownerOf, part, type Syntax } from "./syntax";

const WORDS = new Map<string, Expr>([
  ["true", { kind: "boolean", value: true }],
  ["false", { kind: "boolean", value: false }],
  ["little", { kind: "text", value: "little" }],
  ["big", { kind: "text", value: "big" }],
]);
const LITERALS = new Set<Expr["kind"]>(["integer", "float", "boolean", "text", "bytes"]);

function enclosing(node: Syntax, name: string): Syntax | undefined {
  let around = node.parent;
  while (around && around.name !== name) around = around.parent;
  return around;
}

/** Whether the struct around a word, or the top level, declares that name. */
export function isDeclaredNearby(compiler: Compiler, word: Syntax): boolean {
  const owner = ownerOf(word);
  const declarations = compiler.moduleOf(word).declarations.get(word.text) ?? [];
  return declarations.map(declaringOwner).some((other) => other === owner || !other.parent);
}

/** What a word is tested against, or assigned to: the subject of its `case`, or the other side of its `==`. */
function counterpartOf(word: Syntax): Syntax | undefined {
  const { parent } = word;
  if (parent?.name === "CaseLabel") return enclosing(parent, "Switch")?.children[1];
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
  const nearby = fields.filter((field) => counterpart.name !== "Member" && declaringOwner(field) === ownerOf(word));
  return (nearby.length > 0 ? nearby : fields).flatMap((field) => enumBehind(compiler, field) ?? []);
}

function labelAmong(compiler: Compiler, enums: readonly Syntax[], word: Syntax): Expr | undefined {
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
export function constantOf(compiler: Compiler, declarator: Syntax): Expr | undefined {
  const value = child(declarator, "Derived");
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
    if (count > 0) return declarator && count === 1 ? constantOf(compiler, declarator) : undefined;
  }
  return undefined;
}

function builtInWord(word: Syntax): Expr | undefined {
  const clause = word.text === "it" ? enclosing(word, "Clause") : undefined;
  if (clause && /^(until|where)$/.test(part(clause, 0).text)) return { kind: "context", name: "it" };
  return WORDS.get(word.text);
}

/** Fields are only named here. Whether they are in scope is checked once all the structs are known. */
export function lowerWord(compiler: Compiler, word: Syntax): Expr {
  const { declarations, reach } = compiler.moduleOf(word);
  const isNearby = isDeclaredNearby(compiler, word);
  const ownEnum = enclosing(word, "EnumType");
  const labelComesFirst = !isNearby || word.parent?.name === "CaseLabel";
  const allEnums = (): Syntax[] => [...reach].flatMap((module) => module.enums);
  const meaning =
    (ownEnum && labelAmong(compiler, [ownEnum], word)) ??
    (labelComesFirst ? labelAmong(compiler, expectedEnums(compiler, word), word) : undefined) ??
    constantNamed(compiler, word) ??
    (isNearby ? undefined : builtInWord(word)) ??
    (declarations.has(word.text) ? undefined : labelAmong(compiler, allEnums(), word));
  if (meaning) return meaning;
  const name: Expr = { kind: "name", name: word.text };
  compiler.spans.set(name, spanOf(word));
  return name;
}
