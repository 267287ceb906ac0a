/** Checks that every name in an expression can be reached from where it stands, and that none is declared twice. */
import { type Expr, operandsOf } from "../expression";
import type { Computed, Field, Member, Span, StructDef, Type } from "../model";
import { closest, misspelt } from "../suggest";
import { armsOf, flatMembers, inOrder, isOnDemand, type Role, typeUses, type Use, usesOf } from "../walk";
import type { Compiler } from "./compiler";
import { labelsOf } from "./enums";
import { conditionIndex } from "./references";
import { type Declared, type Place, Scopes } from "./scopes";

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
