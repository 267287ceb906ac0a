/**
 * A struct runs its program as far as it is asked to, and notes only where each block began. A member is read from the
 * bytes when it is named, and becomes a node when it is looked at.
 */
import type { Order } from "../bytes/order";
import type * as model from "../layout/model";
import { armsOf } from "../layout/walk";
import { evaluate, holds, sizeFrom } from "./evaluate";
import { Circular, Fault, faultMessage, problemAt } from "./fault";
import { IDLE_LIMIT, isIdle, MAX_DEPTH } from "./limits";
import type { Load } from "./loads";
import { ALL, scopeOf } from "./names";
import type { Branch, Chain, FieldNode, Frame, Scope, Site, StoredNode, Stream, StructNode, Value } from "./node";
import { isAnonymous, pathAt } from "./path";
import { Computed, isUnreadableAtEnd, Padding, readingIn, Stored } from "./placed";
import { placeAtOffset } from "./positioned";
import { codeOf, MAX_RUN_DEPTH, paddingBits, type Block, type Code, type Meaning, type Program } from "./program";
import type { Slot } from "./program";
import { isWhole, need, toByteBorder } from "./stream";
import { is, valueOf } from "./values";

/** The cells that the trail has for each step. `BLOCK` is 0 where none has run; `END` is where its last part began or ended. */
const BLOCK = 0;
const START = 1;
const FIRST_CHILD = 2;
const CHILDREN = 3;
const END = 4;
const ORDER = 5;
const ARM = 6;
const CELLS = 7;

const ORDERS: readonly Order[] = [
  { endian: "little", bitOrder: "msb" },
  { endian: "big", bitOrder: "msb" },
  { endian: "little", bitOrder: "lsb" },
  { endian: "big", bitOrder: "lsb" },
];
/** In the trail, the order that the struct began with. Any other is an index into `ORDERS`. */
const OWN_ORDER = -1;

type OnDemand = model.Field | model.Computed;

export class Struct extends Stored implements StructNode {
  readonly kind = "struct";
  readonly program: Program;
  /** Set while only a pass over its array has it, which may then turn it into the next element. */
  isLent = false;
  private readonly trail: number[];
  private nodes: (FieldNode | undefined)[] | undefined = undefined;
  private childCount = 0;
  /** The block being run, and how many of its slots have been met: -1 before it is entered. */
  private block: Block | undefined;
  private slotsMet = -1;
  /** The content, from when reading begins. */
  private opened: Stream | undefined = undefined;
  /** The cursor, and the farthest that it has been: they differ in a union. */
  private position = 0;
  private reach = 0;
  private orderIndex = OWN_ORDER;
  /** The last member, while the cursor is still at its start. */
  private unpassed: StoredNode | undefined = undefined;
  private busy = false;
  /** Where in the trail the last child was found. */
  private recentCell = 0;
  private demanded: Map<OnDemand, FieldNode | undefined> | undefined = undefined;
  /** The children that follow those in order, once all are known. */
  private extra: readonly FieldNode[] | undefined = undefined;

  constructor(
    readonly type: model.StructType,
    private readonly code: Code,
    site: Site,
    region: Frame | undefined,
    public args: readonly Value[],
  ) {
    super(site, region);
    this.program = code.program;
    this.block = this.program.blocks[0];
    this.trail = this.program.blankTrail(CELLS);
  }

  /** Becomes another element of its array. */
  restart(site: Site, scope: Scope): this {
    this.args = this.code.argumentsIn(scope);
    this.moveToSite(site);
    const { trail } = this;
    for (let cell = BLOCK; cell < trail.length; cell += CELLS) trail[cell] = 0;
    this.nodes = this.opened = this.unpassed = this.demanded = this.extra = undefined;
    this.childCount = this.recentCell = 0;
    this.block = this.program.blocks[0];
    this.slotsMet = -1;
    this.orderIndex = OWN_ORDER;
    return this;
  }

  get chain(): Chain | undefined {
    return this.site.chain;
  }

