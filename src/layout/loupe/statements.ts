/** Declarations, directives and branches, as members. */
import { DEFAULT_ABI } from "../abi/abis";
import { cScalar } from "../abi/scalars";
import { fixedCount } from "../constant";
import { fail, failUnknown, spanOf } from "../failure";
import type { Field, IntType, Member, Switch, Type } from "../model";
import { isOnDemand } from "../walk";
import { attributeNodes, clausesOf, editingClauses, lowerAttribute, onDemandOf, placingClauses } from "./clauses";
import type { Compiler } from "./compiler";
import { enumType } from "./enums";
import { lowerWritten } from "./expressions";
import { directiveOf, findType } from "./module";
import { abiIn, abiStatement, ownAbi, structOf } from "./structs";
import { bytesLiteral, child, childrenNamed, clauseNamed, integer, ownerOf, part, type Syntax, typeOf } from "./syntax";
import { aliasedType, baseType, lowerCases, shapedType } from "./types";
import { type DIRECTIVES, primitiveType } from "./vocabulary";

function typeNameOf(written: Syntax): string {
  if (child(written, "Block") ?? child(written, "EnumBody") ?? child(written, "Cases"))
    return (child(written, "TypeName") ?? part(written, 0)).text;
  return written.text.replace(/^(struct|union|enum)\s+/, "").replace(/\s+/g, " ");
}

/** The typedefs that a written type goes through, each as its declarator. */
function aliasesOf(compiler: Compiler, written: Syntax): Syntax[] {
  const definition = findType(compiler.moduleOf(written), (child(written, "TypeName") ?? written).text);
  const next = definition?.name === "Declarator" && definition.parent && typeOf(definition.parent);
  if (!next) return [];
  return child(next, "Block") ? [definition] : [definition, ...aliasesOf(compiler, next)];
}

function presentation(compiler: Compiler, declarator: Syntax, aliases: readonly Syntax[] = []) {
  const declaration = declarator.parent;
  const holders = [declarator, ...aliases].flatMap((each) => [each.parent, each]);
  const attributes = attributeNodes(...holders, declaration && typeOf(declaration))
    .filter((node) => part(node, 0).text !== "summary")
    .map((node) => lowerAttribute(compiler, node));
  const name = part(declarator, 0);
  return {
    name: name.text,
    span: spanOf(name),
    ...(declaration?.doc && { doc: declaration.doc }),
    ...(attributes.length > 0 && { attributes }),
  };
}

function cTypeOf(compiler: Compiler, written: Syntax): Type | undefined {
  const spelling = typeNameOf(written);
  if (primitiveType(spelling) ?? findType(compiler.moduleOf(written), spelling)) return undefined;
  return cScalar(spelling, abiIn(compiler, ownerOf(written)) ?? DEFAULT_ABI)?.type;
}

/** The type of `T name : bits`, and the size of `T` in bytes. */
function bitFieldType(compiler: Compiler, written: Syntax, width: Syntax): [Type & Pick<IntType, "bits">, number] {
  const declared = cTypeOf(compiler, written) ?? baseType(compiler, written);
  if (declared.kind !== "int" && declared.kind !== "bool") fail(written, "only an integer can have a width in bits");
  const least = width.parent && child(width.parent, "FieldName") ? 1 : 0;
  const bits = fixedCount(compiler.expression(part(width, 0))) ?? -1;
  if (bits < least || bits > declared.bits)
    fail(width, `the width must be a constant from ${least} to ${declared.bits}`);
  return [{ ...declared, bits }, Math.ceil(declared.bits / 8)];
}

function lowerDeclarator(compiler: Compiler, written: Syntax, declarator: Syntax): Member {
  const width = child(declarator, "BitWidth");
  const [bitField, unitBytes] = width ? bitFieldType(compiler, written, width) : [];
  const noted = (member: Member): Member => {
    if (unitBytes !== undefined) compiler.bitFields.set(member, unitBytes);
    // `char` is the language's own word for text as much as it is C's.
    if (written.text !== "char" && cTypeOf(compiler, written)) compiler.cFields.add(member);
    return member;
  };
  if (bitField && !child(declarator, "FieldName")) {
    return noted({ kind: "skip", amount: integer(bitField.bits), unit: "bit" });
  }

  const type = shapedType(compiler, bitField ?? baseType(compiler, written), declarator);
  const aliases = aliasesOf(compiler, written);
  const clauses = [...aliases.toReversed(), declarator].map(clausesOf).reduce((all, each) => ({ ...all, ...each }));
  if (clauses["="] && clauses["=="]) fail(clauses["=="], "a field takes = or ==, not both");
  return noted({
    kind: "field",
    ...presentation(compiler, declarator, aliases),
    type,
    // The field view names the arm that a choice takes.
    ...(written.name !== "ChoiceType" && { typeName: typeNameOf(written) + (bitField ? ` : ${bitField.bits}` : "") }),
    ...placingClauses(compiler, clauses),
    ...(clauses["=="] && { equals: lowerWritten(compiler, clauses["=="]) }),
    ...(clauses["="] && { derived: lowerWritten(compiler, clauses["="]) }),
    ...(clauses.where && { valid: lowerWritten(compiler, clauses.where) }),
    ...editingClauses(compiler, clauses),
  });
}

