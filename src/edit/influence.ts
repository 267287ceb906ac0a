/** What an edit can change in fields whose own bytes it leaves alone. It lets the check pass over them unread. */
import type { StructNode } from "../decode/node";
import { subexpressions, type Expr } from "../layout/expression";
import type { Field, Layout, Member, Type } from "../layout/model";
import { fixedBits, fixedCount } from "../layout/constant";
import { flatMembers, isOnDemand, partsWithin, playing, structUses, typeUses, usesOf } from "../layout/walk";
import { BYTES, Mentions, mentionsAny, PLACE, READING_ROLES } from "./mentions";

/** A terminator that is left for the next field. */
const LEAST_LOOKAHEAD_BITS = 32;
const SEARCHES = ["find", "find_last", "range"];
const MEASURES = ["remaining", "stream_size", "stream_pos", "stream_eof"];

function expressionsIn(type: Type): Expr[] {
  const inStructs = [...partsWithin(type)].flatMap((part) => (part.kind === "struct" ? structUses(part.def) : []));
  return playing([...typeUses(type), ...inStructs], READING_ROLES);
}

export class Influence {
  private readonly mentions: Mentions;
  private names: ReadonlySet<string>;
  private readonly known = new Map<Type | Member, number>();

  /** `changed` names the fields that were written or replaced, and `around` those that hold them. */
  constructor(
    layout: Layout,
    changed: Iterable<string>,
    private readonly around: Set<string>,
    private readonly isResized: boolean,
  ) {
    this.mentions = Mentions.of(layout, "reading");
    this.names = this.mentions.withAliases([...changed, BYTES, ...(isResized ? [PLACE] : [])], around);
  }

  /** Notes a field that changed with another. False if that is no news. */
  add(name: string, around: readonly string[]): boolean {
    if (this.names.has(name) && around.every((each) => this.around.has(each))) return false;
    for (const each of around) this.around.add(each);
    this.names = this.mentions.withAliases([...this.names, name], this.around);
    this.known.clear();
    return true;
  }

  /** How many bits past its end must be unchanged for a value to read as it did. Infinity where that is not enough. */
  lookahead(type: Type, field: Field | undefined): number {
    const own = this.remembering(type, () => {
      const isElsewhere = [...partsWithin(type)].some((part) => part.kind === "field" && part.at);
      if (isElsewhere || this.mentions.reaches(type, this.names, this.around)) return Infinity;
      const test = type.kind === "array" && "test" in type.repeat ? [type.repeat.test] : [];
      const args = type.kind === "struct" ? playing(typeUses(type), READING_ROLES) : [];
      return mentionsAny([...test, ...args], this.names, this.around) ? Infinity : this.farthest(expressionsIn(type));
    });
    return field?.valid ? Math.max(own, this.lookaheadOf([field.valid.expr])) : own;
  }

  /** Whether all that a struct declares after a field reads as it did, given the same bytes. */
  sparesRest({ type: { def } }: StructNode, field: Field): boolean {
    const members = flatMembers(def.members);
    const isSpared = (member: Member) =>
      this.remembering(member, () => {
        const own = this.lookaheadOf(playing(usesOf(member), READING_ROLES));
        if (member.kind !== "field") return own;
        return member.at ? Infinity : Math.max(own, this.lookahead(member.type, member));
      }) < Infinity;
    return !def.isUnion && !members.some(isOnDemand) && members.slice(members.indexOf(field) + 1).every(isSpared);
  }

  private remembering(key: Type | Member, find: () => number): number {
    const bits = this.known.get(key) ?? find();
    this.known.set(key, bits);
    return bits;
  }

  private lookaheadOf(exprs: readonly Expr[]): number {
    return mentionsAny(exprs, this.names, this.around) ? Infinity : this.farthest(exprs);
  }

  private farthest(exprs: readonly Expr[]): number {
    const parts = exprs.flatMap((expr) => [...subexpressions(expr)]);
    return parts.reduce((most, part) => Math.max(most, this.bitsSeenBy(part)), LEAST_LOOKAHEAD_BITS);
  }

  private bitsSeenBy(part: Expr): number {
    if (part.kind === "call")
      return SEARCHES.includes(part.name) || (this.isResized && MEASURES.includes(part.name)) ? Infinity : 0;
    if (part.kind !== "peek") return 0;
    const isPlain = [...partsWithin(part.type)].every(({ kind }) => kind !== "struct");
    const ahead = part.ahead ? fixedCount(part.ahead) : 0;
    return isPlain ? (ahead ?? Infinity) * 8 + (fixedBits(part.type) ?? Infinity) : Infinity;
  }
}
