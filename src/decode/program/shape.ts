/**
 * What the sizes of an array's elements depend on, worked out once from their type. Values from outside the element are
 * the same for all. If nothing else has a say, there is a stride; if only a few of its first bytes have, its size can be
 * looked up; and if only its own bytes have, the array's index outlives an edit.
 */
import type { Order } from "../../bytes/order";
import { fixedBits, fixedCount } from "../../layout/constant";
import { type Expr, operandsOf, subexpressions, withOperands } from "../../layout/expression";
import {
  armsOf,
  declaredIn,
  innerTypes,
  inOrder,
  isOnDemand,
  partsWithin,
  remembered,
  structUses,
  typeUses,
} from "../../layout/walk";
import { Circular, Fault } from "../fault";
import type { Scope } from "../node";
import { byteLength, bytesOf, isWhole, toByteBorder } from "../stream";
import { compileChoice, type Compiled, compileSize, compileValue, evaluate } from "./expressions";
import { isValueFunction } from "./functions";
import { paddingBits } from "./types";
import { is } from "./values";
import type * as model from "../../layout/model";

/** Two 32-bit words at offsets from an element's start, read low byte first, and the bits of them that have a say. */
export interface Window {
  readonly offsets: readonly [number, number];
  readonly masks: readonly [number, number];
  /** Whether they also say that the element is not the last. */
  readonly decidesEnd: boolean;
  /** Whether they leave open the sizes of members that mark their own ends. */
  readonly isElastic: boolean;
}

/** For each byte of an element that has a say, the bits that do. Undefined where they lie at no fixed place. */
type Bits = ReadonlyMap<number, number> | undefined;

/** What an expression, or a name in it, follows from. */
type Source =
  /** Only values outside the element. The expression is valid in the array's scope. */
  | { readonly kind: "outside"; readonly expr: Expr }
  /** Its own bytes too. If those are integers at fixed places, `expr` peeks at them from the element's start. */
  | { readonly kind: "inside"; readonly bits: Bits; readonly expr?: Expr }
  | { readonly kind: "struct"; readonly level: Level }
  /** Its index, its position, the other elements, or something else that is not followed. */
  | { readonly kind: "unknown" };

/** A struct inside the element, with the names that it has declared so far. Each is followed only if it is used. */
interface Level {
  readonly type: model.StructType;
  readonly names: Names | undefined;
  readonly outer: Level | undefined;
}

interface Names {
  readonly name: string;
  readonly source: (asking: Level) => Source;
  readonly earlier: Names | undefined;
}

/** Gives the cursor after a part, in bits from the element's start; NaN where that varies. `start` is its struct's. */
type Step = (scope: Scope, at: number, start: number) => number;

/** A part, and what is known after it. `at` is the cursor, if the layout alone decides it. */
interface Passed {
  readonly step: Step;
  readonly at: number | undefined;
}

const UNKNOWN: Source = { kind: "unknown" };
const ANYWHERE_INSIDE: Source = { kind: "inside", bits: undefined };
const VARIES: Passed = { step: () => NaN, at: undefined };
/** Bounds the work, which values that are made of one another could make explode. */
const MAX_PARTS = 50_000;
const MAX_NESTING = 64;
const MAX_SIGNATURE_BYTES = 64;
const BOUND_TO_CURSOR = ["remaining", "stream", "stream_pos", "stream_eof", "find", "find_last", "range", "lookup"];

function bitsAt(at: number | undefined, length: number | undefined): Bits {
  if (at === undefined || length === undefined || length > 64) return undefined;
  const first = Math.floor(at / 8);
  return new Map(Array.from({ length: Math.ceil((at + length) / 8) - first }, (_, byte) => [first + byte, 0xff]));
}

function joinBits(a: Bits, b: Bits): Bits {
  return a && b && new Map([...a, ...[...b].map(([byte, mask]) => [byte, mask | (a.get(byte) ?? 0)] as const)]);
}

/** The bits of an integer field that `& mask` lets through, in either byte order. */
function maskedBits(bits: ReadonlyMap<number, number>, mask: number): Bits {
  const part = (byte: number) => Math.floor(mask / 256 ** byte) % 256;
  return new Map([...bits.keys()].map((offset, byte) => [offset, part(byte) | part(bits.size - 1 - byte)]));
}

