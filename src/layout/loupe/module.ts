/** One layout file, with an index of what it defines and the files that it imports. */
import { fail } from "../failure";
import { MAX_IMPORTS } from "../source";
import { child, childrenNamed, descendants, ownerOf, parse, quotedText, type Syntax, typeOf } from "./syntax";
import { DIRECTIVES, isIn } from "./vocabulary";

export interface Module {
  readonly syntax: Syntax;
  /** A `StructType` or `EnumType` with its body, or the `Declarator` of a typedef. An import's name gives its `Layout`. */
  readonly types: Map<string, Syntax>;
  readonly enums: Syntax[];
  /** The enums that have each label. */
  readonly labels: Map<string, Syntax[]>;
  /** The names that each struct, and the top level, declares. */
  readonly owned: Map<Syntax, Set<string>>;
  /** The `Declarator` of each top-level `let`. */
  readonly lets: Map<string, Syntax>;
  /** Every field, computed value and parameter in the file, by name. */
  readonly declarations: Map<string, Syntax[]>;
  /** Itself, and then all that it imports, directly or not. */
  readonly reach: Set<Module>;
}

/** The directive that a statement is. A user's type of that name wins wherever a field of it could be meant. */
export function directiveOf(statement: Syntax, module?: Module): keyof typeof DIRECTIVES | undefined {
  const word = child(statement.name === "Declaration" ? (typeOf(statement) ?? statement) : statement, "Directive");
  if (!word || !isIn(DIRECTIVES, word.text)) return undefined;
  const declarator = child(statement, "Declarator");
  const isOrder = word.text === "endian" && /^(little|big)$/.test(declarator?.text ?? "");
  return declarator && !isOrder && module?.types.has(word.text) ? undefined : word.text;
}

export function findType(module: Module, name: string): Syntax | undefined {
  for (const each of module.reach) if (each.types.has(name)) return each.types.get(name);
  return undefined;
}

function defineType({ types }: Module, name: Syntax | undefined, definition: Syntax): void {
  if (!name) return;
  if (types.has(name.text)) fail(name, `the type ${name.text} is already defined`);
  types.set(name.text, definition);
}

function indexTypes(module: Module, node: Syntax): void {
  if (node.name === "StructType" && child(node, "Block")) defineType(module, child(node, "TypeName"), node);
  if (node.name === "EnumType" && child(node, "EnumBody")) {
    defineType(module, child(node, "TypeName"), node);
    module.enums.push(node);
    for (const member of child(node, "EnumBody")?.children ?? [])
      append(module.labels, child(member, "Label")?.text ?? "", node);
  }
  if (node.name !== "Typedef") return;
  const tag = child(typeOf(node) ?? node, "TypeName")?.text;
  for (const declarator of childrenNamed(node, "Declarator")) {
    // `typedef struct Point { ... } Point;` adds no name.
    if (declarator.text !== tag) defineType(module, child(declarator, "FieldName"), declarator);
  }
}

function indexDeclarations(module: Module, node: Syntax): void {
  const declare = (name: string, declaration: Syntax): void => {
    const owner = declaringOwner(declaration);
    append(module.declarations, name, declaration);
    module.owned.set(owner, (module.owned.get(owner) ?? new Set<string>()).add(name));
  };
  if (node.name === "StructType" && child(node, "Block")) {
    for (const parameter of child(node, "Arguments")?.children ?? []) declare(parameter.text, parameter);
  }
  if (node.name !== "Declaration") return;
  const directive = directiveOf(node, module);
  if (directive && directive !== "let") return;
  for (const declarator of childrenNamed(node, "Declarator")) {
    const name = child(declarator, "FieldName")?.text;
    if (name === undefined) continue;
    declare(name, declarator);
    if (directive && node.parent === module.syntax) module.lets.set(name, declarator);
  }
}

export function indexModule(syntax: Syntax): Module {
  const module: Module = {
    syntax,
    types: new Map(),
    enums: [],
    labels: new Map(),
    owned: new Map(),
    lets: new Map(),
    declarations: new Map(),
    reach: new Set(),
  };
  module.reach.add(module);
  const nodes = descendants(syntax);
  for (const node of nodes) indexTypes(module, node);
  for (const node of nodes) indexDeclarations(module, node);
  return module;
}

/** The struct, or the layout, that a field or parameter belongs to. */
export function declaringOwner(declaration: Syntax): Syntax {
  return (declaration.name === "Declarator" ? undefined : declaration.parent?.parent) ?? ownerOf(declaration);
}

/** An import as a type: `"shapes/mesh.loupe"` gives `mesh`. */
export function importedTypeName(file: string): string {
  return file.replace(/^.*[/\\]/, "").replace(/\.loupe$/i, "");
}

/** Parses a layout and all that it imports. The main text is under the key `undefined`. */
export async function loadModules(
  text: string,
  importText: (name: string, at: Syntax) => Promise<string | undefined>,
): Promise<Map<string | undefined, Module>> {
  const modules = new Map<string | undefined, Module>([[undefined, indexModule(parse(text))]]);
  for (const module of modules.values()) {
    for (const statement of module.syntax.children) {
      if (directiveOf(statement, module) !== "import") continue;
      const quoted = child(statement, "String");
      const target = quoted ?? child(statement, "Declarator") ?? fail(statement, "write import name;");
      const name = quoted ? quotedText(quoted) : target.text;
      if (!modules.has(name)) {
        if (modules.size > MAX_IMPORTS) fail(target, `a layout may import ${MAX_IMPORTS} files`);
        const imported = await importText(name, target);
        if (imported !== undefined) modules.set(name, indexModule(parse(imported, name)));
      }
      const imported = modules.get(name);
      if (!imported) continue;
      module.reach.add(imported);
      if (!module.types.has(importedTypeName(name))) module.types.set(importedTypeName(name), imported.syntax);
    }
  }
  for (const { reach } of modules.values()) {
    for (const near of reach) for (const far of near.reach) reach.add(far);
  }
  return modules;
}

/** Adds an item to the list that a map keeps under a key. */
export function append<Key, Item>(map: Map<Key, Item[]>, key: Key, item: Item): void {
  const items = map.get(key);
  if (items) items.push(item);
  else map.set(key, [item]);
}
