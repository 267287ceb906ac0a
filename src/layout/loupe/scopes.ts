/** Which names an expression can reach, worked out on the finished model. */
import type { Expr } from "../expression";
import type { Computed, Field, Span, StructDef, Type } from "../model";
import { flatMembers, innerTypes, typesIn } from "../walk";
import { append } from "./multimap";

/** A point in a struct, as the number of its declarations that come before. */
export interface Place {
  readonly def: StructDef;
  readonly before: number;
}

export interface Declared {
  /** Absent for a parameter. */
  readonly member?: Field | Computed;
  readonly span?: Span;
  readonly order: number;
}

/** What a value of a type may be: the type without its regions, or each that it chooses from. */
function alternatives(type: Type): Type[] {
  return type.kind === "region" || type.kind === "choice" ? innerTypes(type).flatMap(alternatives) : [type];
}

export class Scopes {
  /** The structs that are the `$root` of what is inside them, and those that are given a `$parent`, at some use. */
  readonly roots = new Set<StructDef>();
  readonly adopted = new Set<StructDef>();
  private readonly declarations = new Map<StructDef, Map<string, Declared[]>>();
  /** For each struct, the last place in each other struct that holds one. */
  private readonly containers = new Map<StructDef, Map<StructDef, number>>();

  /** `spend` is told how many places and declarations are looked at. */
  constructor(
    defs: readonly StructDef[],
    private readonly spend: (steps: number) => void,
  ) {
    for (const def of defs) {
      for (const [order, member] of flatMembers(def.members).entries()) {
        if (member.kind !== "field") continue;
        // Elements may name the array that is being read, to reach those before them.
        const before = alternatives(member.type).some(({ kind }) => kind === "array") ? order + 1 : order;
        for (const type of typesIn(member.type).filter((each) => each.kind === "struct")) {
          const places = this.containers.get(type.def) ?? new Map<StructDef, number>();
          this.containers.set(type.def, places.set(def, before));
          if (type.root === "self") this.roots.add(type.def);
          if (type.parent && type.parent !== "none") this.adopted.add(type.def);
        }
      }
    }
  }

  /** The names of a struct, with those of its anonymous members. */
  namesIn(def: StructDef): ReadonlyMap<string, readonly Declared[]> {
    const known = this.declarations.get(def);
    if (known) return known;
    const names = new Map<string, Declared[]>(def.parameters.map((name) => [name, [{ order: -1 }]]));
    this.declarations.set(def, names);
    for (const [order, member] of flatMembers(def.members).entries()) {
      if (member.kind === "field" && member.anonymous && member.type.kind === "struct") {
        for (const [name, inner] of this.namesIn(member.type.def)) {
          for (const each of inner) append(names, name, { ...each, order });
        }
      } else if (member.kind === "field" || member.kind === "computed")
        append(names, member.name, { member, span: member.span, order: member.onDemand ? -1 : order });
    }
    return names;
  }

  /** A place, and then the places in every struct that may contain it. */
  *outward(start: Place): Generator<Place> {
    yield start;
    const reached = new Set([start.def]);
    for (const inner of reached) {
      for (const [def, before] of this.containers.get(inner) ?? []) {
        this.spend(1);
        reached.add(def);
        yield { def, before };
      }
    }
  }

  /** Every declaration that a name may mean. One in the struct itself hides those around it. */
  lookUp(name: string, start: Place, mayLookAhead: boolean): Declared[] {
    const found: Declared[] = [];
    for (const place of this.outward(start)) {
      const declared = this.namesIn(place.def).get(name) ?? [];
      this.spend(declared.length);
      for (const each of declared) if (mayLookAhead || each.order < place.before) found.push(each);
      if (place === start && found.length > 0) break;
    }
    return found;
  }

  /** The types that an expression may have, where all of them can be told. */
  typesOf(expr: Expr, place: Place, it: Type | undefined): Type[] | undefined {
    const typesOfAll = (declared: readonly Declared[]): Type[] | undefined => {
      this.spend(declared.length);
      const types = declared.flatMap(({ member }) => (member?.kind === "field" ? alternatives(member.type) : []));
      return types.length > 0 && declared.every(({ member }) => member?.kind === "field") ? types : undefined;
    };
    switch (expr.kind) {
      case "name": {
        const everywhere = [...this.outward(place)].flatMap(({ def }) => this.namesIn(def).get(expr.name) ?? []);
        return typesOfAll(everywhere);
      }
      case "context":
        if (expr.name === "self") return [{ kind: "struct", def: place.def, args: [] }];
        return expr.name === "it" && it ? alternatives(it) : undefined;
      case "index": {
        const arrays = this.typesOf(expr.of, place, it)?.flatMap((type) => (type.kind === "array" ? type : []));
        return arrays?.length ? arrays.flatMap(({ element }) => alternatives(element)) : undefined;
      }
      case "member": {
        const owners = this.typesOf(expr.of, place, it) ?? [];
        const members = owners.flatMap(
          (type) => (type.kind === "struct" && this.namesIn(type.def).get(expr.name)) || [],
        );
        return typesOfAll([...new Set(members)]);
      }
      case "integer":
      case "float":
      case "boolean":
      case "text":
      case "bytes":
      case "list":
      case "enum":
      case "unary":
      case "binary":
      case "conditional":
      case "call":
      case "peek":
        return undefined;
    }
  }
}