function windowOver(bits: Bits, decidesEnd: boolean, isElastic: boolean): Window | undefined {
  const bytes = [...(bits ?? [])].filter(([, mask]) => mask !== 0).sort(([a], [b]) => a - b);
  const first = bytes[0]?.[0] ?? 0;
  const second = bytes.find(([offset]) => offset >= first + 4)?.[0] ?? first;
  if (!bits || bytes.some(([offset]) => offset >= second + 4)) return undefined;
  const maskFrom = (from: number) =>
    [0, 1, 2, 3].reduce((mask, at) => mask | ((bits.get(from + at) ?? 0) << (at * 8)), 0);
  return {
    offsets: [first, second],
    masks: [maskFrom(first), second === first ? 0 : maskFrom(second)],
    decidesEnd,
    isElastic,
  };
}

function declare(level: Level, name: string, source: Names["source"]): Level {
  return { ...level, names: { name, source, earlier: level.names } };
}

function sourceIn(level: Level, name: string): Source | undefined {
  for (let names = level.names; names; names = names.earlier) if (names.name === name) return names.source(level);
  return undefined;
}

const namesMentionedIn = remembered((type: model.Type) => {
  const inStructs = [...partsWithin(type)].flatMap((part) => (part.kind === "struct" ? structUses(part.def) : []));
  const parts = [...typeUses(type), ...inStructs].flatMap(({ expr }) => [...subexpressions(expr)]);
  return new Set(parts.flatMap((part) => (part.kind === "name" || part.kind === "member" ? part.name : [])));
});

export class Shape {
  /** Whether an element's size follows from its own bytes, `lookahead` bits after them, and values outside the array. */
  standsAlone = true;
  lookahead = 0;
  readonly window: Window | undefined;
  readonly namesArray: boolean;
  readonly mayLend: boolean;
  private readonly step: Step;
  /** The values from outside that have a say, and the element's own bits that do. */
  private readonly inputs: Expr[] = [];
  private bits: Bits = new Map();
  private isElastic = false;
  private setsOrder = false;
  private readonly isLast: Expr | undefined = undefined;
  private assumesByteBorder = false;
  private parts = 0;
  private readonly following = new Set<model.Computed>();

  constructor(
    type: model.ArrayType,
    private readonly arrayName: string | undefined,
  ) {
    const { element, repeat } = type;
    const { step, source } = this.type(element, undefined, 0);
    this.step = step;
    const sizeBits = this.standsAlone && repeat.kind !== "resync" ? this.bits : undefined;
    if (repeat.kind === "until") {
      const test = this.follow(repeat.test, undefined, undefined, source);
      this.note(test);
      if (test.kind === "inside" && !this.setsOrder) this.isLast = test.expr;
    } else if (repeat.kind === "while") {
      this.note(this.follow(repeat.test, undefined, 0));
      this.isLast = { kind: "unary", operator: "!", operand: repeat.test };
    }
    if (repeat.kind === "resync") this.standsAlone = false;
    // A test of more than a tag, such as of a serial number, would make every element a kind of its own.
    const isTestBrief = this.standsAlone && (this.bits?.size ?? Infinity) <= (sizeBits?.size ?? 0) + 1;
    this.window =
      (isTestBrief ? windowOver(this.bits, true, this.isElastic) : undefined) ??
      windowOver(sizeBits, false, this.isElastic);
    this.namesArray = namesMentionedIn("test" in repeat ? type : element).has(arrayName ?? "");
    this.mayLend = !this.namesArray && repeat.kind !== "resync";
  }

  /** The size in bits that every element has in this scope, if there is one. */
  strideIn(scope: Scope, start: number): number | undefined {
    try {
      const bits = this.step(scope, 0, 0);
      return bits >= 0 && (!this.assumesByteBorder || (isWhole(start) && isWhole(bits))) ? bits : undefined;
    } catch (error) {
      if (error instanceof Fault || error instanceof Circular) return undefined;
      throw error;
    }
  }

  /** Tells at an element's start whether the array ends there, with the values from outside worked out once. */
  endTestIn(scope: Scope): Compiled | undefined {
    const folded = (expr: Expr): Expr => {
      const value = this.inputs.includes(expr) ? evaluate(expr, scope) : undefined;
      return typeof value === "number" ? { kind: "integer", value } : withOperands(expr, operandsOf(expr).map(folded));
    };
    try {
      return this.isLast && this.standsAlone ? compileValue(folded(this.isLast)) : undefined;
    } catch (error) {
      if (error instanceof Fault) return undefined;
      throw error;
    }
  }

