/**
 * Types, compiled once. A struct becomes blocks: each a run of members whose places in it are constant, and then one
 * thing that the file decides. Passing a run costs one addition, however many members it has.
 */
import type { Order } from "../../bytes/order";
import { fixedBits, fixedCount } from "../../layout/constant";
import { type Expr, operandsOf, withOperands } from "../../layout/expression";
import { armsOf, containing, inOrder, isOnDemand, remembered } from "../../layout/walk";
import { Fault } from "../fault";
import type { Scope, Stream, Value } from "../node";
import { isWhole, toByteBorder } from "../stream";
import { compileChoice, type Compiled, compileSize, compileValue, Operand } from "./expressions";
import { IntegerFormat, type Load, loadOf, type Measure, measureOf, validityOf } from "./loads";
import { bitFor } from "./names";
import type { Shape } from "./shape";
import type * as model from "../../layout/model";

const NO_ARGUMENTS: readonly Value[] = [];

/** The compiled form of a type. */
export class Code {
  /** The size in bits, where that is constant and nothing but too little room can stop it from being read; else -1. */
  readonly bits: number = -1;
  /** Whether `bits` holds only from a byte border. */
  readonly needsByteBorder: boolean = false;
  /** The size in bytes, or the count of elements. */
  readonly size: Compiled<number> | undefined = undefined;
  /** Of `until` or `while`. */
  readonly test: Compiled | undefined = undefined;
  readonly measure: Measure | undefined = undefined;
  readonly load: Load | undefined = undefined;
  readonly isValid: Load<boolean | undefined> | undefined = undefined;
  private readonly args: readonly Compiled[] = [];
  /** Of an array's element, or a region's content. */
  readonly inner: Code | undefined = undefined;
  /** Whether `endOf` can pass it with no node. */
  readonly isMeasurable: boolean = false;
  /** Of an array, from when one is first placed. */
  shape: Shape | undefined = undefined;
  readonly isScalar: boolean = false;
  private knownMayFail: boolean | undefined = undefined;
  private knownProgram: Program | undefined = undefined;

  constructor(
    readonly type: model.Type,
    depth: number,
  ) {
    if (type.kind === "choice") return;
    const bits = fixedBits(type) ?? -1;
    if (type.kind === "struct") {
      this.args = type.args.map(compileValue);
      const mayBeRun = bits > 0 && type.args.length === 0 && depth < MAX_RUN_DEPTH;
      const [only, second] = mayBeRun ? programOf(type.def, depth + 1).blocks : [];
      if (only && !second && only.bits === bits && !only.last && !only.reorder) this.bits = bits;
      this.needsByteBorder = only?.needsByteBorder ?? false;
    } else if (type.kind === "array") {
      const { repeat } = type;
      const inner = (this.inner = codeOf(type.element, depth));
      if (repeat.kind === "count") this.size = compileSize(repeat.count, "count");
      if ("test" in repeat) this.test = compileValue(repeat.test);
      if (inner.bits > 0 && (isWhole(inner.bits) || !inner.needsByteBorder)) this.bits = bits;
      this.needsByteBorder = inner.needsByteBorder;
    } else {
      if (type.kind === "region") this.inner = codeOf(type.inner, depth);
      else [this.load, this.isValid, this.isScalar] = [loadOf(type), validityOf(type), true];
      // A key may have no value, which must stop the struct when it gets there.
      if ("via" in type && (type.via?.kind === "xor" || type.via?.kind === "rotate")) return;
      const length = "framing" in type ? type.framing.length : undefined;
      const size = type.kind === "digits" ? type.size : length?.kind === "size" ? length.bytes : undefined;
      this.size = size && compileSize(size, "size");
      this.measure = measureOf(type);
      this.isMeasurable = (this.size ?? this.measure) !== undefined;
      this.bits = bits;
    }
  }

  /** Of a struct. Compiled on first use, since a struct may contain itself. */
  get program(): Program {
    if (this.knownProgram !== undefined) return this.knownProgram;
    if (this.type.kind !== "struct") throw new TypeError(`A ${this.type.kind} has no members`);
    return (this.knownProgram = programOf(this.type.def));
  }

  get needsLooking(): boolean {
    return (this.knownMayFail ??= needsLooking(this.type));
  }

