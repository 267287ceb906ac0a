/** Checks on the finished model: every name can be reached from where it stands, none is declared twice, and every struct can end. */
import { fixedCount } from "../constant";
import { type Expr, operandsOf } from "../expression";
import { fail, misspelt } from "../failure";
import type { Computed, Field, Member, Span, StructDef, Type } from "../model";
import { closest } from "../names";
import { MAX_NESTING } from "../source";
import {
  armsOf,
  flatMembers,
  innerTypes,
  inOrder,
  isOnDemand,
  type Role,
  typesIn,
  typeUses,
  type Use,
  usesOf,
} from "../walk";
import type { Compiler } from "./compiler";
import { labelsOf } from "./enums";
import { conditionIndex } from "./expressions";
import { append } from "./module";

/** A point in a struct, as the number of its declarations that come before. */
interface Place {
  readonly def: StructDef;
  readonly before: number;
}

interface Declared {
  /** Absent for a parameter. */
  readonly member?: Field | Computed;
  readonly span?: Span;
  readonly order: number;
}

/** What a value of a type may be: the type without its regions, or each that it chooses from. */
function alternatives(type: Type): Type[] {
  return type.kind === "region" || type.kind === "choice" ? innerTypes(type).flatMap(alternatives) : [type];
}

class Scopes {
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

/** The roles in which an expression may name a later field. */
const LOOKING_AHEAD: readonly Role[] = [
  "equals",
  "derived",
  "update",
  "guard",
  "placing",
  "attribute",
  "summary",
  "match",
];

class NameCheck {
  private readonly scopes: Scopes;

  constructor(
    private readonly compiler: Compiler,
    private readonly root: StructDef,
    defs: readonly StructDef[],
  ) {
    this.scopes = new Scopes(defs, (steps) => compiler.spend({ from: 0, to: 0 }, steps));
  }

  struct(def: StructDef): void {
    for (const [order, member] of flatMembers(def.members).entries()) {
      // An expression that has an `it` may name its own field.
      for (const use of usesOf(member)) this.use(use, { def, before: order + (use.it ? 1 : 0) });
    }
    if (def.summary) this.use({ role: "summary", expr: def.summary }, { def, before: Infinity });
    this.repeats([...def.members.filter(isOnDemand), ...inOrder(def)], [new Set(def.parameters)]);
  }

  use(use: Use, place: Place): void {
    const { expr } = use;
    if (expr.kind === "peek") for (const inner of typeUses(expr.type)) this.use(inner, place);
    for (const [index, operand] of operandsOf(expr).entries()) {
      const isCondition = expr.kind === "call" && conditionIndex(expr.name) === index;
      this.use(
        { ...use, expr: operand, ...(isCondition && { it: this.elementOf(expr.args[0], place, use.it) }) },
        place,
      );
    }
    const span = this.compiler.spans.get(expr);
    if (span && expr.kind === "name") {
      const declared = this.scopes.lookUp(expr.name, place, LOOKING_AHEAD.includes(use.role));
      this.refer(span, declared);
      // In an attribute, a name that is nowhere declared is a bare word.
      if (declared.length === 0 && use.role !== "attribute")
        this.compiler.attempt(() => this.unknownName(expr.name, span, place));
    } else if (span && expr.kind === "member") {
      const owners = this.ownersOf(expr.of, place, use.it);
      const defs = owners?.flatMap((type) => (type.kind === "struct" ? type.def : [])) ?? [];
      const declared = defs.flatMap((def) => this.scopes.namesIn(def).get(expr.name) ?? []);
      this.refer(span, declared);
      if (owners && declared.length === 0) this.compiler.attempt(() => this.unknownMember(expr.name, span, owners));
    }
  }

  private refer(use: Span, declared: readonly Declared[]): void {
    this.compiler.refer(
      use,
      declared.flatMap(({ span }) => span ?? []),
    );
  }

  private elementOf(array: Expr | undefined, place: Place, it: Type | undefined): Type | undefined {
    const [type, other] = (array && this.scopes.typesOf(array, place, it)) ?? [];
    return type?.kind === "array" && !other ? type.element : undefined;
  }

  private ownersOf(expr: Expr, place: Place, it: Type | undefined): Type[] | undefined {
    if (expr.kind !== "context" || (expr.name !== "root" && expr.name !== "parent")) {
      return this.scopes.typesOf(expr, place, it);
    }
    const around = [...this.scopes.outward(place)].map(({ def }) => def);
    if (!around.includes(this.root) || (expr.name === "parent" && this.scopes.adopted.has(place.def))) return undefined;
    const defs =
      expr.name === "root" ? around.filter((def) => def === this.root || this.scopes.roots.has(def)) : around.slice(1);
    return defs.length > 0 ? defs.map((def) => ({ kind: "struct", def, args: [] })) : undefined;
  }

