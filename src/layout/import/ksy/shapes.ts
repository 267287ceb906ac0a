/** An expression's type, as far as it is known before a file is read. An enum counts as an integer. */
import type { Attribute, Declarations, KsyType } from "./declarations";
import type { KsyNode } from "./node";
import { Parser, type TypeName } from "./syntax";

export type Shape =
  /** One of these types; with none listed, any. */
  | { readonly kind: "struct"; readonly types: readonly KsyType[] }
  | { readonly kind: "array"; readonly element: Shape }
  | { readonly kind: "integer" | "float" | "boolean" | "text" | "bytes" | "stream" | "unknown" };

export const INTEGER: Shape = { kind: "integer" };
export const FLOAT: Shape = { kind: "float" };
export const BOOLEAN: Shape = { kind: "boolean" };
export const TEXT: Shape = { kind: "text" };
export const BYTES: Shape = { kind: "bytes" };
export const STREAM: Shape = { kind: "stream" };
export const UNKNOWN: Shape = { kind: "unknown" };

export const PRIMITIVE = /^(?:[us][1248]|f[48]|b\d+)(?:le|be)?$|^strz?$/;

/** The types that only a parameter or a cast can name. */
const PURE = new Map<string, Shape>([
  ["bytes", BYTES],
  ["bool", BOOLEAN],
  ["io", STREAM],
  ["struct", { kind: "struct", types: [] }],
]);

function primitiveShape(name: string): Shape {
  return name.startsWith("str") ? TEXT : name.startsWith("f") ? FLOAT : /^b1\D*$/.test(name) ? BOOLEAN : INTEGER;
}

export function elementOf(shape: Shape): Shape {
  return shape.kind === "array" ? shape.element : shape.kind === "bytes" ? INTEGER : UNKNOWN;
}

export function commonShape(shapes: readonly Shape[]): Shape {
  const [first = UNKNOWN] = shapes;
  if (shapes.some(({ kind }) => kind === "struct")) {
    return {
      kind: "struct",
      types: [...new Set(shapes.flatMap((shape) => (shape.kind === "struct" ? shape.types : [])))],
    };
  }
  if (shapes.every(({ kind }) => kind === first.kind))
    return first.kind === "array" ? { kind: "array", element: commonShape(shapes.map(elementOf)) } : first;
  return shapes.every(({ kind }) => kind === "integer" || kind === "float") ? FLOAT : UNKNOWN;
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
    const builtIn = PRIMITIVE.test(name) ? primitiveShape(name) : (PURE.get(name) ?? UNKNOWN);
    const shape: Shape = type ? { kind: "struct", types: [type] } : builtIn;
    return isArray ? { kind: "array", element: shape } : shape;
  }

  /** The shape of one element, if the attribute repeats. */
  element(attribute: Attribute): Shape {
    const names = typeNamesOf(attribute);
    if (names.length === 0 || attribute.node.get("contents")) return BYTES;
    if (attribute.node.get("enum")) return names[0]?.isArray ? { kind: "array", element: INTEGER } : INTEGER;
    return commonShape(names.map((name) => this.named(name, attribute.owner)));
  }

  of(attribute: Attribute): Shape {
    return remember(this.attributes, attribute, () => {
      const value = attribute.node.get("value");
      if (value) return attribute.node.get("enum") ? INTEGER : this.infer(value, attribute.owner);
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
        if (type && !users.get(type)?.push(attribute)) users.set(type, [attribute]);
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
