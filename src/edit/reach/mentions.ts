/** Which names the expressions in a type mention outside that type. It lets a repair pass over arrays unread. */
import { operandsOf, type Expr } from "../../layout/expression";
import type { Field, Layout, Member, StructDef, StructType, Type } from "../../layout/model";
import {
  armsOf,
  declaredIn,
  isOnDemand,
  partsWithin,
  playing,
  structUses,
  typesIn,
  typeUses,
  usesOf,
  type Role,
} from "../../layout/walk";

/** Stands for the position of a field that is named: it changes when something before that field does. */
export const PLACE = "$place";
/** Stands for the position or the index of the very struct that mentions it. */
export const HERE = "$here";
/** Goes with `HERE` where it is the position, and not just the index, that is mentioned. */
export const POSITION = "$position";
/** Stands for bytes that are named by their position. */
export const BYTES = "$bytes";
const ANYWHERE = "$root";
/** The root of a mention of all of the nearest struct. */
const SELF = "$self";

/** What decides sizes, offsets and choices; what stored values follow from; or all that has a say in what is read. */
type Concern = "structure" | "derived" | "reading";

// prettier-ignore
export const READING_ROLES: readonly Role[] = [
  "size", "count", "end", "key", "argument", "parent", "selector", "case", "offset", "stream", "equals", "derived",
  "valid", "computed", "padding", "endian", "update",
];

/** These may name later fields. */
const CHECKS: readonly Role[] = ["equals", "derived", "valid", "update"];

const ROLES: Record<Concern, readonly Role[]> = {
  structure: ["computed", "size", "count", "key", "offset", "stream", "selector", "padding"],
  derived: ["computed", "derived", "update"],
  reading: READING_ROLES,
};

/** `a.b[1].c` has the root `a`, and all three names. */
interface Mention {
  readonly root: string;
  readonly names: readonly string[];
  /** Set for `$parent.a`, which passes over the current struct. */
  readonly skipsOne?: boolean;
}

/** As text that can be compared. */
export function spelt(part: object): string {
  return JSON.stringify(part, (key, value: unknown) =>
    key === "def" ? undefined : typeof value === "bigint" ? `${value}` : value,
  );
}

/** The size in bytes that the layout states for bytes, text or a region. */
export function sizeOf(type: Type): Expr | undefined {
  return "framing" in type && type.framing.length.kind === "size" ? type.framing.length.bytes : undefined;
}

/** For a peek that tries whether so many bytes are valid text, as `present(peek(Utf8(n)))` does: how many. */
export function triedSize({ type }: Extract<Expr, { kind: "peek" }>): Expr | undefined {
  const [only, second] = type.kind === "struct" ? type.def.members : [];
  if (type.kind !== "struct" || only?.kind !== "field" || second || only.type.kind !== "text") return undefined;
  const size = playing(usesOf(only), READING_ROLES).length === 1 ? sizeOf(only.type) : undefined;
  const [parameter, other] = type.def.parameters;
  if (size?.kind !== "name" || other) return undefined;
  return parameter === undefined ? size : parameter === size.name ? type.args[0] : undefined;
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
    if (base.name === "it") return inner;
    if (base.name === "self" || base.name === "parent") {
      const mention = names.length > 0 ? { root: first, names } : { root: SELF, names: [BYTES] };
      return [{ ...mention, skipsOne: base.name === "parent" }, ...inner];
    }
    if (base.name === "pos") return anywhere(HERE, POSITION);
    return anywhere(base.name === "index" ? HERE : names.length ? ANYWHERE : BYTES);
  }
  const tried = base.kind === "peek" ? triedSize(base) : undefined;
  const operands = [...operandsOf(base), ...(tried ? [tried] : [])];
  const [operand] = operands;
  const name = base.kind === "call" ? base.name : undefined;
  if (name === "offsetof" && operand?.kind === "name")
    return [...anywhere(HERE, POSITION), { root: operand.name, names: [PLACE, operand.name] }];
  const pseudo =
    name === "offsetof" ? [PLACE] : name === "range" ? [BYTES] : name?.startsWith("find") ? [HERE, POSITION] : [];
  return [...anywhere(...pseudo), ...operands.flatMap(mentionsIn)].filter((mention) => mention.names.length > 0);
}

function structsIn(type: Type): StructType[] {
  return typesIn(type).filter((each) => each.kind === "struct");
}

export function ownExpressions(member: Member, concern: Concern): Expr[] {
  return playing(usesOf(member), ROLES[concern]);
}

type Names = ReadonlySet<string>;

/** One of `names` counts at any step, and one of `wholes` only at the last: `a.b` does not mention all of `a`. */
function isOf(mention: Mention, names: Names, wholes?: Names): boolean {
  return mention.names.some((name) => names.has(name)) || wholes?.has(mention.names.at(-1) ?? "") === true;
}

export function mentionsAny(exprs: readonly Expr[], names: Names, wholes?: Names): boolean {
  return exprs.some((expr) => mentionsIn(expr).some((mention) => isOf(mention, names, wholes)));
}