  /** Stands for all that the sizes depend on outside the elements. Undefined where that cannot be said. */
  signatureIn(scope: Scope, order: Order): string | undefined {
    if (!this.standsAlone) return undefined;
    const texts = this.inputs.map((input) => {
      try {
        const value = evaluate(input, scope);
        if (typeof value !== "object" || value === null) return `${typeof value} ${value}`;
        if (is(value, "enum") || is(value, "float")) return `${value.kind} ${value.value}`;
        return is(value, "range") && byteLength(value) <= MAX_SIGNATURE_BYTES ? bytesOf(value).join() : undefined;
      } catch (error) {
        if (error instanceof Fault) return "fault";
        if (error instanceof Circular) return undefined;
        throw error;
      }
    });
    return texts.includes(undefined) ? undefined : JSON.stringify([order.endian, order.bitOrder, texts]);
  }

  /** Records that something has a say in the size. Gives its expression, if it is the same for every element. */
  private note(source: Source): Expr | undefined {
    if (source.kind === "inside") this.bits = joinBits(this.bits, source.bits);
    else if (source.kind !== "outside") this.standsAlone = false;
    else if ([...subexpressions(source.expr)].some(({ kind }) => kind === "name" || kind === "context")) {
      this.inputs.push(source.expr);
    }
    return source.kind === "outside" ? source.expr : undefined;
  }

  private named(name: string, level: Level | undefined): Source {
    if (level) return sourceIn(level, name) ?? this.named(name, level.outer);
    return name === this.arrayName ? UNKNOWN : { kind: "outside", expr: { kind: "name", name } };
  }

  /** `at` is the cursor, and `it` the element that `until` asks about. */
  private follow(expr: Expr, level: Level | undefined, at: number | undefined, it = UNKNOWN): Source {
    if (++this.parts > MAX_PARTS) return UNKNOWN;
    if (expr.kind === "name") return this.named(expr.name, level);
    if (expr.kind === "context") return expr.name === "it" ? it : this.context(expr, level);
    if (expr.kind === "peek") return this.peeked(expr, at);
    if (expr.kind === "call" && BOUND_TO_CURSOR.includes(expr.name)) return UNKNOWN;
    const sources = operandsOf(expr).map((operand) => this.follow(operand, level, at, it));
    const [first = UNKNOWN] = sources;
    if (expr.kind === "member" && first.kind === "struct") return sourceIn(first.level, expr.name) ?? UNKNOWN;
    if (expr.kind === "member" && (first.kind !== "outside" || expr.name === this.arrayName)) return UNKNOWN;
    const outside = sources.flatMap((source) => (source.kind === "outside" ? source.expr : []));
    if (outside.length === sources.length) return { kind: "outside", expr: withOperands(expr, outside) };
    if (expr.kind === "call" && !isValueFunction(expr.name) && expr.name !== "sizeof" && expr.name !== "present") {
      return UNKNOWN;
    }
    const mask = expr.kind === "binary" && expr.operator === "&" ? fixedCount(expr.right) : undefined;
    const operands = sources.flatMap((source) => ("expr" in source && source.expr) || []);
    const isOperator = expr.kind === "unary" || expr.kind === "binary";
    const whole = isOperator && operands.length === sources.length ? withOperands(expr, operands) : undefined;
    if (mask !== undefined && first.kind === "inside" && first.bits && first.expr?.kind === "peek") {
      return { kind: "inside", bits: maskedBits(first.bits, mask), expr: whole };
    }
    const joined = this.joined(sources);
    return joined.kind === "inside" ? { ...joined, expr: whole } : joined;
  }

  private joined(sources: readonly Source[]): Source {
    let bits: Bits = new Map();
    for (const source of sources) {
      if (source.kind === "inside") bits = joinBits(bits, source.bits);
      else if (source.kind === "outside") this.note(source);
      else return UNKNOWN;
    }
    return { kind: "inside", bits };
  }

  private context(expr: Extract<Expr, { kind: "context" }>, level: Level | undefined): Source {
    let isRebound = false;
    for (let at = level; at; at = at.outer) isRebound ||= (at.type.parent ?? at.type.root) !== undefined;
    if (expr.name === "index" || expr.name === "pos" || (isRebound && expr.name !== "self")) return UNKNOWN;
    if (!level || expr.name === "root" || expr.name === "file") return { kind: "outside", expr };
    const struct = expr.name === "self" ? level : level.outer;
    return struct ? { kind: "struct", level: struct } : { kind: "outside", expr: { kind: "context", name: "self" } };
  }

