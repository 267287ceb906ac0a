/**
 * The one traversal of the model: what lies inside a type or a member, and every expression with the role it plays.
 * A new kind or clause does not compile until it is listed here. `expression.ts` goes on inside an expression.
 */
import type { Expr } from "./expression";
import type { Cases, Computed, Field, Length, Member, Repeat, StructDef, Transform, Type } from "./model";

export type Role =
  /** In bytes: of bytes, text, digits or a region. */
  | "size"
  /** Of elements or characters. */
  | "count"
  /** The test of `until` or `while`. */
  | "end"
  /** Of a transform. */
  | "key"
  | "argument"
  | "parent"
  /** The test of an `if` or of a member that is read on demand, or what a `switch` or a choice is on. */
  | "selector"
  | "case"
  | "offset"
  /** What an offset counts from. */
  | "stream"
  | "equals"
  | "derived"
  | "valid"
  | "update"
  /** The condition of `fixed`, `fixed_size`, `locked` or `append_only`. */
  | "guard"
  /** Of `new_at` or `aligned`. */
  | "placing"
  | "computed"
  /** The amount of `align` or `skip`. */
  | "padding"
  | "endian"
  | "attribute"
  | "summary"
  /** Detects the layout; it belongs to no struct. */
  | "match";

export interface Use {
  readonly role: Role;
  readonly expr: Expr;
  /** The type of `it`, where the expression has one. */
  readonly it?: Type;
}

/** What a value may be made of. */
export type Part = Type | Field | Computed;

function uses(role: Role, ...exprs: (Expr | undefined)[]): Use[] {
  return exprs.flatMap((expr) => (expr ? { role, expr } : []));
}

/** The types directly inside a type. A struct has members instead. */
export function innerTypes(type: Type): readonly Type[] {
  switch (type.kind) {
    case "array":
      return [type.element];
    case "region":
      return [type.inner];
    case "choice":
      return [...type.cases.map((each) => each.arm), ...(type.otherwise ? [type.otherwise] : [])];
    case "int":
    case "float":
    case "bool":
    case "varint":
    case "digits":
    case "bytes":
    case "text":
    case "struct":
      return [];
  }
}

/** The type and those inside it, outermost first, down to but not inside its structs. */
export function typesIn(type: Type): Type[] {
  return [type, ...innerTypes(type).flatMap(typesIn)];
}

/** What is left of a type without its brackets and regions. */
export function coreOf(type: Type): Type {
  let core = type;
  while (core.kind === "array" || core.kind === "region") core = core.kind === "array" ? core.element : core.inner;
  return core;
}

/** The lists of members of which one is taken: the last when no other is. Empty for what does not branch. */
export function armsOf(member: Member): (readonly Member[])[] {
  switch (member.kind) {
    case "if":
      return [member.then, member.otherwise];
    case "switch":
      return [...member.cases.map((each) => each.arm), member.otherwise];
    case "field":
    case "computed":
    case "align":
    case "skip":
    case "endian":
    case "bitOrder":
      return [];
  }
}

/** The members in the order of the text, with those of every arm. */
export function flatMembers(members: readonly Member[]): Member[] {
  return members.flatMap((member) => [member, ...armsOf(member).flatMap(flatMembers)]);
}

/** The fields and computed values among members, in every arm. */
export function declaredIn(members: readonly Member[]): (Field | Computed)[] {
  return flatMembers(members).filter((member) => member.kind === "field" || member.kind === "computed");
}

export function isOnDemand(member: Member): member is (Field | Computed) & Required<Pick<Field, "onDemand">> {
  return (member.kind === "field" || member.kind === "computed") && member.onDemand !== undefined;
}

/** The members that are read one after another: all but those on demand. */
export function inOrder(def: StructDef): Member[] {
  return def.members.filter((member) => !isOnDemand(member));
}

function partsOf(part: Part): readonly Part[] {
  if (part.kind === "computed") return [];
  if (part.kind === "field") return [part.type];
  return part.kind === "struct" ? declaredIn(part.def.members) : innerTypes(part);
}

/** The part, and every type and field that may be inside it, each once. */
export function partsWithin(part: Part): ReadonlySet<Part> {
  const parts = new Set([part]);
  for (const each of parts) for (const inner of partsOf(each)) parts.add(inner);
  return parts;
}

function lengthUses(length: Length): Use[] {
  switch (length.kind) {
    case "size":
      return uses("size", length.bytes);
    case "chars":
      return uses("count", length.count);
    case "rest":
    case "prefix":
    case "terminated":
    case "highBit":
    case "transform":
      return [];
  }
}