  argumentsIn(scope: Scope): readonly Value[] {
    return this.args.length === 0 ? NO_ARGUMENTS : this.args.map((argument) => argument(scope));
  }

  /** -1 where only a node can tell, as when it does not fit. `size` is evaluated in `scope`. */
  endOf(stream: Stream, start: number, order: Order, scope: Scope | undefined): number {
    if (!isWhole(start)) return -1;
    const { size, measure } = this;
    const end = size && scope ? start + size(scope) * 8 : measure ? measure(stream, start, order) : -1;
    return end <= stream.end ? end : -1;
  }
}

/** Structs of constant size count as one member of a run, down to this depth. */
export const MAX_RUN_DEPTH = 16;

const codes = new WeakMap<model.Type, Code>();

export function codeOf(type: model.Type, depth = 0): Code {
  let code = codes.get(type);
  if (code === undefined) codes.set(type, (code = new Code(type, depth)));
  return code;
}

/** A struct that is being read has a trail, with this many numbers for each block that it has run. */
export const CELLS = 7;

/** What `==` and `=` expect of a field, and its `where`. */
export interface Checks {
  readonly wanted: readonly Operand[];
  readonly valid: Operand | undefined;
  /** The same, with the field's name for `it`, so that it needs no node. */
  readonly validByName: Operand | undefined;
}

function withName(expr: Expr, name: string): Expr {
  if (expr.kind === "context" && expr.name === "it") return { kind: "name", name };
  const isLookup = expr.kind === "call" && expr.name === "lookup";
  return withOperands(
    expr,
    operandsOf(expr).map((each, at) => (isLookup && at > 0 ? each : withName(each, name))),
  );
}

export const compileChecks = remembered(({ name, equals, derived, valid }: model.Field): Checks | undefined => {
  const wanted = [equals, derived].flatMap((each) => (each ? new Operand(withName(each.expr, name)) : []));
  if (!valid) return wanted.length > 0 ? { wanted, valid, validByName: valid } : undefined;
  return { wanted, valid: new Operand(valid.expr), validByName: new Operand(withName(valid.expr, name)) };
});

export const compileOffset = remembered(({ at }: model.Field) => at && compileSize(at.offset, "offset"));

/** A member that is a child of its struct. */
export interface Slot {
  readonly member: model.Field | model.Computed | model.Align | model.Skip;
  /** The member again, where it is a field. */
  readonly field: model.Field | undefined;
  readonly code: Code | undefined;
  /** Of a computed member. */
  readonly value: Compiled | undefined;
  readonly integer: IntegerFormat | undefined;
  readonly load: Load | undefined;
  /** Of a positioned field, in bytes. */
  readonly at: Compiled<number> | undefined;
  readonly block: Block;
  /** The block's id and its first cell in a trail, at hand. */
  readonly blockId: number;
  readonly cell: number;
  /** Its place among the block's slots. */
  readonly ordinal: number;
  /** Its place among all the slots of its program. */
  readonly rank: number;
  /** In bits from the block's start: the cursor when it is met, and its own start. */
  readonly cursor: number;
  readonly offset: number;
  /** -1 for the slot that ends its block. */
  readonly bits: number;
  readonly isAnonymous: boolean;
  readonly isHidden: boolean;
  /** Whether it can have a problem though it fits, or has bytes elsewhere. */
  readonly needsLooking: boolean;
  readonly checks: Checks | undefined;
  /** How many slots on is the next of its run that needs looking, or else the end of the run. */
  skip: number;
}

interface Fork {
  readonly member: model.If | model.Switch;
  readonly choose: Compiled<number>;
  /** Where each arm goes on; undefined is the end of the struct. */
  readonly targets: (Block | undefined)[];
  /** The id of the first block after all of its arms. */
  after: number;
}

export interface Block {
  /** From 1, in the order of the text. */
  readonly id: number;
  /** Where a trail records it. Blocks in different arms share their cells. */
  readonly cell: number;
  readonly slots: Slot[];
  /** The members and the size of its run, which are all its slots but `last`. */
  count: number;
  bits: number;
  needsByteBorder: boolean;
  /** At most one of these three ends it. */
  last: Slot | undefined;
  fork: Fork | undefined;
  reorder: ((order: Order, scope: Scope) => Order) | undefined;
  next: Block | undefined;
}

