/** Checks that every name in an expression can be reached from where it stands, and that none is declared twice. */
import { type Expr, subexpressions } from "../expression";
import type { Computed, Field, Framing, Member, Span, StructDef, Transform, Type } from "../model";
import { closest, misspelt } from "../suggest";
import type { Compiler } from "./compiler";
import { labelsOf } from "./enums";
import { armsOf, coreOf, flatMembers, type Place, Scopes } from "./scopes";

interface Use {
  readonly expr: Expr;
  readonly mayLookAhead?: boolean;
  /** The expression may name its own field. */
  readonly isAfter?: boolean;
  readonly it?: Type;
}

function framingUses({ length }: Framing, via?: Transform): Use[] {
  const size = length.kind === "size" ? length.bytes : length.kind === "chars" ? length.count : undefined;
  const key = via?.kind === "xor" ? via.key : via?.kind === "rotate" ? via.bits : undefined;
  return [size, key].flatMap((expr) => (expr ? { expr } : []));
}

function typeUses(type: Type): Use[] {
  switch (type.kind) {
    case "digits":
      return [{ expr: type.size }];
    case "text":
      return framingUses(type.framing);
    case "bytes":
      return framingUses(type.framing, type.via);
    case "region":
      return [...framingUses(type.framing, type.via), ...typeUses(type.inner)];
    case "struct":
      return type.args.map((expr) => ({ expr }));
    case "array": {
      const { repeat, element } = type;
      const inner = typeUses(element);
      if (repeat.kind === "count") return [{ expr: repeat.count }, ...inner];
      return "test" in repeat ? [{ expr: repeat.test, it: element, isAfter: true }, ...inner] : inner;
    }
    default:
      return [];
  }
}

function usesOf(member: Member): Use[] {
  switch (member.kind) {
    case "field":
      return [
        ...typeUses(member.type),
        ...(member.at ? [{ expr: member.at.offset }] : []),
        ...(member.valid ? [{ expr: member.valid.expr, it: coreOf(member.type), isAfter: true }] : []),
        ...[member.equals, member.derived].flatMap((each) => (each ? { expr: each.expr, mayLookAhead: true } : [])),
      ];
    case "computed":
    case "endian":
      return [{ expr: member.value }];
    case "if":
      return [{ expr: member.test }];
    case "switch":
      return [member.on, ...member.cases.flatMap(({ values }) => values)].map((expr) => ({ expr }));
    case "align":
    case "skip":
      return [{ expr: member.amount }];
    case "bitOrder":
      return [];
  }
}

class NameCheck {
  private readonly scopes: Scopes;

  constructor(
    private readonly compiler: Compiler,
    private readonly root: StructDef,
    defs: readonly StructDef[],
  ) {
    this.scopes = new Scopes(defs);
  }

  struct(def: StructDef): void {
    for (const [order, member] of flatMembers(def.members).entries()) {
      for (const use of usesOf(member)) this.use(use, { def, before: order + (use.isAfter ? 1 : 0) });
    }
    if (def.summary) this.use({ expr: def.summary, mayLookAhead: true }, { def, before: Infinity });
    this.repeats(def.members, [new Set(def.parameters)]);
  }

  use(use: Use, place: Place): void {
    for (const expr of subexpressions(use.expr)) {
      if (expr.kind === "peek") for (const inner of typeUses(expr.type)) this.use(inner, place);
      const span = this.compiler.spans.get(expr);
      if (!span) continue;
      this.compiler.attempt(() => {
        if (expr.kind === "name") this.name(expr.name, span, place, use.mayLookAhead ?? false);
        if (expr.kind === "member") this.member(expr.name, span, this.scopes.typesOf(expr.of, place, use.it));
      });
    }
  }

  private name(name: string, span: Span, place: Place, mayLookAhead: boolean): void {
    if (this.scopes.lookUp(name, place, mayLookAhead).length > 0) return;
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

  private member(name: string, span: Span, owners: readonly Type[] | undefined): void {
    if (!owners) return;
    const defs = owners.flatMap((type) => (type.kind === "struct" ? type.def : []));
    if (defs.some((def) => this.scopes.namesIn(def).has(name))) return;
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
  const defs = [root, ...[...compiler.structs].flatMap(([node, def]) => (node.parent || def.isRoot ? def : []))];
  const check = new NameCheck(compiler, root, defs);
  for (const def of defs) check.struct(def);
  for (const match of compiler.matches) {
    if (match.kind === "expression") check.use({ expr: match.test, mayLookAhead: true }, { def: root, before: 0 });
  }
}
