/**
 * A struct runs its program as far as it is asked to, and notes only where each block began. A member is read from the
 * bytes when it is named, and becomes a node when it is looked at.
 */
import type { Order } from "../../bytes/order";
import { armsOf } from "../../layout/walk";
import { Circular, Fault, faultMessage, IDLE_LIMIT, isIdle, MAX_DEPTH, problemAt } from "../fault";
import type {
  Branch,
  ByteRange,
  Chain,
  FieldNode,
  Form,
  Frame,
  Scope,
  Site,
  StoredNode,
  Stream,
  StructNode,
  Value,
} from "../node";
import { isAnonymous, pathAt } from "../path";
import { evaluate, holds, sizeFrom } from "../program/expressions";
import type { Load } from "../program/loads";
import { ALL, scopeOf } from "../program/names";
import {
  type Block,
  CELLS,
  type Code,
  codeOf,
  compileOffset,
  MAX_RUN_DEPTH,
  type Meaning,
  paddingBits,
  type Program,
  type Slot,
} from "../program/types";
import { is, valueOf } from "../program/values";
import { isWhole, need, rangeOf, toByteBorder } from "../stream";
import { LINKS_DIRECT } from "./links";
import { Computed, isUnreadableAtEnd, Padding, readingIn, Stored } from "./nodes";
import { placeAtOffset } from "./positioned";
import type { Page } from "../../bytes/reader";
import type * as model from "../../layout/model";

/**
 * The cells of the trail. `BLOCK` is 0 where none has run. `END` is the cursor at a fork, or the end of the last slot: -1
 * if that is a node. Positions count from the start of the content.
 */
const BLOCK = 0;
const START = 1;
const FIRST_CHILD = 2;
const CHILDREN = 3;
const END = 4;
const ORDER = 5;
const ARM = 6;

const ORDERS: readonly Order[] = [
  { endian: "little", bitOrder: "msb" },
  { endian: "big", bitOrder: "msb" },
  { endian: "little", bitOrder: "lsb" },
  { endian: "big", bitOrder: "lsb" },
];
/** In the trail, the order that the struct began with. Any other is an index into `ORDERS`. */
const OWN_ORDER = -1;

type OnDemand = model.Field | model.Computed;

const extentOf: Load<ByteRange> = (space, start, end, { bitOrder }) => rangeOf(space, start, end, bitOrder);

