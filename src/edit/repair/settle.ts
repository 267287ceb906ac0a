/** Gathers the rules that a revision concerns, and enforces them until all hold. */
import type { ArrayNode, FieldNode, ScalarNode, StoredNode, Value } from "../../decode/node";
import { containing, remembered } from "../../layout/walk";
import { isPositioned } from "../../decode/problems/survey";
import type { Tree } from "../../decode/tree/tree";
import { type Visitor, Walk } from "../../decode/walk";
import { subexpressions } from "../../layout/expression";
import type { Member, Type } from "../../layout/model";
import { influenceOf } from "../change/journal";
import { growthOf } from "../change/patch";
import type { Change, Revision } from "../change/revision";
import { type Footprints, footprintsOf } from "../reach/footprints";
import { HERE, Mentions, mentionsAny, ownExpressions, PLACE, POSITION } from "../reach/mentions";
import { childrenUpTo, lineage, type Pace, seek, waysTo, withAncestors } from "../reach/seek";
import { EditRefused } from "../request";
import { type ChoiceRule, choiceRules, sizesAnArm } from "./choices";
import { extentRules, keepWholeBytes, paddingRules } from "./extents";
import { elementsConcerned, Fill, Immovable, isCursor, offsetRules, repoint } from "./offsets";
import type { Rule } from "./rules";
import { unlessFault } from "./solve";
import { amountsIn, AS_IT_IS, fieldsIn, integerIn } from "./term";

const MAX_ROUNDS = 64;
const STAGES = { choice: 0, transform: 1, length: 1, count: 1, padding: 1, offset: 2 };

/** An offset made of `$pos` and numbers alone moves with its field. */
const holdsOffsets = containing((part) => {
  if (part.kind === "field" && (part.fixed ?? part.fixedSize)) return true;
  const offset =
    part.kind === "field" && part.at && !isCursor(part.at.offset) ? [...subexpressions(part.at.offset)] : undefined;
  const hasCursor = offset?.some((each) => each.kind === "context" && each.name === "pos");
  return offset !== undefined && !(hasCursor && offset.every(({ kind }) => kind !== "name" && kind !== "member"));
});

const holdsAligned = containing((part) => part.kind === "field" && part.aligned !== undefined);
const holdsFixed = containing((part) => part.kind === "field" && part.fixed !== undefined);

export class Settlement {
  /** Nodes whose place or size no field states, and which must turn out right by themselves. */
  readonly trusted = new Map<string, FieldNode>();
  private readonly rules = new Map<string, Rule | ChoiceRule>();
  /** The root and every positioned field, once a resizing has made it necessary to know them. */
  private anchors: Map<string, StoredNode> | undefined;
  private fill: Fill | undefined;
  /** Of the arrays in which only the elements that a change concerns get rules. */
  private footprints: readonly Footprints[];
  private readonly handled = new Set<string>();

  constructor(
    private readonly tree: Tree,
    private readonly revision: Revision,
    private readonly pace: Pace,
    footprints: readonly Footprints[],
  ) {
    this.footprints = holdsAligned(tree.root.type) ? [] : footprints.filter(({ array }) => !holdsFixed(array.type));
  }

  /** Whether the layout takes a length, a count or an offset from this field, or this value in it would change one. */
  async governsExtent(field: ScalarNode, value: Value): Promise<boolean> {
    await this.addDependents([field], [field.name], false);
    const isField = ({ path }: FieldNode) => path === field.path;
    const world = { ...AS_IT_IS, valueOf: (node: ScalarNode) => (isField(node) ? value : node.value()) };
    const governs = (rule: Rule | ChoiceRule) => {
      const { term } = rule;
      if (!term || !fieldsIn(term).some(isField)) return false;
      if ("branch" in rule) return sizesAnArm(rule.branch, field);
      return amountsIn(term).some(isField) || unlessFault(() => integerIn(world, term)) !== integerIn(AS_IT_IS, term);
    };
    return this.pace.run(() => [...this.rules.values()].some(governs));
  }

