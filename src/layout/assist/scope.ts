/** The fields in scope at a point, worked out from syntax alone, so that unfinished text will do. */
import { declaringOwner, findType, type Module } from "../loupe/module";
import { binderOfIt } from "../loupe/expressions";
import { child, clauseNamed, descendants, enclosing, ownerOf, part, type Syntax, typeOf } from "../loupe/syntax";

/** The structs with a body that a field's type, or a typedef, may come down to. */
function structsOfField(module: Module, declarator: Syntax | undefined): Syntax[] {
  const reached = new Set(declarator && [declarator]);
  const isStruct = (node: Syntax) => child(node, "Block") ?? node.name === "Layout";
  for (const node of reached) {
    if (isStruct(node)) continue;
    const holders = node.name === "Declarator" ? [node.parent] : child(node, "Cases")?.children;
    const types = holders?.map((each) => each && typeOf(each)) ?? [
      findType(module, child(node, "TypeName")?.text ?? ""),
    ];
    for (const type of types) if (type) reached.add(type);
  }
  return [...reached].filter(isStruct);
}

/** The owner whose members a struct's fields count as: itself, unless it is anonymous. */
function namingOwner(owner: Syntax): Syntax {
  const isAnonymous =
    owner.parent?.name === "Declaration" && !child(owner, "TypeName") && !child(owner.parent, "Declarator");
  return isAnonymous ? namingOwner(ownerOf(owner)) : owner;
}

export function nameOf(declaration: Syntax): string {
  return (child(declaration, "FieldName") ?? declaration).text;
}

/** The declarators and parameters of a struct, or of the top level. */
export function fieldsOf(module: Module, owner: Syntax): Syntax[] {
  const all = [...module.reach].flatMap(({ declarations }) => [...declarations.values()].flat());
  return all.filter((each) => namingOwner(declaringOwner(each)) === namingOwner(owner));
}

/** The structs that hold a struct, the nearest first, and at last the top level. */
function containersOf(module: Module, owner: Syntax): Syntax[] {
  const fields = descendants(module.syntax).filter(
    (node) => node.name === "Declarator" && node.parent?.name === "Declaration",
  );
  const uses = fields.map((field) => [structsOfField(module, field), ownerOf(field)] as const);
  const reached = new Set([owner]);
  for (const inner of reached) for (const [used, outer] of uses) if (used.includes(inner)) reached.add(outer);
  return [...reached.add(module.syntax)].slice(1);
}

export function fieldsInScope(module: Module, word: Syntax): Syntax[] {
  const owner = ownerOf(word);
  const statement = enclosing(word, "Declaration");
  const isLet = statement && typeOf(statement)?.text === "let";
  const mayLookAhead = !isLet && ["Equals", "Derived", "Attributes"].some((name) => enclosing(word, name));
  const isOnDemand = (field: Syntax | undefined) => field && clauseNamed(field, "on_demand");
  const seesAll = mayLookAhead || isOnDemand(enclosing(word, "Declarator"));
  const own = fieldsOf(module, owner).filter((field) => seesAll || field.to <= word.from || isOnDemand(field));
  return [...own, ...containersOf(module, owner).flatMap((container) => fieldsOf(module, container))];
}

/** The structs that an expression may be. An array counts as its elements. */
export function structsOf(module: Module, expression: Syntax): Syntax[] {
  const ofFields = (fields: readonly Syntax[], name: string): Syntax[] =>
    fields.filter((field) => nameOf(field) === name).flatMap((field) => structsOfField(module, field));
  const owner = ownerOf(expression);
  switch (expression.name) {
    case "Context":
      if (expression.text === "$parent") return containersOf(module, owner).slice(0, 1);
      return expression.text === "$root" ? [module.syntax] : expression.text === "$self" ? [owner] : [];
    case "Variable": {
      const binder = expression.text === "it" ? binderOfIt(expression) : undefined;
      if (binder?.name === "Call") return structsOf(module, part(part(binder, 1), 0));
      if (binder) return structsOfField(module, binder.parent);
      return ofFields(fieldsInScope(module, expression), expression.text);
    }
    case "Member": {
      const fields = structsOf(module, part(expression, 0)).flatMap((struct) => fieldsOf(module, struct));
      return ofFields(fields, child(expression, "MemberName")?.text ?? "");
    }
    case "Index":
    case "Parenthesized":
      return structsOf(module, part(expression, 0));
    default:
      return [];
  }
}
