/**
 * What an edit can change in fields whose own bytes it leaves alone: through the names that they mention, and the bytes
 * that they look at. It lets repairs and the check pass over all others unread.
 */
import type { ArrayNode, FieldNode, StructNode } from "../../decode/node";
import { constantInteger, fixedBits, fixedCount } from "../../layout/constant";
import { type Expr, subexpressions } from "../../layout/expression";
import type { Field, Layout, Member, Type } from "../../layout/model";
import {
  armsOf,
  declaredIn,
  flatMembers,
  innerTypes,
  isOnDemand,
  partsWithin,
  playing,
  remembered,
  typesIn,
  typeUses,
  usesOf,
} from "../../layout/walk";
import { BYTES, HERE, Mentions, mentionsAny, PLACE, READING_ROLES, sizeOf, spelt, triedSize } from "./mentions";
import { holdsPositioned, lineage } from "./seek";

/** In bits. Infinity where there is no bound. */
export interface Sight {
  readonly ahead: number;
  readonly behind: number;
  /** Whether it asks how long the region around it is. */
  readonly measures: boolean;
}

const NOTHING: Sight = { ahead: 0, behind: 0, measures: false };
const EVERYTHING: Sight = { ahead: Infinity, behind: Infinity, measures: true };
/** A terminator that is left for the next field. */
const TERMINATOR: Sight = { ...NOTHING, ahead: 32 };

function widest(sights: readonly Sight[]): Sight {
  return sights.reduce(
    (a, b) => ({
      ahead: Math.max(a.ahead, b.ahead),
      behind: Math.max(a.behind, b.behind),
      measures: a.measures || b.measures,
    }),
    NOTHING,
  );
}

/** Whether the next field has this size, whichever arms are taken. */
function takesNext([member, ...rest]: readonly Member[], size: string): boolean {
  if (!member) return false;
  if (member.kind === "computed") return !size.includes(JSON.stringify(member.name)) && takesNext(rest, size);
  if (member.kind === "field") return !member.at && spelt(sizeOf(member.type) ?? {}) === size;
  const arms = armsOf(member);
  return arms.length > 0 && arms.every((arm) => takesNext([...arm, ...rest], size));
}

function peekSight(peek: Extract<Expr, { kind: "peek" }>, isConfined: boolean, coming: readonly Member[]): Sight {
  const tried = triedSize(peek);
  if (!tried && [...partsWithin(peek.type)].some(({ kind }) => kind === "struct")) return EVERYTHING;
  const offset = peek.ahead ? Number(constantInteger(peek.ahead)) * 8 : 0;
  const isOwn = isConfined || (tried && !peek.ahead && takesNext(coming, spelt(tried)));
  const bits = tried ? Number(fixedCount(tried)) * 8 : Number(fixedBits(peek.type));
  const atMost = (bound: number) => (Number.isNaN(bound) ? Infinity : Math.max(0, bound));
  const own = { ahead: isOwn ? 0 : atMost(offset + bits), behind: atMost(-offset), measures: false };
  return widest([own, ...(tried ? [sightFrom(tried, isConfined)] : [])]);
}

/** In a region of its own, an expression `isConfined`. `coming` are the members that are read from its cursor on. */
function sightFrom(expr: Expr, isConfined = false, coming: readonly Member[] = []): Sight {
  const ofParts = [...subexpressions(expr)].map((part): Sight => {
    if (part.kind === "peek") return peekSight(part, isConfined, coming);
    if (part.kind !== "call") return NOTHING;
    const { name, args } = part;
    const isFromCursor = args[1]?.kind === "context" && args[1].name === "pos";
    if (name === "find" || name === "find_last")
      return isConfined && (name === "find_last" || isFromCursor) ? NOTHING : EVERYTHING;
    if (name === "range") return EVERYTHING;
    return { ...NOTHING, measures: name.startsWith("stream_") || (name === "remaining" && !isConfined) };
  });
  return widest(ofParts);
}

/** Of a value and, unless it is only `inline`, of each positioned field in it from that field's own bytes. */
export function findSight(top: Type, isInline: boolean): Sight {
  const found: Sight[] = [];
  const visited = { open: new Set<object>(), confined: new Set<object>() };
  const pending = [{ type: top, isConfined: false }];

  function look(exprs: readonly Expr[], type: Type | undefined, isConfined: boolean, coming: readonly Member[]): void {
    const regions = type ? typesIn(type).filter((each) => each.kind === "region") : [];
    const inRegions = new Set(regions.flatMap(({ inner }) => playing(typeUses(inner), READING_ROLES)));
    for (const expr of exprs) found.push(sightFrom(expr, isConfined || inRegions.has(expr), coming));
  }

  function visit(members: readonly Member[], after: readonly Member[], isConfined: boolean): void {
    members.forEach((member, index) => {
      const exprs = playing(usesOf(member), READING_ROLES);
      const rest = [...members.slice(index + 1), ...after];
      if (member.kind === "field") {
        look(exprs, member.type, isConfined && !member.at, []);
        if (!member.at || !isInline) pending.push({ type: member.type, isConfined: isConfined && !member.at });
      } else look(exprs, undefined, isConfined, declaredIn([member])[0]?.onDemand ? [] : [member, ...rest]);
      for (const arm of armsOf(member)) visit(arm, rest, isConfined);
    });
  }

  look(playing(typeUses(top), READING_ROLES), top, false, []);
  for (const { type, isConfined } of pending) {
    const seen = isConfined ? visited.confined : visited.open;
    const key = type.kind === "struct" ? type.def : type;
    if (seen.has(key)) continue;
    seen.add(key);
    if ("framing" in type && type.framing.terminator?.leave && !isConfined) found.push(TERMINATOR);
    if (type.kind === "struct") visit(type.def.members, [], isConfined);
    for (const inner of innerTypes(type))
      pending.push({ type: inner, isConfined: isConfined || type.kind === "region" });
  }
  return widest(found);
}

export const sightOf = remembered((type: Type) => findSight(type, false));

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