  private unknownName(name: string, span: Span, place: Place): void {
    if (this.scopes.lookUp(name, place, true).length > 0) {
      const message = `${name} has not been read yet at this point: only =, == and match may name a later field`;
      return this.compiler.report({ severity: "error", span, message });
    }
    const around = [...this.scopes.outward(place)];
    const { declarations, enums } = this.compiler.moduleOf(span);
    // A struct that nothing uses yet may count on a field of whatever will contain it.
    if (declarations.has(name) && !around.some(({ def }) => def === this.root)) return;
    const known = [
      ...around.flatMap(({ def }) => [...this.scopes.namesIn(def).keys()]),
      ...enums.flatMap((each) => [...labelsOf(each)]),
    ];
    this.compiler.report(misspelt(span, `unknown name ${name}`, this.pathTo(name, around) ?? closest(name, known)));
  }

  /** `header.count`, for a `count` that lies one struct down. */
  private pathTo(name: string, around: readonly Place[]): string | undefined {
    for (const { def, before } of around) {
      for (const member of flatMembers(def.members).slice(0, before)) {
        if (member.kind !== "field" || member.type.kind !== "struct") continue;
        if (this.scopes.namesIn(member.type.def).has(name)) return `${member.name}.${name}`;
      }
    }
    return undefined;
  }

  private unknownMember(name: string, span: Span, owners: readonly Type[]): void {
    const defs = owners.flatMap((type) => (type.kind === "struct" ? type.def : []));
    const guess = closest(
      name,
      defs.flatMap((def) => [...this.scopes.namesIn(def).keys()]),
    );
    const advice =
      owners[0]?.kind === "array" ? "an array has none: index it, or use countof" : "only a struct has any";
    const message = defs[0] ? `${defs[0].name} has no field ${name}` : `there is no field ${name} here: ${advice}`;
    this.compiler.report(misspelt(span, message, guess));
  }

  /** A name may come again only in another branch. `certain` holds the names that are sure to be there already. */
  private repeats(members: readonly Member[], certain: readonly Set<string>[]): void {
    for (const member of members) {
      for (const arm of armsOf(member)) this.repeats(arm, [...certain, new Set()]);
      if (member.kind === "field" && member.anonymous && member.type.kind === "struct") {
        this.repeats(member.type.def.members, certain);
      } else if (member.kind === "field" || member.kind === "computed") this.declare(member, certain);
    }
  }

  private declare({ name, span }: Field | Computed, certain: readonly Set<string>[]): void {
    if (span && certain.some((names) => names.has(name))) {
      this.compiler.report({ severity: "error", span, message: `${name} is already declared in this struct` });
    }
    certain.at(-1)?.add(name);
  }
}

export function checkNames(compiler: Compiler, root: StructDef): void {
  const defs = [
    root,
    ...[...compiler.structs].flatMap(([node, def]) => (node.parent || node.file !== undefined ? def : [])),
  ];
  const check = new NameCheck(compiler, root, defs);
  for (const def of defs) check.struct(def);
  for (const match of compiler.matches) {
    if (match.kind === "expression") check.use({ role: "match", expr: match.test }, { def: root, before: 0 });
  }
}

/** The struct that is read whenever a field of this type is. */
function certainStruct(type: Type): StructDef | undefined {
  if (type.kind === "struct") return type.def;
  if (type.kind === "region") return certainStruct(type.inner);
  return type.kind === "array" && type.repeat.kind === "count" && fixedCount(type.repeat.count)
    ? certainStruct(type.element)
    : undefined;
}

export function checkNesting(defs: Iterable<StructDef>): void {
  const depths = new Map<StructDef, number>();
  const open = new Set<StructDef>();

  function depthOfField({ type, at, name, span = { from: 0, to: 0 } }: Field): number {
    const def = at ? undefined : certainStruct(type);
    if (!def) return 0;
    if (open.has(def))
      fail(span, `${def.name} contains itself without end: put ${name} under an if, or give it an offset`);
    const depth = open.size > MAX_NESTING ? Infinity : depthOf(def);
    return depth > MAX_NESTING ? fail(span, `structs are nested more than ${MAX_NESTING} levels deep here`) : depth;
  }

  function depthOf(def: StructDef): number {
    const known = depths.get(def);
    if (known !== undefined) return known;
    open.add(def);
    const depth =
      1 + def.members.reduce((most, each) => Math.max(most, each.kind === "field" ? depthOfField(each) : 0), 0);
    open.delete(def);
    depths.set(def, depth);
    return depth;
  }

  for (const def of defs) depthOf(def);
}
