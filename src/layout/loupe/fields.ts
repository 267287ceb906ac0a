import type { Field, IntType, Member, Type } from "../model";
import { fixedCount } from "../size";
import { cScalar } from "../abi/scalars";
import { DEFAULT_ABI } from "../abi/abis";
import { isOnDemand } from "../walk";
import { abiIn } from "./abi";
import { attributeNodes, clausesOf, editingClauses, lowerAttribute, onDemandOf, placingClauses } from "./clauses";
import type { Compiler } from "./compiler";
import { enumType } from "./enums";
import { lowerWritten } from "./expressions";
import { fail, spanOf } from "./failure";
import { integer } from "./literals";
import { findType } from "./module";
import { primitiveType } from "./primitives";
import { structOf } from "./structs";
import { child, childrenNamed, clauseNamed, ownerOf, part, type Syntax, typeOf } from "./syntax";
import { baseType, shapedType } from "./types";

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

export function lowerDeclaration(compiler: Compiler, declaration: Syntax): Member[] {
  const written = typeOf(declaration) ?? fail(declaration, "this has no type");
  const declarators = childrenNamed(declaration, "Declarator");
  if (declarators.length === 0) return lowerNameless(compiler, written);
  return declarators.map((declarator) => lowerDeclarator(compiler, written, declarator));
}

export function lowerLet(compiler: Compiler, declaration: Syntax): Member[] {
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
