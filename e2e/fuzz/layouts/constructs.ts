/** The constructs that the model declares, and those that a layout uses, under the same names. */
import { readFileSync } from "node:fs";
import ts from "typescript";
import { subexpressions } from "../../../src/layout/expression";
import { flatMembers, partsWithin, structUses } from "../../../src/layout/walk";

/** Where a construct stands in the text, its documentation, and an importer's notes of what it could not express. */
const NO_CONSTRUCT = ["span", "file", "doc", "name", "unsupported", "unrepairedChecksums"];

/**
 * Read from the source, so that a new construct is missed until the fuzzer makes it: each `kind`, with the name of its
 * union where it has no interface of its own; each optional key; and each role.
 */
export function declaredConstructs() {
  const found = new Set();
  const literals = (type) => (ts.isUnionTypeNode(type) ? type.types : [type]).map(({ literal }) => literal.text);
  function visit(node, union) {
    if (ts.isFunctionDeclaration(node) || ts.isVariableStatement(node) || ["Use", "Builtin"].includes(node.name?.text))
      return;
    if (node.name?.text === "Role") for (const role of literals(node.type)) found.add(`role ${role}`);
    if (ts.isPropertySignature(node)) {
      const key = node.name.text;
      if (key === "kind") for (const kind of literals(node.type)) found.add(`${union ?? "kind"} ${kind}`);
      if (node.questionToken && !NO_CONSTRUCT.includes(key)) found.add(`key ${key}`);
    }
    node.forEachChild((child) => visit(child, ts.isTypeAliasDeclaration(node) ? node.name.text : union));
  }
  for (const name of ["model", "expression", "walk"]) {
    const text = readFileSync(new URL(`../../../src/layout/${name}.ts`, import.meta.url), "utf8");
    visit(ts.createSourceFile(name, text, ts.ScriptTarget.Latest));
  }
  return [...found];
}

export function constructsIn({ root, matches, ...others }) {
  const found = Object.entries(others).flatMap(([key, value]) => (value?.length === 0 ? [] : `key ${key}`));
  function note(thing, union = "kind") {
    if (!thing) return;
    found.push(`${union} ${thing.kind}`);
    for (const [key, value] of Object.entries(thing))
      if (value !== undefined && value !== false) found.push(`key ${key}`);
  }
  function noteUse({ role, expr }) {
    found.push(`role ${role}`);
    for (const each of subexpressions(expr)) note(each, "Expr");
  }
  for (const match of matches) note(match, "Match");
  for (const { test } of matches) if (test) noteUse({ role: "match", expr: test });
  for (const part of partsWithin({ kind: "struct", def: root, args: [] })) {
    const { def, at, framing, repeat, via } = part;
    for (const each of [part, def, at, framing, framing?.terminator, part.onDemand]) note(each);
    note(framing?.length, "Length");
    note(repeat, "Repeat");
    note(via, "Transform");
    if (def) flatMembers(def.members).forEach((member) => note(member));
    if (def) structUses(def).forEach(noteUse);
  }
  return found;
}
