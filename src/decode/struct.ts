import type { Order } from "../bytes/order";
import type * as model from "../layout/model";
import { chooseArm, orderAfter, paddingBits } from "./choice";
import { evaluate, holds } from "./evaluate";
import { Circular, Fault, faultMessage, problemAt } from "./fault";
import { MAX_IDLE_FIELDS } from "./limits";
import type { Branch, Chain, FieldNode, Frame, Scope, Site, StoredNode, StructNode, Value } from "./node";
import { isAnonymous, pathAt } from "./path";
import { Computed, isStillborn, Padding, readingIn, Stored } from "./placed";
import { placeAtOffset } from "./positioned";
import { programOf, type Instruction, type Program } from "./program";
import { need } from "./stream";
import { is } from "./values";

type OpenBranch = { -readonly [Key in keyof Branch]: Branch[Key] };

export const IDLE_LIMIT = `more than the limit of ${MAX_IDLE_FIELDS} fields take up no bytes`;

export function isIdle(weight: number, bits: number): boolean {
  return weight > MAX_IDLE_FIELDS + 8 * bits;
}

/** Reads its members one at a time, when they are asked for. A member's size is found only when the next is. */
export class Struct extends Stored implements StructNode {
  readonly kind = "struct";
  private readonly program: Program;
  private readonly members: FieldNode[] = [];
  private next = 0;
  /** The cursor, and the farthest that it has been: they differ in a union. NaN until reading begins. */
  private position = NaN;
  private reach = NaN;
  private currentOrder: Order;
  /** The last member, while the cursor is still at its start. */
  private unpassed: StoredNode | undefined = undefined;
  private busy = false;
  private decided: OpenBranch[] | undefined = undefined;
  private instances: Map<model.Field | model.Computed, FieldNode | undefined> | undefined = undefined;
  private all: readonly FieldNode[] | undefined = undefined;

  constructor(
    readonly type: model.StructType,
    site: Site,
    region: Frame | undefined,
    readonly args: readonly Value[],
  ) {
    super(site, region);
    this.program = programOf(type.def);
    this.currentOrder = site.order;
  }

  get chain(): Chain | undefined {
    return this.site.chain;
  }

  get outer(): StructNode | undefined {
    const { scope } = this;
    if (this.type.parent === "none") return undefined;
    if (!this.type.parent || !scope) return scope?.struct;
    const parent = evaluate(this.type.parent, scope);
    return is(parent, "struct") ? parent : undefined;
  }

  private get hasMore(): boolean {
    return !this.halted && this.next < this.program.instructions.length;
  }

  get knownCount(): number {
    return (this.all ?? this.members).length;
  }

  get isComplete(): boolean {
    return this.all !== undefined || (!this.hasMore && this.program.onDemand.size === 0);
  }

  count(): number {
    this.child(Infinity);
    return this.knownCount;
  }

  child(index: number): FieldNode | undefined {
    while (index >= this.members.length && this.hasMore) this.step();
    const { onDemand } = this.program;
    if (index < this.members.length || onDemand.size === 0) return this.members[index];
    this.all ??= [...this.members, ...[...onDemand.values()].flatMap((instance) => this.instance(instance) ?? [])];
    return this.all[index];
  }

  member(name: string, visible = Infinity): FieldNode | undefined {
    const last = this.program.lastDeclared.get(name);
    if (last === undefined) {
      const instance = this.program.onDemand.get(name);
      return instance && this.instance(instance);
    }
    let found = this.find(name, visible);
    try {
      while (!found && visible === Infinity && !this.busy && this.hasMore && this.next <= last) {
        this.step();
        found = this.find(name, visible);
      }
    } catch (error) {
      if (!(error instanceof Circular)) throw error;
    }
    return found;
  }

  private find(name: string, visible: number): FieldNode | undefined {
    for (let at = Math.min(visible, this.members.length) - 1; at >= 0; at--) {
      const node = this.members[at];
      const found = node && isAnonymous(node) ? node.member(name) : node?.name === name ? node : undefined;
      if (found) return found;
    }
    return undefined;
  }

  get reading(): number | undefined {
    return readingIn(this.unpassed) ?? (this.busy ? this.position : undefined);
  }

  cursor(): number {
    return this.reading ?? this.contentEnd();
  }

  contentEnd(): number {
    if (this.busy) throw new Circular(this);
    while (this.hasMore || this.unpassed) this.step();
    return Number.isNaN(this.reach) ? this.contentStart : this.reach;
  }

  branches(): readonly Branch[] {
    while (this.hasMore) this.step();
    return this.decided ?? [];
  }

