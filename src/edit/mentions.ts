/** Which names the expressions in a type mention outside that type. It lets a repair pass over arrays unread. */
import { declaredIn, partsWithin } from "../decode/reach";
import { armsOf } from "../decode/program";
import { operandsOf, type Expr } from "../layout/expression";
import type { Field, Framing, Layout, Member, StructDef, Transform, Type } from "../layout/model";

/** Stands for a position or an index: it changes when something before it does. */
export const PLACE = "$place";
/** Stands for bytes that are named by their position. */
export const BYTES = "$bytes";
const ANYWHERE = "$root";

/** Either what decides sizes, offsets and choices, or what stored values follow from. */
export type Concern = "structure" | "derived";

/** `a.b[1].c` has the root `a`, and all three names. */
interface Mention {
  readonly root: string;
  readonly names: readonly string[];
  /** Set for `$parent.a`, which passes over the current struct. */
  readonly skipsOne?: boolean;
}

function mentionsIn(expr: Expr): Mention[] {
  const names: string[] = [];
  const inner: Mention[] = [];
  let base = expr;
  for (; base.kind === "member" || base.kind === "index"; base = base.of) {
    if (base.kind === "member") names.unshift(base.name);
    else inner.push(...mentionsIn(base.index));
  }
  const [first = ANYWHERE] = names;
  if (base.kind === "name") return [{ root: base.name, names: [base.name, ...names] }, ...inner];
  const anywhere = (...more: string[]) => [{ root: ANYWHERE, names: [...more, ...names] }, ...inner];
  if (base.kind === "context") {
    if (base.name === "self" || base.name === "it")
      return base.name === "it" ? inner : [{ root: first, names }, ...inner];
    if (base.name === "parent" && names.length > 0) return [{ root: first, names, skipsOne: true }, ...inner];
    return anywhere(base.name === "pos" || base.name === "index" ? PLACE : names.length ? ANYWHERE : BYTES);
  }
  const pseudo = base.kind !== "call" ? [] : base.name === "offsetof" ? [PLACE] : base.name === "range" ? [BYTES] : [];
  return [...anywhere(...pseudo), ...operandsOf(base).flatMap(mentionsIn)].filter(
    (mention) => mention.names.length > 0,
  );
}

function framingExpressions({ length }: Framing, via?: Transform): Expr[] {
  const own = length.kind === "size" ? [length.bytes] : length.kind === "chars" ? [length.count] : [];
  return via?.kind === "xor" ? [...own, via.key] : own;
}

/** The expressions that give a type its extent, down to but not inside its structs. */
export function extentExpressions(type: Type): Expr[] {
  switch (type.kind) {
    case "bytes":
    case "text":
      return framingExpressions(type.framing);
    case "region":
      return [...framingExpressions(type.framing, type.via), ...extentExpressions(type.inner)];
    case "array":
      return [...(type.repeat.kind === "count" ? [type.repeat.count] : []), ...extentExpressions(type.element)];
    default:
      return [];
  }
}

function structsIn(type: Type): Extract<Type, { kind: "struct" }>[] {
  if (type.kind === "choice")
    return [...type.cases.map((each) => each.type), type.otherwise].flatMap((each) => (each ? structsIn(each) : []));
  return type.kind === "struct"
    ? [type]
    : type.kind === "array"
      ? structsIn(type.element)
      : type.kind === "region"
        ? structsIn(type.inner)
        : [];
}

export function ownExpressions(member: Member, concern: Concern): Expr[] {
  if (member.kind === "computed") return [member.value];
  if (member.kind === "field" && concern === "derived") return member.derived ? [member.derived.expr] : [];
  if (member.kind === "field") return [...extentExpressions(member.type), ...(member.at ? [member.at.offset] : [])];
  if (concern === "derived") return [];
  if (member.kind === "if" || member.kind === "switch") return [member.kind === "if" ? member.test : member.on];
  return member.kind === "skip" || member.kind === "align" ? [member.amount] : [];
}