function transformUses(via: Transform | undefined): Use[] {
  if (!via) return [];
  switch (via.kind) {
    case "xor":
      return uses("key", via.key);
    case "rotate":
      return uses("key", via.bits);
    case "zlib":
    case "deflate":
    case "gzip":
      return [];
  }
}

function repeatUses(repeat: Repeat, element: Type): Use[] {
  switch (repeat.kind) {
    case "count":
      return uses("count", repeat.count);
    case "until":
    case "while":
      return [{ role: "end", expr: repeat.test, it: element }];
    case "rest":
    case "resync":
      return [];
  }
}

function casesUses({ on, cases }: Cases<unknown>): Use[] {
  return [...uses("selector", on), ...cases.flatMap(({ values }) => values.flatMap((value) => uses("case", value)))];
}

function ownUses(type: Type): Use[] {
  switch (type.kind) {
    case "digits":
      return uses("size", type.size);
    case "text":
      return lengthUses(type.framing.length);
    case "bytes":
    case "region":
      return [...lengthUses(type.framing.length), ...transformUses(type.via)];
    case "struct":
      return [...uses("argument", ...type.args), ...(type.parent === "none" ? [] : uses("parent", type.parent))];
    case "array":
      return repeatUses(type.repeat, type.element);
    case "choice":
      return casesUses(type);
    case "int":
    case "float":
    case "bool":
    case "varint":
      return [];
  }
}

/** The expressions of a type, outermost first, down to but not inside its structs. */
export function typeUses(type: Type): Use[] {
  return typesIn(type).flatMap(ownUses);
}

function attributeUses({ attributes = [] }: Field | Computed): Use[] {
  return attributes.flatMap(({ args }) => args.flatMap(({ value }) => uses("attribute", value)));
}

/** The expressions under each key of a field; null where there can be none. */
const FIELD_USES: Record<keyof Field, ((field: Field) => Use[]) | null> = {
  onDemand: ({ onDemand }) => uses("selector", onDemand?.condition),
  type: ({ type }) => typeUses(type),
  at: ({ at }) => [...uses("offset", at?.offset), ...uses("stream", at?.stream)],
  valid: ({ valid, type }) => (valid ? [{ role: "valid", expr: valid.expr, it: coreOf(type) }] : []),
  equals: ({ equals }) => uses("equals", equals?.expr),
  derived: ({ derived }) => uses("derived", derived?.expr),
  update: ({ update }) => uses("update", update),
  fixed: ({ fixed }) => uses("guard", fixed),
  fixedSize: ({ fixedSize }) => uses("guard", fixedSize),
  locked: ({ locked }) => uses("guard", locked),
  appendOnly: ({ appendOnly }) => uses("guard", appendOnly),
  newAt: ({ newAt }) => uses("placing", newAt),
  aligned: ({ aligned }) => uses("placing", aligned),
  attributes: attributeUses,
  owned: null,
  kind: null,
  name: null,
  doc: null,
  span: null,
  typeName: null,
  byteAligned: null,
  anonymous: null,
};

/** A member's own expressions: with those of its type, without those of its arms' members. */
export function usesOf(member: Member): Use[] {
  switch (member.kind) {
    case "field":
      return Object.values(FIELD_USES).flatMap((under) => under?.(member) ?? []);
    case "computed":
      return [
        ...uses("selector", member.onDemand?.condition),
        ...uses("computed", member.value),
        ...attributeUses(member),
      ];
    case "if":
      return uses("selector", member.test);
    case "switch":
      return casesUses(member);
    case "align":
    case "skip":
      return uses("padding", member.amount);
    case "endian":
      return uses("endian", member.value);
    case "bitOrder":
      return [];
  }
}

/** Every expression written in a struct, but not in the structs that it contains. */
export function structUses(def: StructDef): Use[] {
  return [...flatMembers(def.members).flatMap(usesOf), ...uses("summary", def.summary)];
}

/** The expressions that play one of the roles. */
export function playing(all: readonly Use[], roles: readonly Role[]): Expr[] {
  return all.filter(({ role }) => roles.includes(role)).map(({ expr }) => expr);
}

/** The same function, which works out its answer for each thing only once. */
export function remembered<Thing extends object, Answer>(find: (thing: Thing) => Answer): (thing: Thing) => Answer {
  const known = new WeakMap<Thing, { answer: Answer }>();
  return (thing) => {
    let entry = known.get(thing);
    if (entry === undefined) known.set(thing, (entry = { answer: find(thing) }));
    return entry.answer;
  };
}

/** Tells whether a part is, or may contain, one that passes the test. That lets a walk pass over whole arrays. */
export function containing(test: (part: Part) => boolean): (part: Part) => boolean {
  return remembered((part) => [...partsWithin(part)].some(test));
}
