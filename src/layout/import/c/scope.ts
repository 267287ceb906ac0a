/** Namespaces, classes and enums as the places where names are declared, and C++'s rules for finding one. */
import type { Constant } from "./constant";
import type { Declaration } from "./doubts";
import type { Template } from "./templates";
import type { CType, Tagged } from "./types";

export type Entity = { readonly declaration?: Declaration } & (
  | { readonly kind: "type"; readonly type: CType }
  /** A variable too, whose constant has a fault. */
  | { readonly kind: "value"; readonly constant: Constant }
  | { readonly kind: "namespace"; readonly scope: Scope }
  | { readonly kind: "template"; readonly template?: Template }
);

/** A value does not hide a type from `type`, and nothing but a tag hides one from `tag`. */
export type Wanted = "any" | "type" | "tag";

export class Scope {
  readonly names = new Map<string, Entity>();
  readonly tags = new Map<string, Tagged>();
  readonly bases: Scope[] = [];
  /** From `using namespace`, and the inline and unnamed namespaces inside this one. */
  readonly nominated = new Set<Scope>();

  /** `prefix` is the path to here, as in `outer::inner::`. */
  constructor(
    readonly outer?: Scope,
    readonly prefix = "",
    readonly isNamespace = true,
  ) {}

  get namespace(): Scope {
    return this.isNamespace || !this.outer ? this : this.outer.namespace;
  }

  own(name: string, wanted: Wanted): Entity | undefined {
    const entity = wanted === "tag" ? undefined : this.names.get(name);
    if (entity && (wanted === "any" || entity.kind !== "value")) return entity;
    const type = this.tags.get(name);
    return type && { kind: "type", type };
  }

  /** Finds `scope::name`. */
  member(name: string, wanted: Wanted): Entity | undefined {
    return firstIn(new Set([this]), (scope) => [...scope.bases, ...scope.nominated], name, wanted);
  }

  /** Finds a bare name. A nominated namespace counts as part of the nearest one that holds both it and this scope. */
  find(name: string, wanted: Wanted, waiting = new Set<Scope>()): Entity | undefined {
    const here = this.bases.length > 0 ? this.member(name, wanted) : this.own(name, wanted);
    if (here) return here;
    for (const scope of this.nominated) waiting.add(scope);
    for (const scope of waiting) {
      for (const further of scope.nominated) waiting.add(further);
      const entity = this.encloses(scope) ? scope.own(name, wanted) : undefined;
      if (entity) return entity;
    }
    return this.outer?.find(name, wanted, waiting);
  }

  private encloses(scope: Scope | undefined): boolean {
    return scope !== undefined && (scope === this || this.encloses(scope.outer));
  }
}

/** Searches breadth first, so that a class hides the names of its bases. */
function firstIn(scopes: Set<Scope>, next: (scope: Scope) => Scope[], name: string, wanted: Wanted) {
  for (const scope of scopes) {
    const entity = scope.own(name, wanted);
    if (entity) return entity;
    for (const further of next(scope)) scopes.add(further);
  }
  return undefined;
}