function allMembers(members: readonly Member[]): Member[] {
  return members.flatMap((member) => [
    member,
    ...(member.kind === "if" || member.kind === "switch" ? allMembers(armsOf(member).flat()) : []),
  ]);
}

function membersOf(def: StructDef): Member[] {
  return allMembers([...def.members, ...(def.instances ?? []).map(({ member }) => member)]);
}

export function mentionsAny(exprs: readonly Expr[], names: ReadonlySet<string>): boolean {
  return exprs.some((expr) => mentionsIn(expr).some((mention) => mention.names.some((name) => names.has(name))));
}

export class Mentions {
  private static readonly known = new WeakMap<Layout, Partial<Record<Concern, Mentions>>>();
  private readonly escaping = new Map<StructDef, Map<string, Mention>>();
  /** Computed values and parameters, with what each is made of. */
  private readonly aliases: { name: string; expr: Expr }[] = [];

  static of(layout: Layout, concern: Concern): Mentions {
    const both = Mentions.known.get(layout) ?? {};
    Mentions.known.set(layout, both);
    return (both[concern] ??= new Mentions(layout, concern));
  }

  private constructor(
    layout: Layout,
    private readonly concern: Concern,
  ) {
    for (const part of partsWithin({ kind: "struct", def: layout.root, args: [] })) {
      if (part.kind === "computed") this.aliases.push({ name: part.name, expr: part.value });
      if (part.kind !== "struct") continue;
      this.escaping.set(part.def, new Map());
      part.args.forEach((expr, index) => this.aliases.push({ name: part.def.parameters[index] ?? "", expr }));
    }
    const innerFirst = [...this.escaping.keys()].reverse();
    while (innerFirst.filter((def) => this.gather(def)).length > 0);
  }

  /** The names, and those of every computed value and parameter that is made from them. */
  withAliases(names: Iterable<string>): Set<string> {
    const all = new Set(names);
    for (let size = 0; size < all.size;) {
      size = all.size;
      for (const { name, expr } of this.aliases) if (!all.has(name) && mentionsAny([expr], all)) all.add(name);
    }
    return all;
  }

  /** Whether something inside a value of this type may mention one of the names in the structs around it. */
  reaches(type: Type, names: ReadonlySet<string>): boolean {
    const own = type.kind === "array" && this.concern === "structure" ? extentExpressions(type.element) : [];
    const inside = structsIn(type).flatMap(({ def }) => [...(this.escaping.get(def)?.values() ?? [])]);
    return mentionsAny(own, names) || inside.some((mention) => mention.names.some((name) => names.has(name)));
  }

  /** What a field's structs mention in the struct that declares it. */
  private lifted({ type }: Field): Mention[] {
    return structsIn(type).flatMap(({ def, args }) => [
      ...args.flatMap(mentionsIn),
      ...[...(this.escaping.get(def)?.values() ?? [])].flatMap(({ root, names }) =>
        !def.parameters.includes(root) ? [{ root, names }] : names.length > 1 ? [{ root: ANYWHERE, names }] : [],
      ),
    ]);
  }

  /** True if it found more than before. */
  private gather(def: StructDef): boolean {
    const found = this.escaping.get(def) ?? new Map<string, Mention>();
    const before = found.size;
    const members = membersOf(def);
    const declared = new Map(declaredIn(members).map((member) => [member.name, member.kind]));
    for (const member of members) {
      const mentions = [
        ...ownExpressions(member, this.concern).flatMap(mentionsIn),
        ...(member.kind === "field" ? this.lifted(member) : []),
      ];
      for (const { root, names, skipsOne } of mentions) {
        const local = skipsOne ? undefined : declared.get(root);
        if (local === "field" || (local === "computed" && names.length === 1)) continue;
        found.set(`${root} ${names.join()}`, { root: local ? ANYWHERE : root, names });
      }
    }
    return found.size > before;
  }
}