export class Struct extends Stored implements StructNode {
  readonly kind = "struct";
  readonly program: Program;
  /** Set while only a pass over its array has it, which may then turn it into the next element. */
  isLent = false;
  around: Scope | undefined;
  readonly chain: Chain | undefined;
  isSwept = false;
  isRegular = true;
  private trail: number[];
  private ownTrail: number[];
  /** The values of its computed members. */
  private values: (Value | undefined)[] | undefined = undefined;
  /** The start of the content, and the end up to which members may be passed with no node. */
  private origin = 0;
  private limit = -1;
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
    this.trail = this.ownTrail = this.program.blankTrail();
    this.around = site.scope;
    this.chain = site.chain;
  }

  /** Becomes another element of its array. With a form, it is at once read to its end. */
  restart(site: Site, scope: Scope, form: Form | undefined): this {
    this.args = this.code.argumentsIn(scope);
    this.moveToSite(site);
    this.around = scope;
    this.nodes = this.values = this.unpassed = this.demanded = this.extra = undefined;
    this.isSwept = false;
    this.isRegular = true;
    this.recentCell = 0;
    this.slotsMet = -1;
    if (form !== undefined) {
      ({ trail: this.trail, childCount: this.childCount, orderIndex: this.orderIndex, weight: this.weight } = form);
      this.block = undefined;
      this.opened = site.stream;
      this.origin = site.start;
      this.position = site.start + form.position;
      this.reach = site.start + form.reach;
      return this;
    }
    const trail = (this.trail = this.ownTrail);
    for (let cell = BLOCK; cell < trail.length; cell += CELLS) trail[cell] = 0;
    this.opened = undefined;
    this.childCount = 0;
    this.block = this.program.blocks[0];
    this.orderIndex = OWN_ORDER;
    return this;
  }

  form(): Form | undefined {
    const { trail, childCount, orderIndex, weight, origin } = this;
    const isNode = (_: number, at: number) => at % CELLS === END && trail[at] === -1 && trail[at - END] !== 0;
    if (
      !this.isRegular ||
      this.program.isUnion ||
      this.region ||
      this.halted ||
      this.readFaults.length > 0 ||
      trail.some(isNode)
    )
      return undefined;
    const [position, reach] = [this.position - origin, this.reach - origin];
    const stretches: Form["stretches"][number][] = [];
    let passed = 0;
    for (let at = 0; at < trail.length; at += CELLS) {
      const last = this.program.blocks[this.cell(at + BLOCK) - 1]?.last;
      const measure = last?.code?.measure;
      if (!last || !measure) continue;
      stretches.push({ gap: this.startOf(last) - origin - passed, measure, order: this.orderIn(at) });
      passed = this.cell(at + END);
    }
    return { trail: trail.slice(), childCount, orderIndex, weight, position, reach, stretches, tail: reach - passed };
  }

  get outer(): StructNode | undefined {
    const { around: scope } = this;
    const { parent } = this.type;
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

  slotAt(index: number, readsAhead = false): Slot | undefined {
    while (index >= this.childCount && this.block !== undefined) this.step(readsAhead ? ALL : index);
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

  extentMeant(meaning: Meaning, visible: number): ByteRange | null | undefined {
    const slot = this.slotAmong(meaning, visible) ?? this.readOnTo(meaning, visible);
    if (slot === undefined) return meaning.onDemand || meaning.parameter >= 0 ? null : undefined;
    return (slot.field === undefined || slot.isAnonymous ? undefined : this.loadIn(slot, extentOf)) ?? null;
  }

  private slotAmong(meaning: Meaning, visible: number): Slot | undefined {
    const { slots } = meaning;
    for (let next = 0; next < slots.length; next++) {
      const slot = slots[next];
      if (slot === undefined || this.cell(slot.cell + BLOCK) !== slot.blockId) continue;
      if (slot.ordinal >= this.cell(slot.cell + CHILDREN) || this.indexOf(slot) >= visible) continue;
      if (!slot.isAnonymous || this.holds(slot, meaning.name)) return slot;
    }
    return undefined;
  }

  private holds(anonymous: Slot, name: string): boolean {
    const node = this.nodeOf(anonymous);
    return isAnonymous(node) ? node.member(name) !== undefined : node.name === name;
  }

  private readOnTo(meaning: Meaning, visible: number): Slot | undefined {
    return visible < ALL || this.block === undefined || this.busy ? undefined : this.stepOnTo(meaning, visible);
  }

  private stepOnTo(meaning: Meaning, visible: number): Slot | undefined {
    let slot: Slot | undefined;
    try {
      while (!slot && this.block && this.block.id <= meaning.lastBlock) {
        this.step(this.childCount);
        slot = this.slotAmong(meaning, visible);
      }
    } catch (error) {
      if (!(error instanceof Circular)) throw error;
    }
    return slot;
  }

  private valueIn(slot: Slot): Value {
    const value = this.plainValueIn(slot);
    return value !== undefined ? value : valueOf(this.nodeOf(slot));
  }

  plainValueIn(slot: Slot): Value | undefined {
    const { integer, load } = slot;
    const { opened } = this;
    if (integer !== undefined && slot.bits >= 0 && this.isRegular && opened !== undefined) {
      return integer.valueAt(opened.space.reader, this.startOf(slot), this.orderIn(slot.cell));
    }
    return load !== undefined ? this.loadIn(slot, load) : this.computedIn(slot);
  }

  private computedIn(slot: Slot): Value | undefined {
    const { value: code } = slot;
    if (code === undefined || !this.isRegular) return undefined;
    const index = this.indexOf(slot);
    const known = this.values?.[index];
    const { links } = this.site.decoding;
    if (known !== undefined || this.nodes?.[index] !== undefined || links.direct >= LINKS_DIRECT) return known;
    links.direct++;
    try {
      const value = code(this.scopeAt(index, this.startOf(slot), this.orderIn(slot.cell)));
      return ((this.values ??= new Array<Value | undefined>(this.program.children))[index] = value);
    } catch (error) {
      // Its node meets the fault again, and keeps it.
      return void faultMessage(error);
    } finally {
      links.direct--;
    }
  }

  loadIn<Result>(slot: Slot, load: Load<Result>): Result | undefined {
    const { opened } = this;
    const start = this.startOf(slot);
    const length = slot.bits >= 0 ? slot.bits : this.origin + this.cell(slot.cell + END) - start;
    if (length < 0 || !this.isRegular || opened === undefined) return undefined;
    return load(opened.space, start, start + length, this.orderIn(slot.cell));
  }

  wholePage(): Page | undefined {
    const end = this.contentEnd();
    const { opened, origin } = this;
    const page = opened && end > origin ? opened.space.reader.page(Math.floor(origin / 8)) : undefined;
    return page && end <= page.end * 8 && this.isRegular && !this.halted ? page : undefined;
  }

  positionOf(slot: Slot): number {
    return this.cell(slot.cell + BLOCK) === slot.blockId ? this.startOf(slot) : -1;
  }

  checkScopeOf(slot: Slot): Scope {
    return this.scopeAt(ALL, this.startOf(slot), this.orderIn(slot.cell));
  }

  private indexOf(slot: Slot): number {
    return this.cell(slot.cell + FIRST_CHILD) + slot.ordinal;
  }

  private startOf(slot: Slot): number {
    return this.origin + this.cell(slot.cell + START) + slot.offset;
  }

  nodeOf(slot: Slot): FieldNode {
    const index = this.indexOf(slot);
    const known = this.nodes?.[index];
    if (known !== undefined) return known;
    const { member, field } = slot;
    const order = this.orderIn(slot.cell);
    const start = this.startOf(slot);
    const end = slot.bits < 0 ? this.origin + this.cell(slot.cell + END) : start + slot.bits;
    const scope = this.scopeAt(index, start - slot.offset + slot.cursor, order);
    const site = this.siteFor(field, index, scope, order, start, end);
    let node: FieldNode | undefined;
    if (field !== undefined) node = site.decoding.place(field.type, site, slot.code);
    else if (member.kind === "computed") node = new Computed(site, member, slot.value, this.values?.[index]);
    else if (member.kind !== "field") node = new Padding(site, member);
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
        scope: this.scopeAt(visible, this.origin + this.cell(at + END), order),
        order,
        arm,
        childEnd: !isLast ? this.cell(after + FIRST_CHILD) : this.halted ? Infinity : this.childCount,
        end: !isLast ? this.origin + this.cell(after + START) : this.halted ? NaN : this.position,
      });
    }
    return branches;
  }

  private open(): Stream {
    const { content } = this;
    this.origin = this.position = this.reach = this.contentStart;
    // A writer must see each member, and the limit on depth counts them.
    this.limit = !this.site.decoding.isWriting && this.nesting < MAX_DEPTH - MAX_RUN_DEPTH * 4 ? content.end : -1;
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

  private run(block: Block, content: Stream, index: number): void {
    const { trail } = this;
    const { cell, count, last, fork, reorder } = block;
    if (this.slotsMet < 0) {
      const start = this.position;
      const fits = start + block.bits <= this.limit && (!block.needsByteBorder || isWhole(start));
      const passed = fits ? count : 0;
      trail[cell + BLOCK] = block.id;
      trail[cell + START] = start - this.origin;
      trail[cell + FIRST_CHILD] = this.childCount;
      trail[cell + CHILDREN] = this.slotsMet = passed;
      trail[cell + END] = 0;
      trail[cell + ORDER] = this.orderIndex;
      trail[cell + ARM] = -1;
      if (!fits) this.isRegular = false;
      else if (passed > 0) this.passOver(passed, start + block.bits);
    }
    if (this.slotsMet === count && last === undefined && fork === undefined && reorder === undefined) {
      return this.goTo(block.next);
    }
    if (this.childCount > index) return;
    const slot = this.slotsMet < count ? block.slots[this.slotsMet] : last;
    if (slot !== undefined) return this.meet(slot, content);
    trail[cell + END] = this.position - this.origin;
    if (fork !== undefined) {
      const arm = fork.choose(this.scopeHere());
      trail[cell + ARM] = arm;
      return this.goTo(fork.targets[arm]);
    }
    const order = reorder?.(this.orderOf(this.orderIndex), this.scopeHere());
    this.orderIndex = (order?.endian === "big" ? 1 : 0) + (order?.bitOrder === "lsb" ? 2 : 0);
    this.goTo(block.next);
  }

  private passOver(children: number, end: number): void {
    this.childCount += children;
    this.weight += children;
    this.moveTo(end);
  }

  /** Takes one slot by itself: the last of its block, or one of a run that cannot be passed whole. */
  private meet(slot: Slot, content: Stream): void {
    const { block, code, cell } = slot;
    const { trail } = this;
    if (code !== undefined && code.isMeasurable && slot.at === undefined && this.isRegular) {
      const end = code.endOf(content, this.startOf(slot), this.orderIn(cell), code.size && this.scopeHere());
      if (end >= 0) {
        trail[cell + END] = end - this.origin;
        trail[cell + CHILDREN] = slot.ordinal + 1;
        this.passOver(1, end);
        return this.goTo(block.next);
      }
    }
    trail[cell + END] = -1;
    const node = this.make(slot);
    if (node !== undefined) {
      this.keep(this.childCount++, node);
      trail[cell + CHILDREN] = slot.ordinal + 1;
    }
    if (this.halted) return;
    this.slotsMet++;
    if (this.slotsMet === block.slots.length && !(block.fork ?? block.reorder)) this.goTo(block.next);
    if (node === undefined || slot.at !== undefined || node.kind === "computed") return;
    if (node.kind === "padding") return this.moveTo(node.end());
    this.unpassed = node;
    if (node.kind === "scalar") this.pass(node);
  }

  private make({ member, code, value, at }: Slot): FieldNode | undefined {
    const scope = this.scopeHere();
    if (member.kind === "field")
      return this.placeField(member, code ?? codeOf(member.type), at, this.childCount, scope);
    const site = this.siteHere(undefined, this.childCount, scope);
    if (member.kind === "computed") return new Computed(site, member, value);
    const { reach: start } = this;
    const wanted = paddingBits(member, sizeFrom(member.amount, scope, "padding"), start - this.contentStart);
    // Writers often leave out the padding after the last thing in a file or a region.
    const bits = member.kind === "align" ? Math.min(wanted, site.stream.end - start) : wanted;
    need(site.stream, start, bits);
    return new Padding(this.siteFor(undefined, this.childCount, scope, site.order, start, start + bits), member);
  }

  private placeField(field: model.Field, code: Code, at: Slot["at"], index: number | undefined, scope: Scope) {
    const site = this.siteHere(field, index, scope);
    const node = at ? placeAtOffset(field, code, at, site, scope) : site.decoding.place(field.type, site, code);
    if (!node || node.kind === "padding" || !isUnreadableAtEnd(node)) return node;
    this.record(...node.faults);
    if (!at) this.halt();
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
    return scopeOf(this, visible, undefined, position, order, undefined, undefined, this.around?.supposed);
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
      else if (member.kind === "field")
        node = this.placeField(member, codeOf(member.type), compileOffset(member), undefined, scope);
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