  private step(): void {
    if (this.busy) throw new Circular(this);
    const { content } = this;
    content.space.clock.tick();
    if (Number.isNaN(this.position)) this.position = this.reach = this.contentStart;
    const instruction = this.unpassed ? undefined : this.program.instructions[this.next];
    this.busy = true;
    try {
      if (this.unpassed) this.pass(this.unpassed);
      else if (instruction) this.next = this.run(instruction) ?? this.next + 1;
    } catch (error) {
      const message = faultMessage(error, this);
      const field = instruction?.kind === "field" ? instruction : undefined;
      const path = field ? pathAt(this.siteFor(field, this.members.length, undefined)) : this.path;
      this.record(problemAt(path, content.space, this.position, this.position + 8, message));
      this.unpassed = undefined;
      if (field?.at) this.next++;
      else this.halted = true;
    } finally {
      this.busy = false;
    }
  }

  private pass(node: StoredNode): void {
    const end = node.end();
    this.halted = node.isBroken();
    this.unpassed = undefined;
    this.weight += node.weight;
    this.moveTo(end);
    if (!this.halted && isIdle(this.weight, this.reach - this.contentStart)) throw new Fault(IDLE_LIMIT);
  }

  private moveTo(end: number): void {
    this.reach = Math.max(this.reach, end);
    if (!this.type.def.isUnion) this.position = end;
  }

  private siteFor(field: model.Field | undefined, index: number | undefined, scope: Scope | undefined): Site {
    const { decoding, content: stream, currentOrder: order } = this;
    const position = Number.isNaN(this.position) ? this.contentStart : this.position;
    const start = field?.byteAligned ? Math.ceil(position / 8) * 8 : position;
    return { decoding, parent: this, index, field, scope, order, stream, start };
  }

  /** Gives the next instruction, where that is not the one that follows. */
  private run(instruction: Instruction): number | undefined {
    const index = this.members.length;
    const scope: Scope = { struct: this, visible: index, position: this.position, order: this.currentOrder };
    switch (instruction.kind) {
      case "field":
      case "computed": {
        const node = this.make(instruction, index, scope);
        if (!node) return undefined;
        this.members.push(node);
        if (instruction.kind === "computed" || instruction.at || node.kind === "computed" || node.kind === "padding")
          return;
        if (node.kind === "scalar") this.pass(node);
        else this.unpassed = node;
        return undefined;
      }
      case "align":
      case "skip": {
        const bits = paddingBits(instruction, this.reach - this.contentStart, scope);
        const site = { ...this.siteFor(undefined, index, scope), start: this.reach };
        // Writers often leave out the padding after the last thing in a file or a region.
        const fitting = instruction.kind === "align" ? Math.min(bits, site.stream.end - site.start) : bits;
        need(site.stream, site.start, fitting);
        this.members.push(new Padding(site, instruction, fitting));
        this.moveTo(site.start + fitting);
        return undefined;
      }
      case "endian":
      case "bitOrder":
        this.currentOrder = orderAfter(instruction, this.currentOrder, scope);
        return undefined;
      case "branch": {
        const { member, arms } = instruction;
        const { start, members: arm = [] } = arms[chooseArm(member, scope)] ?? {};
        (this.decided ??= []).push({ member, scope, order: this.currentOrder, arm, childEnd: Infinity, end: NaN });
        return start;
      }
      case "leave": {
        const open = this.decided?.findLast((branch) => branch.childEnd === Infinity);
        if (open) [open.childEnd, open.end] = [index, this.position];
        return instruction.next;
      }
    }
  }

  private make(member: model.Field | model.Computed, index: number | undefined, scope: Scope): FieldNode | undefined {
    if (member.kind === "computed") {
      return new Computed(this.siteFor(undefined, index, scope), member, { expr: member.value, scope });
    }
    const site = this.siteFor(member, index, scope);
    const node = member.at ? placeAtOffset(member, member.at, site, scope) : this.decoding.place(member.type, site);
    if (!node || node.kind === "padding" || !isStillborn(node)) return node;
    this.record(...node.faults);
    this.halted ||= !member.at;
    return undefined;
  }

  private instance(instance: model.Field | model.Computed): FieldNode | undefined {
    const instances = (this.instances ??= new Map<model.Field | model.Computed, FieldNode | undefined>());
    if (instances.has(instance)) return instances.get(instance);
    // A calculated byte order comes first among the members, and holds for the instances too.
    while (/^(endian|bitOrder)$/.test(this.program.instructions[this.next]?.kind ?? "") && this.hasMore && !this.busy)
      this.step();
    const scope: Scope = { struct: this, visible: Infinity, order: this.currentOrder };
    let node: FieldNode | undefined;
    try {
      const condition = instance.onDemand?.condition;
      if (!condition || holds(condition, scope)) node = this.make(instance, undefined, scope);
    } catch (error) {
      const message = faultMessage(error);
      const site = this.siteFor(undefined, undefined, scope);
      const path = pathAt(site, instance.name);
      if (!instances.has(instance)) this.record(problemAt(path, site.stream.space, site.start, site.start, message));
    }
    if (!instances.has(instance)) instances.set(instance, node);
    return instances.get(instance);
  }
}