/** A declaration without a name: a definition, or an anonymous struct or union. */
function lowerNameless(compiler: Compiler, written: Syntax): Field[] {
  if (written.name === "EnumType") {
    if (child(written, "EnumBody")) enumType(compiler, written);
    return [];
  }
  if (written.name !== "StructType") {
    baseType(compiler, written);
    const edits = [{ from: written.to, to: written.to, insert: " value" }];
    fail(written, `this ${typeNameOf(written)} needs a name`, { label: "Name it value", edits });
  }
  if (child(written, "TypeName")) return [];
  const keyword = part(written, 0);
  const type: Type = { kind: "struct", def: structOf(compiler, written), args: [] };
  const onDemand = type.def.members.find(isOnDemand);
  if (onDemand) fail(onDemand.span ?? written, `on_demand needs a ${keyword.text} with a name`);
  return [{ kind: "field", name: "", type, typeName: keyword.text, anonymous: true, span: spanOf(keyword) }];
}

function lowerDeclaration(compiler: Compiler, declaration: Syntax): Member[] {
  const written = typeOf(declaration) ?? fail(declaration, "this has no type");
  const declarators = childrenNamed(declaration, "Declarator");
  if (declarators.length === 0) return lowerNameless(compiler, written);
  return declarators.map((declarator) => lowerDeclarator(compiler, written, declarator));
}

function lowerLet(compiler: Compiler, declaration: Syntax): Member[] {
  const declarators = childrenNamed(declaration, "Declarator");
  return (declarators.length > 0 ? declarators : [declaration]).map((declarator) => {
    const onDemand = clauseNamed(declarator, "on_demand");
    const [name, value, extra] = declarator.children.filter((each) => each.name !== "Attributes" && each !== onDemand);
    if (name?.name !== "FieldName" || value?.name !== "Derived" || extra) fail(declarator, "write let name = value;");
    return {
      kind: "computed",
      ...presentation(compiler, declarator),
      value: compiler.expression(part(value, 0)),
      ...onDemandOf(compiler, onDemand ? clausesOf({ ...declarator, children: [onDemand] }) : {}),
    };
  });
}

type Lowering = (compiler: Compiler, statement: Syntax) => Member[];

/** The one thing after a directive's word: a bare word, or a value in parentheses. */
function operandOf(statement: Syntax, usage: string): Syntax {
  const args = child(typeOf(statement) ?? statement, "Arguments")?.children ?? [];
  const [operand, extra] = [...args, ...childrenNamed(statement, "Declarator")];
  return operand && !extra ? operand : fail(statement, `write ${usage}`);
}

function wordAmong<Word extends string>(node: Syntax, what: string, words: readonly Word[]): Word {
  const word = words.find((each) => each === node.text);
  if (node.text.startsWith(":")) fail(node, `the ${what} takes no colon: write ${words.join(" or ")} after a space`);
  const abbreviated = words.filter((each) => each[0] === node.text[0]?.toLowerCase());
  if (!word && abbreviated[0]) {
    const fix = {
      label: `Change to ${abbreviated[0]}`,
      edits: [{ from: node.from, to: node.to, insert: abbreviated[0] }],
    };
    fail(node, `the ${what} is ${words.join(" or ")}`, fix);
  }
  return word ?? failUnknown(node, what, words);
}

function requireTopLevel(statement: Syntax, word: string): void {
  if (statement.parent?.name !== "Layout") fail(statement, `${word} belongs at the top level, outside any braces`);
}

function padding(kind: "align" | "skip"): Lowering {
  return (compiler, statement) => {
    const usage = `${kind}(bytes); or ${kind}(bits: n);`;
    const operand = operandOf(statement, usage);
    const isBits = operand.name === "NamedArgument" && part(operand, 0).text === "bits";
    if (operand.name === "Declarator") fail(statement, `write ${usage}`);
    const amount = compiler.count(isBits ? part(operand, 1) : operand);
    if (kind === "align" && fixedCount(amount) === 0) fail(operand, "nothing can be aligned to 0");
    return [{ kind, amount, unit: isBits ? "bit" : "byte", ...(kind === "skip" && { span: spanOf(statement) }) }];
  };
}