  private peeked({ type, ahead }: Extract<Expr, { kind: "peek" }>, at: number | undefined): Source {
    const [bytes, length] = [ahead ? fixedCount(ahead) : 0, fixedBits(type)];
    const isPlain = type.kind !== "struct" && innerTypes(type).length === 0 && !("via" in type && type.via);
    if (bytes === undefined || length === undefined || !isPlain) return UNKNOWN;
    this.lookahead = Math.max(this.lookahead, bytes * 8 + length);
    return { kind: "inside", bits: bitsAt(at === undefined ? at : at + bytes * 8, length) };
  }

  private sized(expr: Expr, level: Level | undefined, at: number | undefined, unitBits: number): Passed {
    const outside = this.note(this.follow(expr, level, at));
    if (!outside) return VARIES;
    const [size, count] = [compileSize(outside, "size"), fixedCount(outside)];
    const after = at === undefined || count === undefined ? undefined : at + count * unitBits;
    return { step: (scope, from) => from + size(scope) * unitBits, at: after };
  }

  private type(type: model.Type, level: Level | undefined, at: number | undefined): Passed & { source: Source } {
    const stored = (passed: Passed, isPlain = true) => {
      const length = at === undefined || passed.at === undefined ? undefined : passed.at - at;
      const source: Source = isPlain ? { kind: "inside", bits: bitsAt(at, length) } : UNKNOWN;
      return { ...passed, source };
    };
    const varying = (source: Source, isPlain = true) => {
      this.note(source);
      return stored(VARIES, isPlain);
    };
    const elastic = (isPlain = true) => {
      this.isElastic = true;
      return stored(VARIES, isPlain);
    };
    if (++this.parts > MAX_PARTS) return varying(UNKNOWN);
    switch (type.kind) {
      case "int":
      case "bool":
      case "float": {
        const bits = fixedBits(type) ?? NaN;
        const passed = stored({ step: (_, from) => from + bits, at: at === undefined ? at : at + bits });
        if (type.kind !== "int" || !isWhole(bits) || at === undefined || !isWhole(at)) return passed;
        const expr: Expr = { kind: "peek", type, ahead: { kind: "integer", value: at / 8 } };
        return { ...passed, source: { kind: "inside", bits: bitsAt(at, bits), expr } };
      }
      case "varint":
        return elastic();
      case "digits":
        return stored(this.sized(type.size, level, at, 8));
      case "bytes":
      case "text":
      case "region": {
        const { length, terminator } = type.framing;
        const via = type.kind === "text" ? undefined : type.via;
        const isPlain = type.kind !== "region" && !via;
        if (via?.kind === "xor" || via?.kind === "rotate") this.standsAlone = false;
        if (length.kind === "size") return stored(this.sized(length.bytes, level, at, 8), isPlain);
        if (length.kind === "prefix") {
          const isAtFixedPlace = length.type.kind === "int" && at !== undefined;
          return isAtFixedPlace ? varying(this.type(length.type, level, at).source, isPlain) : elastic(isPlain);
        }
        if (length.kind === "chars") this.note(this.follow(length.count, level, at));
        // Where the end of the region may end it, or its end is not its own, more than its bytes have a say.
        const isOpen =
          length.kind === "rest" || length.kind === "transform" || terminator?.optional || terminator?.leave;
        return isOpen ? varying(UNKNOWN, isPlain) : elastic(isPlain);
      }
      case "array":
        return { ...this.array(type, level, at), source: innerTypes(type).every(isNumber) ? ANYWHERE_INSIDE : UNKNOWN };
      case "choice": {
        const arms = [...type.cases.map(({ arm }) => arm), type.otherwise];
        const passed = arms.map((arm): Passed => (arm ? this.type(arm, level, at) : { step: (_, from) => from, at }));
        return { ...this.either(type, passed, level, at), source: UNKNOWN };
      }
      case "struct":
        return this.struct(type, level, at);
    }
  }

