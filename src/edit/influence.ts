/** What an edit can change in fields whose own bytes it leaves alone. It lets the check pass over them unread. */
import type { ArrayNode, FieldNode, StructNode } from "../decode/node";
import type { Expr } from "../layout/expression";
import type { Field, Layout, Member, Type } from "../layout/model";
import { flatMembers, isOnDemand, playing, typeUses, usesOf } from "../layout/walk";
import { BYTES, HERE, Mentions, mentionsAny, PLACE, READING_ROLES } from "./mentions";
import { holdsPositioned, lineage } from "./seek";
import { sightFrom, sightOf, widest, type Sight } from "./sight";

/** What is added right after a value may become part of it. */
const LEAST_LOOKAHEAD_BITS = 32;

export class Influence {
  private readonly mentions: Mentions;
  private names: ReadonlySet<string>;
  private readonly reached = new Map<Type, boolean>();
  private readonly known = new Map<Type | Member, number>();

  /** `changed` names the fields that were written or replaced, and `around` those that hold them. */
  constructor(
    layout: Layout,
    changed: Iterable<string>,
    private readonly around: Set<string>,
    private readonly isResized: boolean,
  ) {
    this.mentions = Mentions.of(layout, "reading");
    const looking = this.mentions.aliasesWhere((expr) => this.bitsAhead(sightFrom(expr)) > 0);
    this.names = this.mentions.withAliases(
      [...changed, ...looking, BYTES, ...(isResized ? [PLACE, HERE] : [])],
      around,
    );
  }

  /** Notes a field that changed with another. False if that is no news. */
  add(node: FieldNode): boolean {
    const [name = "", ...around] = lineage(node).flatMap(({ name }) => (/^[^[]/.test(name) ? name : []));
    if (this.names.has(name) && around.every((each) => this.around.has(each))) return false;
    for (const each of around) this.around.add(each);
    this.names = this.mentions.withAliases([...this.names, name], this.around);
    this.known.clear();
    this.reached.clear();
    return true;
  }

  /** How many bits past its end must be unchanged for a value to read as it did. Infinity where that is not enough. */
  lookahead(type: Type, field: Field | undefined): number {
    const own = this.remembering(type, () =>
      holdsPositioned(type) || this.reaches(type, this.names) ? Infinity : this.bitsAhead(sightOf(type)),
    );
    return Math.max(LEAST_LOOKAHEAD_BITS, own, field?.valid ? this.lookaheadOf([field.valid.expr]) : 0);
  }

  /** Whether even an element that has not moved, and that has no change within sight, may read differently. */
  reachesAnywhere({ type }: ArrayNode): boolean {
    const isReached =
      this.reached.get(type) ??
      (this.bitsAhead({ ...sightOf(type), behind: 0 }) === Infinity ||
        this.reaches(type, new Set([...this.names].filter((name) => name !== HERE))));
    this.reached.set(type, isReached);
    return isReached;
  }

  /** Whether it matters to a value where it lies. */
  reachesPlaces(type: Type): boolean {
    return this.isResized && this.reaches(type, new Set([HERE]));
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

  private reaches(type: Type, names: ReadonlySet<string>): boolean {
    const test = type.kind === "array" && "test" in type.repeat ? [type.repeat.test] : [];
    const args = type.kind === "struct" ? playing(typeUses(type), READING_ROLES) : [];
    return this.mentions.reaches(type, names, this.around) || mentionsAny([...test, ...args], names, this.around);
  }

  private lookaheadOf(exprs: readonly Expr[]): number {
    return mentionsAny(exprs, this.names, this.around)
      ? Infinity
      : this.bitsAhead(widest(exprs.map((expr) => sightFrom(expr))));
  }

  private bitsAhead({ ahead, behind, measures }: Sight): number {
    return behind > 0 || (measures && this.isResized) ? Infinity : ahead;
  }
}