/** What a name stands for in one struct. */
export interface Meaning {
  /** The last in the text first. An anonymous struct stands for all of its own names. */
  readonly slots: Slot[];
  readonly name: string;
  /** The id of the last block that may declare it. */
  lastBlock: number;
  /** Rises with the place of its last declaration in the text. */
  rank: number;
  onDemand: model.Field | model.Computed | undefined;
  isMember: boolean;
  /** -1 if it is none. */
  parameter: number;
}

/** Whether anything but text and the end of the data can be wrong inside a part, or anything in it lies elsewhere. */
const needsLooking = containing((part) => {
  switch (part.kind) {
    case "field":
      return Boolean(part.at ?? part.equals ?? part.derived ?? part.valid);
    case "struct":
      return part.args.some((argument) => argument.kind !== "name" && argument.kind !== "integer");
    case "bytes":
      return Boolean(part.via ?? part.unsupported);
    case "array":
      return part.repeat.kind === "resync";
    case "text":
      return part.encoding !== "latin1";
    case "computed":
    case "region":
    case "digits":
      return true;
    case "int":
    case "float":
    case "bool":
    case "varint":
    case "choice":
      return false;
  }
});

/** The size of padding that begins `offset` bits into its struct, given its amount. */
export function paddingBits({ kind, unit }: model.Align | model.Skip, amount: number, offset: number): number {
  const bits = amount * (unit === "byte" ? 8 : 1);
  return kind === "skip" || bits === 0 ? bits : (bits - (offset % bits)) % bits;
}

function compileReorder(member: model.SetEndian | model.SetBitOrder): Block["reorder"] {
  if (member.kind === "bitOrder") return ({ endian }) => ({ endian, bitOrder: member.value });
  const value = compileValue(member.value);
  return ({ bitOrder }, scope) => {
    const endian = value(scope);
    if (endian !== "little" && endian !== "big") throw new Fault("the byte order is neither little nor big");
    return { endian, bitOrder };
  };
}

/** The compiled form of a struct. */
export class Program {
  /** By id, less one. */
  readonly blocks: Block[] = [];
  readonly names = new Map<string, Meaning>();
  readonly onDemand: readonly (model.Field | model.Computed)[];
  readonly isUnion: boolean;
  /** The most blocks that one reading runs, and the most children that they give. */
  private steps = 0;
  children = 0;
  nameBits = 0;
  hasPadding = false;
  /** Whether all of its members are scalars in sequence. */
  isFlat: boolean;
  private blank: number[] = [];
  /** While compiling: the block that members are added to, and what is to lead to the next new one. */
  private slotCount = 0;
  private open: Block | undefined = undefined;
  private exits: ((next: Block) => void)[] = [];

  constructor(private readonly def: model.StructDef) {
    this.isUnion = def.isUnion;
    this.onDemand = def.members.filter(isOnDemand);
    this.isFlat = this.onDemand.length === 0;
  }

  /** The names of its fields and computed values. */
  get memberNames(): string[] {
    return [...this.names.values()].filter(({ isMember }) => isMember).map(({ name }) => name);
  }

  blankTrail(): number[] {
    return this.blank.slice();
  }

  compile(depth: number): void {
    this.addMembers(inOrder(this.def), depth);
    this.blank = Array.from({ length: this.steps * CELLS }, () => 0);
    for (const { slots, count } of this.blocks) {
      let next = count;
      for (const slot of slots.slice(0, count).reverse()) {
        slot.skip = next - slot.ordinal;
        if (slot.needsLooking) next = slot.ordinal;
      }
    }
    for (const member of this.onDemand)
      Object.assign(this.meaningOf(member.name), { onDemand: member, isMember: true });
    this.def.parameters.forEach((name, index) => (this.meaningOf(name).parameter = index));
  }

  private meaningOf(name: string): Meaning {
    const blank = { slots: [], name, lastBlock: 0, rank: 0, onDemand: undefined, isMember: false, parameter: -1 };
    const meaning = this.names.get(name) ?? blank;
    this.names.set(name, meaning);
    this.nameBits |= bitFor(name);
    return meaning;
  }

  private openBlock(): Block {
    if (this.open) return this.open;
    const block: Block = {
      id: this.blocks.length + 1,
      cell: CELLS * this.steps++,
      slots: [],
      count: 0,
      bits: 0,
      needsByteBorder: false,
      last: undefined,
      fork: undefined,
      reorder: undefined,
      next: undefined,
    };
    this.blocks.push(block);
    for (const exit of this.exits) exit(block);
    this.exits = [(next) => (block.next = next)];
    return (this.open = block);
  }