  get outer(): StructNode | undefined {
    const [{ scope }, { parent }] = [this.site, this.type];
    if (parent === "none") return undefined;
    if (!parent || !scope) return scope?.struct;
    const bound = evaluate(parent, scope);
    return is(bound, "struct") ? bound : undefined;
  }

  get knownCount(): number {
    return this.childCount + (this.extra?.length ?? 0);
  }

  get isComplete(): boolean {
    return this.extra !== undefined || (this.block === undefined && this.program.onDemand.length === 0);
  }

  count(): number {
    this.child(ALL);
    return this.knownCount;
  }

  child(index: number): FieldNode | undefined {
    const slot = this.slotAt(index);
    if (slot !== undefined) return this.nodeOf(slot);
    const { onDemand } = this.program;
    if (onDemand.length === 0 || index < 0) return undefined;
    this.extra ??= onDemand.flatMap((member) => this.demand(member) ?? []);
    return this.extra[index - this.childCount];
  }

  slotAt(index: number): Slot | undefined {
    while (index >= this.childCount && this.block !== undefined) this.step(index);
    if (index >= this.childCount || index < 0) return undefined;
    let at = this.cell(this.recentCell + FIRST_CHILD) <= index ? this.recentCell : 0;
    while (this.cell(at + BLOCK) === 0 || index >= this.cell(at + FIRST_CHILD) + this.cell(at + CHILDREN)) at += CELLS;
    this.recentCell = at;
    return this.program.blocks[this.cell(at + BLOCK) - 1]?.slots[index - this.cell(at + FIRST_CHILD)];
  }

  member(name: string, visible = ALL): FieldNode | undefined {
    const meaning = this.program.names.get(name);
    return meaning && this.nodeMeant(meaning, visible);
  }

  nodeMeant(meaning: Meaning, visible: number): FieldNode | undefined {
    if (meaning.lastBlock === 0) return meaning.onDemand && this.demand(meaning.onDemand);
    const slot = this.slotAmong(meaning, visible) ?? this.readOnTo(meaning, visible);
    const node = slot && this.nodeOf(slot);
    return slot?.isAnonymous && node && isAnonymous(node) ? node.member(meaning.name) : node;
  }

  valueMeant(meaning: Meaning, visible: number): Value | undefined {
    const slot = this.slotAmong(meaning, visible) ?? this.readOnTo(meaning, visible);
    if (slot !== undefined && !slot.isAnonymous) return this.valueIn(slot);
    const node = (slot ?? meaning.onDemand) ? this.nodeMeant(meaning, visible) : undefined;
    if (node !== undefined) return valueOf(node);
    return meaning.parameter < 0 ? undefined : (this.args[meaning.parameter] ?? null);
  }

  private slotAmong({ slots, name }: Meaning, visible: number): Slot | undefined {
    for (const slot of slots) {
      const at = slot.block.step * CELLS;
      if (this.cell(at + BLOCK) !== slot.block.id || slot.ordinal >= this.cell(at + CHILDREN)) continue;
      if (this.cell(at + FIRST_CHILD) + slot.ordinal >= visible) continue;
      const holder = slot.isAnonymous ? this.nodeOf(slot) : undefined;
      if (holder === undefined || (isAnonymous(holder) ? holder.member(name) : holder.name === name)) return slot;
    }
    return undefined;
  }

  private readOnTo(meaning: Meaning, visible: number): Slot | undefined {
    let slot: Slot | undefined;
    try {
      while (!slot && visible >= ALL && !this.busy && this.block && this.block.id <= meaning.lastBlock) {
        this.step(this.childCount);
        slot = this.slotAmong(meaning, visible);
      }
    } catch (error) {
      if (!(error instanceof Circular)) throw error;
    }
    return slot;
  }

  private valueIn(slot: Slot): Value {
    const load = slot.code?.load;
    const value = load && this.loadIn(slot, load);
    return value !== undefined ? value : valueOf(this.nodeOf(slot));
  }

  loadIn<Result>(slot: Slot, load: Load<Result>): Result | undefined {
    const at = slot.block.step * CELLS;
    const { nodes, opened } = this;
    if (opened === undefined || nodes?.[this.cell(at + FIRST_CHILD) + slot.ordinal] !== undefined) return undefined;
    const start = this.cell(at + START) + slot.offset;
    return load(opened.space, start, slot.bits < 0 ? this.cell(at + END) : start + slot.bits, this.orderIn(at));
  }

