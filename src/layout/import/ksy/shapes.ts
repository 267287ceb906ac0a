/** As much of an expression's type as it takes to tell a field from a method, and to catch a misspelt name. */
import type { Attribute, Declarations, KsyType } from "./declarations";
import type { KsyNode } from "./node";
import { Parser, type TypeName } from "./syntax";

export type Shape =
  /** One of these types; with none listed, any. */
  | { readonly kind: "struct"; readonly types: readonly KsyType[] }
  | { readonly kind: "array"; readonly element: Shape }
  | { readonly kind: "stream" | "value" | "unknown" };

export const VALUE: Shape = { kind: "value" };
export const UNKNOWN: Shape = { kind: "unknown" };

export const PRIMITIVE = /^(?:[us][1248]|f[48]|b\d+)(?:le|be)?$|^strz?$/;

export function commonShape(shapes: readonly Shape[]): Shape {
  const [first = UNKNOWN] = shapes;
  if (shapes.some(({ kind }) => kind === "struct")) {
    return {
      kind: "struct",
      types: [...new Set(shapes.flatMap((shape) => (shape.kind === "struct" ? shape.types : [])))],
    };
  }
  return shapes.every(({ kind }) => kind === first.kind) ? first : UNKNOWN;
}

/** The names of the types that an attribute may have: one, or one for each case. */
function typeNamesOf({ node }: Attribute): TypeName[] {
  const type = node.get("type");
  const names = type?.isMap
    ? [...(type.get("cases")?.entries.values() ?? [])].map(({ value }) => value)
    : type
      ? [type]
      : [];
  return names.map((name) => new Parser(name).call().name);
}

export class Shapes {
  private readonly attributes = new Map<Attribute, Shape>();
  private readonly parents = new Map<KsyType, Shape>();
  private users: Map<KsyType, Attribute[]> | undefined;

  constructor(
    private readonly declarations: Declarations,
    private readonly infer: (node: KsyNode, owner: KsyType) => Shape,
  ) {}

  named({ path, isArray }: TypeName, from: KsyType): Shape {
    const name = path.join("::");
    const type = PRIMITIVE.test(name) ? undefined : this.declarations.findType(path, from);
    let shape: Shape = PRIMITIVE.test(name) || name === "bytes" || name === "bool" ? VALUE : UNKNOWN;
    if (type || name === "struct") shape = { kind: "struct", types: type ? [type] : [] };
    else if (name === "io") shape = { kind: "stream" };
    return isArray ? { kind: "array", element: shape } : shape;
  }

  /** The shape of one element, if the attribute repeats. */
  element(attribute: Attribute): Shape {
    const names = typeNamesOf(attribute);
    return names.length ? commonShape(names.map((name) => this.named(name, attribute.owner))) : VALUE;
  }

  of(attribute: Attribute): Shape {
    return remember(this.attributes, attribute, () => {
      const value = attribute.node.get("value");
      if (value) return this.infer(value, attribute.owner);
      return attribute.node.get("repeat")
        ? { kind: "array", element: this.element(attribute) }
        : this.element(attribute);
    });
  }

  parentOf(type: KsyType): Shape {
    return remember(this.parents, type, () => {
      const parents = (this.usersByType().get(type) ?? []).flatMap(({ node, owner }): Shape[] => {
        const parent = node.get("parent");
        return !parent
          ? [{ kind: "struct", types: [owner] }]
          : parent.text === "false"
            ? []
            : [this.infer(parent, owner)];
      });
      return commonShape([{ kind: "struct", types: [] }, ...parents]);
    });
  }

  private usersByType(): Map<KsyType, Attribute[]> {
    if (this.users) return this.users;
    const users = (this.users = new Map<KsyType, Attribute[]>());
    for (const attribute of this.declarations.all.flatMap(({ attributes }) => [...attributes.values()])) {
      for (const { path } of attribute.role === "parameter" ? [] : typeNamesOf(attribute)) {
        const type = this.declarations.findType(path, attribute.owner);
        if (type) users.set(type, [...(users.get(type) ?? []), attribute]);
      }
    }
    return users;
  }
}

/** What depends on itself is unknown to itself. */
function remember<Key>(known: Map<Key, Shape>, key: Key, find: () => Shape): Shape {
  if (!known.has(key)) known.set(key, UNKNOWN).set(key, find());
  return known.get(key) ?? UNKNOWN;
}