  private addMembers(members: readonly model.Member[], depth: number): void {
    for (const member of members) {
      const block = this.openBlock();
      if (member.kind === "if" || member.kind === "switch") this.addFork(block, member, depth);
      else if (member.kind === "endian" || member.kind === "bitOrder") block.reorder = compileReorder(member);
      else this.addSlot(block, member, depth);
      if (block.last ?? block.fork ?? block.reorder ?? this.isUnion) this.open = undefined;
    }
  }

  private addFork(block: Block, member: model.If | model.Switch, depth: number): void {
    const arms = armsOf(member);
    const fork: Fork = { member, choose: compileChoice(member), targets: arms.map(() => undefined), after: 0 };
    block.fork = fork;
    const before = { steps: this.steps, children: this.children };
    const most = { ...before };
    const exits = arms.flatMap((arm, index) => {
      Object.assign(this, before);
      this.open = undefined;
      this.exits = [(next) => (fork.targets[index] = next)];
      this.addMembers(arm, depth);
      most.steps = Math.max(most.steps, this.steps);
      most.children = Math.max(most.children, this.children);
      return this.exits;
    });
    Object.assign(this, most);
    this.exits = exits;
    fork.after = this.blocks.length + 1;
  }

  private addSlot(block: Block, member: Slot["member"], depth: number): void {
    const field = member.kind === "field" ? member : undefined;
    const named = member.kind === "field" || member.kind === "computed" ? member : undefined;
    const code = field && codeOf(field.type, depth);
    const offset = field?.byteAligned ? toByteBorder(block.bits) : block.bits;
    const bits = this.bitsInRun(block, member, code, offset);
    const slot: Slot = {
      member,
      field,
      code,
      value: member.kind === "computed" ? compileValue(member.value) : undefined,
      integer: field?.type.kind === "int" ? new IntegerFormat(field.type) : undefined,
      load: code?.load,
      at: field && compileOffset(field),
      block,
      blockId: block.id,
      cell: block.cell,
      ordinal: block.slots.length,
      rank: this.slotCount,
      cursor: block.bits,
      offset,
      bits,
      isAnonymous: field?.anonymous === true,
      isHidden: named?.attributes?.some(({ name }) => name === "hidden") ?? false,
      needsLooking: named !== undefined && ((bits < 0 && !code?.isMeasurable) || needsLooking(named)),
      checks: field && compileChecks(field),
      skip: 1,
    };
    block.slots.push(slot);
    this.children++;
    this.slotCount++;
    this.isFlat &&= code === undefined || (code.isScalar && slot.at === undefined);
    this.hasPadding ||= named === undefined;
    block.needsByteBorder ||= field?.byteAligned === true || (bits >= 0 && code?.needsByteBorder === true);
    if (bits < 0) block.last = slot;
    else [block.count, block.bits] = [block.count + 1, offset + bits];
    const lifted = field?.anonymous && field.type.kind === "struct" ? programOf(field.type.def, depth).memberNames : [];
    for (const name of named ? [named.name, ...lifted] : []) {
      const meaning = this.meaningOf(name);
      meaning.slots.unshift(slot);
      Object.assign(meaning, { lastBlock: block.id, rank: this.slotCount, isMember: true });
    }
  }

  /** -1 for a member that cannot be in the block's run. */
  private bitsInRun(block: Block, member: Slot["member"], code: Code | undefined, offset: number): number {
    if (member.kind === "computed") return 0;
    if (member.kind === "field")
      return !code || member.at || (code.needsByteBorder && !isWhole(offset)) ? -1 : code.bits;
    const amount = fixedCount(member.amount);
    const isKnown = amount !== undefined && !this.isUnion && (member.kind === "skip" || block.id === 1);
    return isKnown ? paddingBits(member, amount, offset) : -1;
  }
}

const programs = new WeakMap<model.StructDef, Program>();

function programOf(def: model.StructDef, depth = 0): Program {
  const known = programs.get(def);
  if (known) return known;
  const program = new Program(def);
  program.compile(depth);
  programs.set(def, program);
  return program;
}