  hasNode(slot: Slot): boolean {
    return this.nodes?.[this.cell(slot.block.step * CELLS + FIRST_CHILD) + slot.ordinal] !== undefined;
  }

  nodeOf(slot: Slot): FieldNode {
    const at = slot.block.step * CELLS;
    const index = this.cell(at + FIRST_CHILD) + slot.ordinal;
    const known = this.nodes?.[index];
    if (known !== undefined) return known;
    const { member, field } = slot;
    const order = this.orderIn(at);
    const start = this.cell(at + START) + slot.offset;
    const end = slot.bits < 0 ? this.cell(at + END) : start + slot.bits;
    const scope = this.scopeAt(index, this.cell(at + START) + slot.cursor, order);
    const site = this.siteFor(field, index, scope, order, start, end);
    let node: FieldNode | undefined;
    if (member.kind === "field") node = site.decoding.place(member.type, site, slot.code);
    else node = member.kind === "computed" ? new Computed(site, member, slot.value) : new Padding(site, member);
    if (node === undefined) throw new TypeError(`${pathAt(site)} was passed, yet is absent`);
    this.keep(index, node);
    return node;
  }

  private keep(index: number, node: FieldNode): void {
    (this.nodes ??= new Array<FieldNode | undefined>(this.program.children))[index] = node;
  }

  private cell(at: number): number {
    return this.trail[at] ?? 0;
  }

  private orderIn(at: number): Order {
    return this.orderOf(this.cell(at + ORDER));
  }

  private orderOf(index: number): Order {
    return index === OWN_ORDER ? this.site.order : (ORDERS[index] ?? this.site.order);
  }

  get reading(): number | undefined {
    return readingIn(this.unpassed) ?? (this.busy ? this.position : undefined);
  }

  cursor(): number {
    return this.reading ?? this.contentEnd();
  }

  contentEnd(): number {
    if (this.busy) throw new Circular(this);
    while (this.block !== undefined || this.unpassed !== undefined) this.step(ALL);
    return this.opened === undefined ? this.contentStart : this.reach;
  }

  branches(): readonly Branch[] {
    while (this.block !== undefined) this.step(ALL);
    const branches: Branch[] = [];
    for (let at = 0; at < this.trail.length; at += CELLS) {
      const fork = this.program.blocks[this.cell(at + BLOCK) - 1]?.fork;
      const arm = fork && armsOf(fork.member)[this.cell(at + ARM)];
      if (!fork || !arm) continue;
      let after = at + CELLS;
      while (after < this.trail.length && this.cell(after + BLOCK) < fork.after) after += CELLS;
      const isLast = after >= this.trail.length;
      if (isLast) this.contentEnd();
      const order = this.orderIn(at);
      const visible = this.cell(at + FIRST_CHILD) + this.cell(at + CHILDREN);
      branches.push({
        member: fork.member,
        scope: this.scopeAt(visible, this.cell(at + END), order),
        order,
        arm,
        childEnd: !isLast ? this.cell(after + FIRST_CHILD) : this.halted ? Infinity : this.childCount,
        end: !isLast ? this.cell(after + START) : this.halted ? NaN : this.position,
      });
    }
    return branches;
  }

  private open(): Stream {
    const { content } = this;
    this.position = this.reach = this.contentStart;
    return (this.opened = content);
  }

  /** Runs blocks until there is a child at `index`, or one must be passed as a node. */
  private step(index: number): void {
    if (this.busy) throw new Circular(this);
    const content = this.opened ?? this.open();
    content.space.clock.tick();
    this.busy = true;
    try {
      if (this.unpassed !== undefined) this.pass(this.unpassed);
      while (this.block !== undefined && this.unpassed === undefined && this.childCount <= index) {
        this.run(this.block, content, index);
      }
    } catch (error) {
      this.fail(faultMessage(error, this), content);
    } finally {
      this.busy = false;
    }
  }