const lowerMatch: Lowering = (compiler, statement) => {
  requireTopLevel(statement, "match");
  if (statement.file !== undefined) return [];
  const usage = 'match 0 "magic"; or match (condition);';
  if (statement.name !== "Command") {
    const test = operandOf(statement, usage);
    if (test.name === "Declarator") fail(statement, `write ${usage}`);
    compiler.matches.push({ kind: "expression", test: compiler.expression(test) });
    return [];
  }
  const [, place, ...pieces] = statement.children;
  const offset = place && fixedCount(compiler.expression(place));
  if (offset === undefined || pieces.some(({ name }) => name === "Number")) fail(statement, `write ${usage}`);
  const bytes = Uint8Array.from(pieces.flatMap((piece) => [...bytesLiteral(piece)]));
  if (bytes.length === 0) fail(statement, `write ${usage}`);
  compiler.matches.push({ kind: "bytes", offset, bytes });
  return [];
};

/** The user's toggles stand in for the constant orders at the top of the main layout. */
function isToggled(statement: Syntax, toggle: string | undefined): boolean {
  return toggle !== undefined && statement.file === undefined && statement.parent?.name === "Layout";
}

const DIRECTIVE_LOWERINGS: Record<keyof typeof DIRECTIVES, Lowering> = {
  let: lowerLet,
  align: padding("align"),
  skip: padding("skip"),
  match: lowerMatch,
  endian(compiler, statement) {
    const operand = operandOf(statement, "endian little; or endian big; or endian (expression);");
    const value = operand.name === "Declarator" ? undefined : compiler.expression(operand);
    if (value && value.kind !== "text") return [{ kind: "endian", value }];
    const order = wordAmong({ ...operand, text: value?.value ?? operand.text }, "byte order", ["little", "big"]);
    return isToggled(statement, compiler.source.endian)
      ? []
      : [{ kind: "endian", value: { kind: "text", value: order } }];
  },
  bitorder(compiler, statement) {
    const value = wordAmong(operandOf(statement, "bitorder msb; or bitorder lsb;"), "bit order", ["msb", "lsb"]);
    return isToggled(statement, compiler.source.bitOrder) ? [] : [{ kind: "bitOrder", value }];
  },
  abi(compiler, statement) {
    const owner = ownerOf(statement);
    if (abiStatement(compiler, owner) !== statement)
      fail(statement, "abi stands once, directly in a struct or a layout");
    ownAbi(compiler, owner);
    return [];
  },
  import(_, statement) {
    requireTopLevel(statement, "import");
    if (statement.children.length > 2) fail(statement, "import one file on each line");
    return [];
  },
  break(_, statement) {
    const isLast = statement.parent?.children.at(-1) === statement && statement.parent.name !== "If";
    if (!isLast || statement.children.length > 1) fail(statement, "break may only end a case, where it does nothing");
    return [];
  },
};

function warnOfEmptyCase(compiler: Compiler, arm: Syntax, next: Syntax | undefined): void {
  const label = part(arm, 0);
  if (!next || arm.text.trimEnd() !== label.text || arm.operator) return;
  const nextValue = part(next, 0).children[1];
  const edits = nextValue && label.children[1] && [{ from: label.to - 1, to: nextValue.from, insert: ", " }];
  const message = "this case is empty and does not fall through: list values with commas, or write {} to mean nothing";
  compiler.warn(label, message, edits && { label: "Join it to the next case", edits });
}

function lowerSwitch(compiler: Compiler, node: Syntax): Switch {
  const { otherwise = [], ...cases } = lowerCases(compiler, node, (arm, next) => {
    const members = compiler.statements(arm.children.slice(1));
    warnOfEmptyCase(compiler, arm, next);
    return members;
  });
  return { kind: "switch", ...cases, otherwise };
}

function lowerStatement(compiler: Compiler, node: Syntax): Member[] {
  switch (node.name) {
    case "Block":
      return compiler.statements(node.children);
    case "If": {
      const arms = node.children.slice(2);
      const split = arms.findIndex(({ name }) => name === "ElseKeyword");
      const test = compiler.expression(part(node, 1));
      const then = compiler.statements(split < 0 ? arms : arms.slice(0, split));
      return [{ kind: "if", test, then, otherwise: compiler.statements(split < 0 ? [] : arms.slice(split + 1)) }];
    }
    case "Switch":
      return [lowerSwitch(compiler, node)];
    case "Typedef":
      for (const declarator of childrenNamed(node, "Declarator")) {
        const misplaced = child(declarator, "BitWidth") ?? child(declarator, "At");
        if (misplaced) fail(misplaced, "this belongs on a field, not on a typedef");
        if (!child(typeOf(node) ?? node, "Block")) aliasedType(compiler, declarator);
      }
      return [];
    default: {
      const directive = directiveOf(node, compiler.moduleOf(node));
      return (directive ? DIRECTIVE_LOWERINGS[directive] : lowerDeclaration)(compiler, node);
    }
  }
}

export function lowerStatements(compiler: Compiler, nodes: readonly Syntax[]): Member[] {
  return nodes.flatMap((node) => compiler.attempt(() => lowerStatement(compiler, node)) ?? []);
}