  private array({ element, repeat }: model.ArrayType, level: Level | undefined, at: number | undefined): Passed {
    const one = this.type(element, level, undefined);
    if (repeat.kind === "until") this.note(this.follow(repeat.test, level, undefined, one.source));
    else if (repeat.kind !== "count") this.note(UNKNOWN);
    const outside = repeat.kind === "count" ? this.note(this.follow(repeat.count, level, at)) : undefined;
    if (!outside) return VARIES;
    const count = compileSize(outside, "count");
    const [times, each] = [fixedCount(outside), isNumber(element) ? fixedBits(element) : undefined];
    const step: Step = (scope, from, start) => {
      const bits = one.step(scope, from, start) - from;
      return this.assumesByteBorder && !(isWhole(from) && isWhole(bits)) && each === undefined
        ? NaN
        : from + count(scope) * bits;
    };
    return { step, at: at === undefined || times === undefined || each === undefined ? undefined : at + times * each };
  }

  private struct(
    type: model.StructType,
    outer: Level | undefined,
    at: number | undefined,
  ): Passed & { source: Source } {
    const { def, args } = type;
    let nesting = 0;
    for (let around = outer; around; around = around.outer) nesting += around.type.def === def ? MAX_NESTING : 1;
    if (nesting >= MAX_NESTING) {
      this.standsAlone = false;
      return { ...VARIES, source: UNKNOWN };
    }
    let level: Level = { type, names: undefined, outer };
    args.forEach((argument, index) => {
      const source = this.follow(argument, outer, at);
      // One that has no value stops the element.
      const isSure = argument.kind === "context" || (argument.kind === "name" && source.kind === "outside");
      if (!isSure && source.kind !== "struct") this.note(source);
      level = declare(level, def.parameters[index] ?? "", () => source);
    });
    for (const member of def.members.filter(isOnDemand))
      level = declare(level, member.name, (asking) => this.demanded(member, asking));
    const passed = this.members(inOrder(def), level, at, at);
    return {
      at: passed.at,
      step: (scope, from) => passed.step(scope, from, from),
      source: { kind: "struct", level: passed.level },
    };
  }

  private demanded(member: model.Field | model.Computed, level: Level): Source {
    if (member.kind === "field" || member.onDemand?.condition || this.following.has(member)) return UNKNOWN;
    this.following.add(member);
    const source = asValue(this.follow(member.value, level, undefined));
    this.following.delete(member);
    return source;
  }

  /** `start` is that of their struct. In a union the cursor stands for the farthest that any member has reached. */
  private members(
    members: readonly model.Member[],
    before: Level,
    from: number | undefined,
    start: number | undefined,
  ) {
    const steps: Step[] = [];
    let [level, at] = [before, from];
    for (const member of members) {
      const overlays = level.type.def.isUnion && member.kind === "field";
      const passed = this.member(member, level, level.type.def.isUnion ? (overlays ? start : undefined) : at, start);
      const { step } = passed;
      steps.push(overlays ? (scope, reach, first) => Math.max(reach, step(scope, first, first)) : step);
      at = level.type.def.isUnion ? undefined : passed.at;
      level = passed.level;
    }
    const step: Step = (scope, first, structStart) => {
      let cursor = first;
      for (let index = 0; index < steps.length && cursor >= 0; index++)
        cursor = steps[index]?.(scope, cursor, structStart) ?? NaN;
      return cursor;
    };
    return { step, at, level };
  }

  private member(
    member: model.Member,
    level: Level,
    at: number | undefined,
    start: number | undefined,
  ): Passed & { level: Level } {
    const still = { step: (_: Scope, from: number) => from, at, level };
    switch (member.kind) {
      case "computed":
        return { ...still, level: declare(level, member.name, () => asValue(this.follow(member.value, level, at))) };
      case "field": {
        if (member.at) return { ...still, level: declare(level, member.name, () => UNKNOWN) };
        this.assumesByteBorder ||= member.byteAligned === true;
        const align = member.byteAligned ? toByteBorder : (bits: number) => bits;
        const { step, at: after, source } = this.type(member.type, level, at === undefined ? at : align(at));
        let declared = declare(level, member.name, () => source);
        for (const name of member.anonymous ? liftedNames(member.type) : []) {
          declared = declare(
            declared,
            name,
            () => (source.kind === "struct" && sourceIn(source.level, name)) || UNKNOWN,
          );
        }
        return { step: (scope, from, first) => step(scope, align(from), first), at: after, level: declared };
      }
      case "skip":
        return { ...this.sized(member.amount, level, at, member.unit === "byte" ? 8 : 1), level };
      case "align": {
        const outside = this.note(this.follow(member.amount, level, at));
        if (!outside) return { ...VARIES, level };
        const [amount, fixed] = [compileSize(outside, "padding"), fixedCount(outside)];
        const isKnown = at !== undefined && start !== undefined && fixed !== undefined;
        const step: Step = (scope, from, first) => from + paddingBits(member, amount(scope), from - first);
        return { step, at: isKnown ? at + paddingBits(member, fixed, at - start) : undefined, level };
      }
      case "bitOrder":
        return still;
      case "endian": {
        this.setsOrder = true;
        const outside = this.note(this.follow(member.value, level, at));
        const value = outside && compileValue(outside);
        const step: Step = (scope, from) =>
          value && ["little", "big"].some((each) => each === value(scope)) ? from : NaN;
        return { ...still, step };
      }
      case "if":
      case "switch":
        return this.branch(member, level, at, start);
    }
  }