  /** Without `repair`, only what was written inside a `via` is written back. */
  async settle(repair: boolean, afterRound?: () => void): Promise<void> {
    const { revision } = this;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      await this.gather(repair);
      const version = revision.version;
      const refusals = await this.enforce(repair);
      await this.pace.run(() => this.fill?.realign());
      await this.pace.run(() => keepWholeBytes(this.tree.root, revision));
      if (afterRound) await this.pace.run(afterRound);
      if (revision.version !== version && repair) continue;
      const [blocked] = refusals
        .filter((each) => each instanceof Immovable)
        .sort((a, b) => a.node.start - b.node.start);
      // What is fill can be told only once every positioned field is known.
      if (blocked && this.dropFootprints()) continue;
      if (blocked && (await this.pace.run(() => this.fill?.keepInPlace(blocked)))) continue;
      const refusal = refusals.find((each) => !(each instanceof Immovable)) ?? blocked;
      if (refusal) throw refusal;
      for (const each of repair ? this.footprints : []) repoint(each, revision, (key) => this.rules.has(key));
      return;
    }
    throw new EditRefused([...revision.repairs.values()].at(-1)?.path ?? "", "its repairs never come to rest");
  }

  /** Has every element looked at from the next round on. False if that is so already. */
  private dropFootprints(): boolean {
    if (this.footprints.length === 0) return false;
    [this.footprints, this.anchors, this.fill] = [[], undefined, undefined];
    this.handled.clear();
    return true;
  }

  private add(rules: readonly Rule[]): void {
    for (const rule of rules) if (!this.rules.has(rule.key)) this.rules.set(rule.key, rule);
  }

  private isNew(key: string): boolean {
    return !this.handled.has(key) && Boolean(this.handled.add(key));
  }

  private async gather(repair: boolean): Promise<void> {
    const { revision, pace } = this;
    const resized = revision.resizing.filter(({ owner, start }) => this.isNew(`resized ${owner.path} ${start}`));
    const reshaped = revision.all.filter(
      ({ space, owner, children }) =>
        (space.origin ?? children ?? revision.addedTo(owner)) && this.isNew(`shaped ${owner.path}`),
    );
    const around = withAncestors([...resized, ...reshaped].map(({ owner }) => owner));
    await pace.run(() => around.forEach((node) => this.add([...paddingRules(node), ...extentRules(node)])));
    if (!repair) return;

    const assigned = [...revision.assignments.values()]
      .map(({ node }) => node)
      .filter(({ path }) => this.isNew(`assigned ${path}`));
    const names = [...assigned, ...(resized.length ? around : [])].map(({ name }) => name);
    if (names.length === 0) return;
    await this.addDependents(
      [...assigned, ...around],
      resized.length ? [...names, PLACE, HERE] : names,
      resized.length > 0 && !this.anchors,
    );
    if (this.anchors && this.footprints.length === 0) this.fill ??= new Fill([...this.anchors.values()], revision);
    const hosts = new Set<string>();
    for (const change of resized) {
      for (const anchor of this.anchors?.values() ?? []) {
        const mayHost = anchor.stream.space.id === change.space.id && anchor.start <= change.start;
        if (mayHost) await pace.run(() => this.addHosts(anchor, change, hosts));
      }
    }
    const mentions = Mentions.of(this.tree.layout, "structure");
    const grown = mentions.withAliases(hosts);
    if (this.footprints.some(({ array }) => mentions.reaches(array.type, grown)) && this.dropFootprints())
      await this.gather(repair);
  }

  /** Finds the rules that mention the names; with `withOffsets`, also every positioned field. */
  private async addDependents(
    nodes: readonly FieldNode[],
    given: readonly string[],
    withOffsets: boolean,
  ): Promise<void> {
    const { tree, revision, pace } = this;
    if (withOffsets) this.anchors = new Map<string, StoredNode>([["", tree.root]]);
    await seek(tree, pace, this.ruleFinder(nodes, given, withOffsets ? this.anchors : undefined));
    for (const footprints of this.anchors ? this.footprints : []) {
      const { array } = footprints;
      const concerned = elementsConcerned(footprints, revision, Mentions.of(tree.layout, "structure"));
      const indexes = concerned.filter((index) => this.isNew(`element ${array.path} ${index}`));
      // Whatever else they mention was seen to above, so only their place matters.
      const enter = this.ruleFinder([], [PLACE, revision.addedTo(array) === 0 ? POSITION : HERE], this.anchors);
      const walk = new Walk(array, { enter: (node) => (node === array ? indexes : enter(node)) });
      await pace.run(() => walk.run());
    }
  }

  /** Goes to the nodes, and to all that mentions the names. With `anchors`, it also adds the positioned fields to those. */
  private ruleFinder(
    nodes: readonly FieldNode[],
    given: readonly string[],
    anchors: Map<string, StoredNode> | undefined,
  ): Visitor["enter"] {
    const { layout } = this.tree;
    const mentions = Mentions.of(layout, "structure");
    const names = mentions.withAliases(given);
    const ways = waysTo(nodes);
    const onWay = new Set([...withAncestors(nodes)].map(({ name }) => name));
    const isNamed = remembered((member: Member) => mentionsAny(ownExpressions(member, "structure"), names));
    const reaches = remembered(
      (type: Type) => (anchors !== undefined && holdsOffsets(type)) || mentions.reaches(type, names),
    );
    const membersOf = childrenUpTo(
      (member) =>
        anchors !== undefined ||
        isNamed(member) ||
        (member.kind === "field" && (onWay.has(member.name) || reaches(member.type))),
    );
    const reachesAll = (array: ArrayNode) =>
      footprintsOf(array, this.footprints)
        ? mentions.reaches(array.type, new Set([...names].filter((name) => name !== HERE))) &&
          influenceOf(layout, this.revision, nodes).reachesAnywhere(array)
        : reaches(array.type);
    return (node) => {
      if (node.kind === "padding" && node.parent && isNamed(node.member)) this.add(paddingRules(node.parent));
      if (node.kind === "padding" || node.kind === "computed") return undefined;
      const isConcerned = node.field && isNamed(node.field);
      if (isConcerned) this.add(extentRules(node));
      if (isConcerned || anchors) this.add(offsetRules(node));
      if (isPositioned(node)) anchors?.set(node.path, node);
      if (node.kind === "scalar") return undefined;
      const way = ways.get(node.path);
      if (node.kind === "array") return reachesAll(node) ? 0 : way && [...way].sort((a, b) => a - b);
      if (!way && !reaches(node.type)) return undefined;
      this.add(choiceRules(node, isNamed));
      return membersOf(node);
    };
  }

  /** A positioned field may lie inside the bytes of others, which then grow with it. */
  private addHosts(anchor: FieldNode, change: Change, names: Set<string>): void {
    const own = lineage(change.owner);
    const ownAnchor = own.find((node) => isPositioned(node) || !node.parent);
    const holds = (node: FieldNode | undefined): node is StoredNode =>
      node !== undefined &&
      node.kind !== "computed" &&
      node.kind !== "padding" &&
      this.revision.liesIn(change, node, node.stream.space, node.start, node.end());
    if ((anchor.path === ownAnchor?.path && !change.isLoose) || this.revision.isGone(anchor)) return;
    for (let host: FieldNode | undefined = anchor; holds(host);) {
      const node: StoredNode = host;
      if (node.kind !== "scalar" && node.content.space !== node.stream.space) return;
      this.add([...paddingRules(node), ...extentRules(node)]);
      names.add(node.name);
      if (node.kind === "scalar") return;
      if (node.kind === "array" && node.stride)
        return this.revision.count(node, Math.round(growthOf(change) / node.stride));
      const children: (FieldNode | undefined)[] =
        node.kind === "array"
          ? [node.child(node.indexAt(change.start))]
          : Array.from({ length: node.count() }, (_, at) => node.child(at));
      host = children.find((child) => child && !isPositioned(child) && holds(child));
    }
  }

  /** One round: choices, then lengths and padding from the inside out, then offsets. */
  private async enforce(repair: boolean): Promise<EditRefused[]> {
    const { revision, tree } = this;
    const depthOf = ({ node, kind }: Rule) =>
      kind === "choice" ? -node.depth : kind === "padding" ? node.depth - 0.5 : node.depth;
    const rules = [...this.rules.values()]
      .filter(({ kind }) => repair || kind === "transform")
      .sort((a, b) => STAGES[a.kind] - STAGES[b.kind] || depthOf(b) - depthOf(a));
    const refusals: EditRefused[] = [];
    let next = 0;
    await this.pace.run(() => {
      for (let rule = rules[next]; rule; rule = rules[++next]) {
        tree.clock.tick(8);
        const outcome = revision.isGone(rule.node) ? undefined : rule.enforce(revision);
        if (outcome === "trusted") this.trusted.set(rule.node.path, rule.node);
        else if (outcome) refusals.push(outcome);
      }
    });
    return refusals;
  }
}