/** Names that a struct declares, but may use before that or without it: they then mean a field further out. */
function unsureNames(def: StructDef): Set<string> {
  const unsure = new Set<string>();
  const declared = new Set(declaredIn(def.members).map(({ name }) => name));
  const visit = (members: readonly Member[], sure: Set<string>) => {
    for (const member of members) {
      for (const { role, expr } of usesOf(member).filter(({ role }) => READING_ROLES.includes(role))) {
        const isSure = (name: string) =>
          sure.has(name) ||
          (CHECKS.includes(role) && [member, ...def.members].some((each) => "name" in each && each.name === name));
        for (const { root } of mentionsIn(expr)) if (declared.has(root) && !isSure(root)) unsure.add(root);
      }
      for (const arm of armsOf(member)) visit(arm, new Set(sure));
      if (member.kind === "field" || member.kind === "computed") sure.add(member.name);
    }
  };
  const always = def.members.filter(isOnDemand).filter(({ onDemand }) => !onDemand.condition);
  visit(def.members, new Set(always.map(({ name }) => name)));
  return unsure;
}

/** For each struct, its unsure names that a struct around it declares too. */
function ambiguousNames(defs: readonly StructDef[]): Map<StructDef, Set<string>> {
  const ambiguous = new Map(defs.map((def) => [def, new Set<string>()]));
  const unsure = new Map(defs.map((def) => [def, unsureNames(def)]));
  const all = new Set([...unsure.values()].flatMap((names) => [...names]));
  for (const outer of defs) {
    const members = declaredIn(outer.members);
    const offered = [...outer.parameters, ...members.map(({ name }) => name)].filter((name) => all.has(name));
    const inside = offered.length > 0 ? members.flatMap((member) => [...partsWithin(member)]) : [];
    for (const { def } of inside.filter((part) => part.kind === "struct"))
      for (const name of offered) if (unsure.get(def)?.has(name)) ambiguous.get(def)?.add(name);
  }
  return ambiguous;
}

export class Mentions {
  private static readonly known = new WeakMap<Layout, Partial<Record<Concern, Mentions>>>();
  private readonly escaping = new Map<StructDef, Map<string, Mention>>();
  private readonly ambiguous: Map<StructDef, Set<string>>;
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
    this.ambiguous = ambiguousNames([...this.escaping.keys()]);
    const innerFirst = [...this.escaping.keys()].reverse();
    while (innerFirst.filter((def) => this.gather(def)).length > 0);
  }

  /** The names, and those of every computed value and parameter that is made from them. */
  withAliases(names: Iterable<string>, wholes?: Names): Set<string> {
    const all = new Set(names);
    for (let size = 0; size < all.size;) {
      size = all.size;
      for (const { name, expr } of this.aliases) if (!all.has(name) && mentionsAny([expr], all, wholes)) all.add(name);
    }
    return all;
  }

  /** The computed values and parameters whose expressions pass a test. */
  aliasesWhere(test: (expr: Expr) => boolean): string[] {
    return this.aliases.filter(({ expr }) => test(expr)).map(({ name }) => name);
  }

  /** Whether something inside a value of this type may mention one of the names in the structs around it. */
  reaches(type: Type, names: Names, wholes?: Names): boolean {
    const own = type.kind === "array" ? playing(typeUses(type.element), ROLES[this.concern]) : [];
    const inside = structsIn(type).flatMap(({ def }) => [...(this.escaping.get(def)?.values() ?? [])]);
    return mentionsAny(own, names, wholes) || inside.some((mention) => isOf(mention, names, wholes));
  }

  /**
   * Whether a path from a computed value or a parameter may lead anywhere. It stays where that `isNear`: within a struct
   * at hand. Only for reading does a change inside a struct count as a change of all of it, which this relies on.
   */
  private leadsAway(names: readonly string[], isNear: boolean): boolean {
    return names.length > 1 && (!isNear || this.concern !== "reading" || names.some((name) => name.startsWith("$")));
  }

  /** What a field's structs mention in the struct that declares it. */
  private lifted({ type }: Field): Mention[] {
    return structsIn(type).flatMap(({ def, args, parent }) => [
      ...args.flatMap(mentionsIn),
      ...[...(this.escaping.get(def)?.values() ?? [])].flatMap(({ root, names }) => {
        if (!def.parameters.includes(root)) return [{ root: parent && parent !== "none" ? ANYWHERE : root, names }];
        const argument = args[def.parameters.indexOf(root)];
        const isNear = argument?.kind === "context" && argument.name === "parent" && names.length === 2;
        return this.leadsAway(names, isNear) ? [{ root: ANYWHERE, names }] : [];
      }),
    ]);
  }

  /** True if it found more than before. */
  private gather(def: StructDef): boolean {
    const found = this.escaping.get(def) ?? new Map<string, Mention>();
    const before = found.size;
    const members = declaredIn(def.members);
    const declared = new Map(members.map((member) => [member.name, member.kind]));
    const mentions = [
      ...playing(structUses(def), ROLES[this.concern]).flatMap(mentionsIn),
      ...members.flatMap((member) => (member.kind === "field" ? this.lifted(member) : [])),
    ];
    const kindOf = ({ root, skipsOne }: Mention) =>
      skipsOne || this.ambiguous.get(def)?.has(root) ? undefined : root === SELF ? "field" : declared.get(root);
    const isNear = (name: string) =>
      members.every(
        (each) =>
          each.name !== name ||
          (each.kind === "computed" && mentionsIn(each.value).every((part) => kindOf(part) === "field")),
      );
    for (const mention of mentions) {
      const { root, names } = mention;
      const local = kindOf(mention);
      if (local === "field" || (local === "computed" && !this.leadsAway(names, isNear(root)))) continue;
      found.set(`${root} ${names.join()}`, { root: local ? ANYWHERE : root, names });
    }
    return found.size > before;
  }
}