  private branch(member: model.If | model.Switch, before: Level, at: number | undefined, start: number | undefined) {
    const arms = armsOf(member).map((members) => this.members(members, before, at, start));
    const names = new Set<string>();
    for (const { level } of arms) {
      for (let each = level.names; each && each !== before.names; each = each.earlier) names.add(each.name);
    }
    let level = before;
    for (const name of names) {
      // Where an arm lacks the name, it means what it did before.
      level = declare(level, name, () =>
        ++this.parts > MAX_PARTS
          ? UNKNOWN
          : this.oneOf(
              member,
              arms.map((arm) => this.named(name, arm.level)),
              before,
              at,
            ),
      );
    }
    return { ...this.either(member, arms, before, at), level };
  }

  private selectors(
    choice: model.If | model.Cases<unknown>,
    level: Level | undefined,
    at: number | undefined,
  ): Source[] {
    const exprs = "test" in choice ? [choice.test] : [choice.on, ...choice.cases.flatMap(({ values }) => values)];
    return exprs.map((expr) => this.follow(expr, level, at));
  }

  /** What a name follows from that each arm gives its own meaning. */
  private oneOf(choice: model.If | model.Switch, meanings: Source[], level: Level, at: number | undefined): Source {
    const sources = [...this.selectors(choice, level, at), ...meanings];
    const [test, then, otherwise] = sources.flatMap((source) => (source.kind === "outside" ? source.expr : []));
    if (choice.kind !== "if" || !test || !then || !otherwise) return this.joined(sources);
    return { kind: "outside", expr: { kind: "conditional", test, then, otherwise } };
  }

  private either(
    choice: model.If | model.Cases<unknown>,
    arms: readonly Passed[],
    level: Level | undefined,
    at: number | undefined,
  ): Passed {
    const after = arms.every((arm) => arm.at === arms[0]?.at) ? arms[0]?.at : undefined;
    const selectors = this.selectors(choice, level, at);
    const [on, ...values] = selectors.map((source) => this.note(source));
    if (on && values.every((value) => value !== undefined)) {
      const cases =
        "cases" in choice
          ? choice.cases.map(({ values: { length }, arm }) => ({ values: values.splice(0, length), arm }))
          : [];
      const choose = compileChoice("test" in choice ? { ...choice, test: on } : { on, cases });
      return { step: (scope, from, start) => arms[choose(scope)]?.step(scope, from, start) ?? NaN, at: after };
    }
    if (this.lookahead > 0 || selectors.some(({ kind }) => kind === "unknown")) return { step: VARIES.step, at: after };
    const step: Step = (scope, from, start) => {
      const end = arms[0]?.step(scope, from, start) ?? NaN;
      return end >= 0 && arms.every((arm, index) => index === 0 || arm.step(scope, from, start) === end) ? end : NaN;
    };
    return { step, at: after };
  }
}

function isNumber({ kind }: model.Type): boolean {
  return kind === "int" || kind === "bool" || kind === "float";
}

/** A computed value is no field, even where it only names one: `sizeof` tells them apart. So does `[field][0]`. */
function asValue(source: Source): Source {
  if (source.kind !== "outside" || fixedCount(source.expr) !== undefined) return source;
  const list: Expr = { kind: "list", items: [source.expr] };
  return { kind: "outside", expr: { kind: "index", of: list, index: { kind: "integer", value: 0 } } };
}

/** The names that an anonymous struct gives to the struct around it. */
function liftedNames(type: model.Type): string[] {
  const members = type.kind === "struct" ? declaredIn(type.def.members) : [];
  return members.flatMap((member) =>
    member.kind === "field" && member.anonymous ? liftedNames(member.type) : member.name,
  );
}