  private fail(message: string, { space }: Stream): void {
    const { block, position } = this;
    const field = this.unpassed ? undefined : block?.slots[this.slotsMet]?.field;
    const path = field ? pathAt(this.siteHere(field, this.childCount, undefined)) : this.path;
    this.record(problemAt(path, space, position, position + 8, message));
    this.unpassed = undefined;
    if (field?.at) this.goTo(block?.next);
    else this.halt();
  }

  private halt(): void {
    this.halted = true;
    this.block = undefined;
  }

  private goTo(block: Block | undefined): void {
    this.block = block;
    this.slotsMet = -1;
  }

  /** Whether members may be passed with no node. A writer must see each one, and the limit on depth counts them. */
  private get mayPassOver(): boolean {
    return !this.site.decoding.isWriting && this.nesting < MAX_DEPTH - MAX_RUN_DEPTH * 4;
  }

  private run(block: Block, content: Stream, index: number): void {
    const { trail } = this;
    const at = block.step * CELLS;
    if (this.slotsMet < 0) {
      const start = this.position;
      const fits = start + block.bits <= content.end && (!block.needsByteBorder || isWhole(start)) && this.mayPassOver;
      const passed = fits ? block.count : 0;
      trail[at + BLOCK] = block.id;
      trail[at + START] = start;
      trail[at + FIRST_CHILD] = this.childCount;
      trail[at + CHILDREN] = this.slotsMet = passed;
      trail[at + ORDER] = this.orderIndex;
      trail[at + ARM] = -1;
      if (passed > 0) this.passOver(passed, start + block.bits);
    }
    const { last, fork, reorder } = block;
    if (this.slotsMet < block.count || (last ?? fork ?? reorder) !== undefined) {
      if (this.childCount > index) return;
      const slot = this.slotsMet < block.count ? block.slots[this.slotsMet] : last;
      if (slot !== undefined) return this.meet(slot, at, content);
      trail[at + END] = this.position;
    }
    if (fork !== undefined) {
      const arm = fork.choose(this.scopeHere());
      trail[at + ARM] = arm;
      return this.goTo(fork.targets[arm]);
    }
    if (reorder !== undefined) {
      const { endian, bitOrder } = reorder(this.orderOf(this.orderIndex), this.scopeHere());
      this.orderIndex = (endian === "big" ? 1 : 0) + (bitOrder === "lsb" ? 2 : 0);
    }
    this.goTo(block.next);
  }

  private passOver(children: number, end: number): void {
    this.childCount += children;
    this.weight += children;
    this.moveTo(end);
  }

  /** Takes one slot by itself: the last of its block, or one of a run that cannot be passed whole. */
  private meet(slot: Slot, at: number, content: Stream): void {
    const { block, code, field } = slot;
    const start = this.cell(at + START) + slot.offset;
    const cursor = start - slot.offset + slot.cursor;
    const isInPlace = cursor === this.position && (!block.needsByteBorder || isWhole(start - slot.offset));
    const end =
      slot.bits < 0 && code?.isMeasurable && field?.at === undefined && isInPlace && this.mayPassOver
        ? code.endOf(content, start, this.orderOf(this.orderIndex), code.size && this.scopeHere())
        : -1;
    const node = end < 0 ? this.make(slot) : undefined;
    if (node !== undefined) this.keep(this.childCount++, node);
    else if (end >= 0) this.passOver(1, (this.trail[at + END] = end));
    if (node !== undefined || end >= 0) this.trail[at + CHILDREN] = slot.ordinal + 1;
    if (this.halted) return;
    if (
      ++this.slotsMet > block.count ||
      (this.slotsMet === block.count && !(block.last ?? block.fork ?? block.reorder))
    ) {
      this.goTo(block.next);
    }
    if (node === undefined || node.kind === "computed" || field?.at) return;
    if (node.kind === "padding") return this.moveTo(node.end());
    this.unpassed = node;
    if (node.kind === "scalar") this.pass(node);
  }

  private make({ member, code, value }: Slot): FieldNode | undefined {
    const scope = this.scopeHere();
    if (member.kind === "field") return this.placeField(member, code, this.childCount, scope);
    const site = this.siteHere(undefined, this.childCount, scope);
    if (member.kind === "computed") return new Computed(site, member, value);
    const { reach: start } = this;
    const wanted = paddingBits(member, sizeFrom(member.amount, scope, "padding"), start - this.contentStart);
    // Writers often leave out the padding after the last thing in a file or a region.
    const bits = member.kind === "align" ? Math.min(wanted, site.stream.end - start) : wanted;
    need(site.stream, start, bits);
    return new Padding(this.siteFor(undefined, this.childCount, scope, site.order, start, start + bits), member);
  }

  private placeField(field: model.Field, code: Code | undefined, index: number | undefined, scope: Scope) {
    const site = this.siteHere(field, index, scope);
    const node = field.at ? placeAtOffset(field, field.at, site, scope) : site.decoding.place(field.type, site, code);
    if (!node || node.kind === "padding" || !isUnreadableAtEnd(node)) return node;
    this.record(...node.faults);
    if (!field.at) this.halt();
    return undefined;
  }

  private pass(node: StoredNode): void {
    const end = node.end();
    if (node.isBroken()) this.halt();
    this.weight += node.weight;
    this.moveTo(end);
    if (!this.halted && isIdle(this.weight, this.reach - this.contentStart)) throw new Fault(IDLE_LIMIT);
    this.unpassed = undefined;
  }

  private moveTo(end: number): void {
    if (end > this.reach) this.reach = end;
    if (!this.program.isUnion) this.position = end;
  }

  private scopeAt(visible: number, position: number | undefined, order: Order): Scope {
    return scopeOf(this, visible, undefined, position, order, undefined, undefined, this.site.scope?.supposed);
  }

  private scopeHere(): Scope {
    const order = this.orderOf(this.orderIndex);
    return this.scopeAt(this.childCount, this.position, order);
  }

  private siteHere(field: model.Field | undefined, index: number | undefined, scope: Scope | undefined): Site {
    const position = this.opened === undefined ? this.contentStart : this.position;
    const start = field?.byteAligned ? toByteBorder(position) : position;
    return this.siteFor(field, index, scope, this.orderOf(this.orderIndex), start, -1);
  }

  private siteFor(
    field: model.Field | undefined,
    index: number | undefined,
    scope: Scope | undefined,
    order: Order,
    start: number,
    end: number,
  ): Site {
    const stream = this.opened ?? this.content;
    return { decoding: this.site.decoding, parent: this, index, field, scope, order, stream, start, end };
  }

  private demand(member: OnDemand): FieldNode | undefined {
    const demanded = (this.demanded ??= new Map<OnDemand, FieldNode | undefined>());
    if (demanded.has(member)) return demanded.get(member);
    // A calculated byte order comes first among the members, and holds for these too.
    if (this.block?.reorder && this.block.count === 0 && !this.busy) this.takeOrder();
    const scope = this.scopeAt(ALL, undefined, this.orderOf(this.orderIndex));
    let node: FieldNode | undefined;
    try {
      const condition = member.onDemand?.condition;
      if (condition && !holds(condition, scope)) node = undefined;
      else if (member.kind === "field") node = this.placeField(member, codeOf(member.type), undefined, scope);
      else node = new Computed(this.siteHere(undefined, undefined, scope), member);
    } catch (error) {
      const message = faultMessage(error);
      const site = this.siteHere(undefined, undefined, scope);
      const path = pathAt(site, member.name);
      if (!demanded.has(member)) this.record(problemAt(path, site.stream.space, site.start, site.start, message));
    }
    if (!demanded.has(member)) demanded.set(member, node);
    return demanded.get(member);
  }

  /** Runs the statements of order that come next, and nothing after them. */
  private takeOrder(): void {
    const content = this.opened ?? this.open();
    this.busy = true;
    try {
      while (this.block?.reorder && this.block.count === 0 && !this.unpassed) this.run(this.block, content, ALL);
    } catch (error) {
      this.fail(faultMessage(error, this), content);
    } finally {
      this.busy = false;
    }
  }
}
