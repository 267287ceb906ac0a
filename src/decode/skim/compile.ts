/** Turns the type of an array's elements into a sequence of steps. */
import { FLOAT_FORMATS } from "../../bytes/float";
import type { Integer } from "../../bytes/integer";
import type { Order } from "../../bytes/order";
import type { Expr } from "../../layout/expression";
import type * as model from "../../layout/model";
import { inOrder } from "../../layout/walk";
import { encodingOf } from "../../text/encodings";
import { joinPath } from "../path";
import { programOf } from "../program";
import { isTrue, toSize } from "../values";
import * as loads from "./loads";
import { Sequence, UNSKIMMABLE, type Load, type Spot } from "./sequence";
import {
  binary,
  declare,
  loadOf,
  meaningIn,
  quantityOf,
  type Level,
  type Meaning,
  type Term,
  type Terms,
} from "./terms";

/** A stored value without its wrapping: an enum's or a float's number, text, or bytes that are valid until the next. */
export type Cell = Integer | boolean | string | Uint8Array | null;

/** The values to read on the way, by their paths inside the element; each goes to its place in `row`. */
export interface Taps {
  readonly places: ReadonlyMap<string, number>;
  readonly row: Cell[];
  /** Whether to stop at an element with text that is not valid in its encoding. */
  readonly checksText?: boolean;
}

const OPAQUE: Meaning = { kind: "opaque" };

interface Context {
  readonly sequence: Sequence;
  readonly level: Level | undefined;
  readonly order: Order;
  readonly path: string;
}

/** Inside a struct. */
interface Inside extends Context {
  readonly level: Level;
  readonly start: Spot;
}

type Arm = (context: Context) => void;

export class ElementCompiler {
  /** Whether the size was found on the assumption that every element starts on a byte border. */
  assumesAlignment = false;

  constructor(
    private readonly terms: Terms,
    private readonly taps?: Taps,
  ) {}

  type(type: model.Type, context: Context): Meaning {
    this.terms.count();
    const { sequence, order } = context;
    const { segment, bits: position } = sequence.spot;
    const stored = (load: Load<Integer>, bits: number): Meaning => ({
      kind: "stored",
      segment,
      byte: bits > 0 && (position % 8) + bits <= 8 ? { segment, offset: Math.floor(position / 8) } : undefined,
      // A type of at most 53 bits never gives a bigint.
      load: bits <= 53 ? (load as Load) : loads.narrowLoad(load),
    });
    switch (type.kind) {
      case "int": {
        const load = loads.integerLoad(type, position, order);
        this.tap(context, load);
        sequence.take(type.bits);
        return stored(load, type.bits);
      }
      case "bool": {
        const load = loads.integerLoad({ ...type, kind: "int", signed: false }, position, order);
        this.tap(context, (view, at) => load(view, at) !== 0);
        sequence.take(type.bits);
        return stored((view, at) => (load(view, at) === 0 ? 0 : 1), type.bits);
      }
      case "float":
        this.tap(context, loads.floatLoad(type, position, order));
        sequence.take(FLOAT_FORMATS[type.format].bytes * 8);
        return OPAQUE;
      case "varint": {
        if (type.format === "ber_length") throw UNSKIMMABLE;
        const load = loads.varintLoad(type.format, sequence.offset);
        this.tap(context, load);
        sequence.takeBy({ load: loads.varintLength(sequence.offset) }, 1);
        return stored(load, Infinity);
      }
      case "struct":
        return this.struct(type, context);
      case "choice": {
        const arm = (chosen: model.Type | undefined) => (inner: Context) => void (chosen && this.type(chosen, inner));
        const cases = type.cases.map((each) => ({ values: each.values, arm: arm(each.arm) }));
        this.choose(type.on, cases, arm(type.otherwise), context);
        return OPAQUE;
      }
      case "bytes":
      case "text":
        this.framed(type, context);
        return OPAQUE;
      case "region":
      case "array":
      case "digits":
        this.untapped(context.path);
        if (type.kind === "region") this.framed(type, context);
        else if (type.kind === "array") this.array(type, context);
        else this.take(this.term(type.size, context), 8, sequence);
        return OPAQUE;
    }
  }

  private term(expr: Expr, { level, sequence }: Context): Term {
    return this.terms.term(expr, level, sequence);
  }

  private take(count: Term, unitBits: number, sequence: Sequence): void {
    if (count.kind === "known") sequence.take(toSize(count.value, "size") * unitBits);
    else if (unitBits % 8 === 0) sequence.takeBy(quantityOf(count), unitBits / 8);
    else throw UNSKIMMABLE;
  }

  private tap({ path, sequence }: Context, load: Load<Cell>): void {
    const place = this.taps?.places.get(path);
    if (!this.taps || place === undefined) return;
    const { row } = this.taps;
    sequence.note((view, at) => {
      row[place] = load(view, at);
      return at;
    });
  }

  /** Nothing at or under this path can be read on the way. */
  private untapped(path: string): void {
    for (const wanted of this.taps?.places.keys() ?? []) {
      if (path === "" || wanted === path || wanted.startsWith(`${path}.`) || wanted.startsWith(`${path}[`)) {
        throw UNSKIMMABLE;
      }
    }
  }

  private framed(type: model.BytesType | model.TextType | model.RegionType, context: Context): void {
    const { sequence } = context;
    const { length, terminator } = type.framing;
    let size: Term;
    if (length.kind === "size") {
      size = this.term(length.bytes, context);
    } else if (length.kind === "prefix") {
      const prefix = new ElementCompiler(this.terms).type(length.type, context);
      size = this.terms.meant(prefix, sequence);
    } else if (length.kind === "terminated" && terminator && !terminator.leave && terminator.unit === 0) {
      if (type.kind === "text" && /^utf(16|32)/.test(type.encoding)) throw UNSKIMMABLE;
      size = { kind: "varying", load: loads.terminatedLength(0, sequence.offset) };
    } else {
      throw UNSKIMMABLE;
    }
    if (type.kind !== "region") this.tapContent(type, size, context);
    this.take(size, 8, sequence);
  }

  private tapContent(type: model.BytesType | model.TextType, size: Term, context: Context): void {
    const isChecked = this.taps?.checksText && type.kind === "text" && type.encoding !== "latin1";
    if (!isChecked && !this.taps?.places.has(context.path)) return;
    const { sequence } = context;
    const { terminator, pad } = type.framing;
    const isPlain = type.kind === "text" ? !/^utf(16|32)/.test(type.encoding) : !type.via;
    if (!isPlain || pad !== undefined || terminator?.include || terminator?.unit) throw UNSKIMMABLE;
    const { offset } = sequence;
    const length = terminator ? loads.lengthBeforeNul(offset, loadOf(size)) : loadOf(size);
    if (type.kind === "bytes") return this.tap(context, loads.bytesLoad(offset, length));
    const encoding = encodingOf(type.encoding);
    if (isChecked) sequence.note(loads.textCheck(offset, length, encoding));
    this.tap(context, loads.textLoad(offset, length, encoding));
  }

  private array({ element, repeat }: model.ArrayType, context: Context): void {
    if (repeat.kind !== "count") throw UNSKIMMABLE;
    const { sequence, order } = context;
    const count = this.term(repeat.count, context);
    const one = new Sequence();
    const inner = new ElementCompiler(this.terms, this.taps && { ...this.taps, places: new Map() });
    inner.type(element, { sequence: one, level: context.level, order, path: "" });
    const bits = one.constantBits;
    if (inner.assumesAlignment && (one.spot.bits % 8 !== 0 || sequence.spot.bits % 8 !== 0)) throw UNSKIMMABLE;
    this.assumesAlignment ||= inner.assumesAlignment;
    if (bits !== undefined) return this.take(count, bits, sequence);
    const [step, times, { segment }, offset] = [one.close(), loadOf(count), sequence.spot, sequence.offset];
    const size: Load = (view, base) => {
      segment.base = base;
      let at = base + offset;
      const wanted = times(view, base);
      if (wanted < 0 || wanted > view.byteLength) throw UNSKIMMABLE;
      for (let done = 0; done < wanted; done++) {
        const next = step(view, at);
        if (next === at) throw UNSKIMMABLE;
        at = next;
      }
      return at - base - offset;
    };
    sequence.takeBy({ load: size }, 1);
  }

  private struct({ def, args, parent, root }: model.StructType, context: Context): Meaning {
    if (parent && parent !== "none") throw UNSKIMMABLE;
    let level: Level = { def, names: undefined, outer: context.level, root };
    def.parameters.forEach((name, index) => {
      const expr = args[index];
      level = declare(level, name, expr ? { kind: "deferred", expr, level: context.level } : OPAQUE);
    });
    for (const name of programOf(def).onDemand.keys()) this.untapped(joinPath(context.path, name));
    const start = context.sequence.spot;
    if (!def.isUnion) return { kind: "struct", level: this.members(inOrder(def), { ...context, level, start }).level };

    const overlay = context.sequence.fork();
    let inside: Inside = { ...context, level, start };
    for (const member of inOrder(def)) {
      const isPadding = member.kind === "align" || member.kind === "skip";
      const sequence = isPadding ? overlay : context.sequence.fork();
      inside = this.members([member], { ...inside, sequence });
      overlay.take(Math.max(0, (sequence.constantBits ?? NaN) - overlay.spot.bits));
    }
    context.sequence.take(overlay.spot.bits - start.bits);
    return { kind: "struct", level: inside.level };
  }

  private members(members: readonly model.Member[], inside: Inside): Inside {
    return members.reduce((before, member) => this.member(member, before), inside);
  }

  private member(member: model.Member, inside: Inside): Inside {
    const { sequence, level, order } = inside;
    const named = (name: string, meaning: Meaning) => ({ ...inside, level: declare(level, name, meaning) });
    switch (member.kind) {
      case "computed":
        this.untapped(joinPath(inside.path, member.name));
        return named(member.name, { kind: "deferred", expr: member.value, level });
      case "field": {
        const path = member.anonymous ? inside.path : joinPath(inside.path, member.name);
        if (member.at) this.untapped(path);
        if (member.at) return named(member.name, OPAQUE);
        if (member.byteAligned) sequence.take((8 - (sequence.spot.bits % 8)) % 8);
        this.assumesAlignment ||= member.byteAligned === true;
        const meaning = this.type(member.type, { ...inside, path });
        if (!member.anonymous || meaning.kind !== "struct") return named(member.name, meaning);
        const names = [...programOf(meaning.level.def).lastDeclared.keys()];
        const lift = (into: Level, name: string) => declare(into, name, meaningIn(meaning.level, name) ?? OPAQUE);
        return { ...inside, level: names.reduce(lift, level) };
      }
      case "skip":
        this.take(this.term(member.amount, inside), member.unit === "byte" ? 8 : 1, sequence);
        return inside;
      case "align":
        this.align(member, inside);
        return inside;
      case "bitOrder":
        return { ...inside, order: { ...order, bitOrder: member.value } };
      case "endian": {
        const endian = this.terms.known(member.value, level, sequence);
        if (endian !== "little" && endian !== "big") throw UNSKIMMABLE;
        return { ...inside, order: { ...order, endian } };
      }
      case "if":
      case "switch":
        return this.branch(member, inside);
    }
  }

  private align(member: model.Align, { sequence, level, start }: Inside): void {
    const unit =
      toSize(this.terms.known(member.amount, level, sequence), "size") * (member.unit === "byte" ? 8 : 1) || 1;
    const here = sequence.spot;
    if (here.segment === start.segment) return sequence.take((unit - ((here.bits - start.bits) % unit)) % unit);
    if (unit % 8 !== 0 || start.bits % 8 !== 0) throw UNSKIMMABLE;
    const [bytes, shift] = [unit / 8, sequence.offset - start.bits / 8];
    sequence.takeBy({ load: (_, at) => (bytes - ((at + shift - start.segment.base) % bytes)) % bytes }, 1);
  }

  /** What an arm declares is known afterwards only if the choice of arm does not vary. */
  private branch(member: model.If | model.Switch, inside: Inside): Inside {
    let after = inside;
    const arm = (members: readonly model.Member[]) => (context: Context) => {
      const result = this.members(members, { ...inside, sequence: context.sequence });
      if (context.sequence === inside.sequence) return void (after = result);
      if (result.order !== inside.order) throw UNSKIMMABLE;
      for (let names = result.level.names; names && names !== inside.level.names; names = names.earlier) {
        after = { ...after, level: declare(after.level, names.name, OPAQUE) };
      }
    };
    if (member.kind === "if") {
      this.either(this.term(member.test, inside), arm(member.then), arm(member.otherwise), inside);
    } else {
      const cases = member.cases.map((each) => ({ values: each.values, arm: arm(each.arm) }));
      this.choose(member.on, cases, arm(member.otherwise), inside);
    }
    return after;
  }

  private choose(on: Expr, cases: readonly { values: readonly Expr[]; arm: Arm }[], otherwise: Arm, context: Context) {
    const [first, ...others] = cases;
    if (!first) return otherwise(context);
    const tests = first.values.map((value) => binary("==", this.term(on, context), this.term(value, context)));
    const test = tests.reduce((a, b) => binary("||", a, b));
    this.either(test, first.arm, (inner) => this.choose(on, others, otherwise, inner), context);
  }

  private either(test: Term, then: Arm, otherwise: Arm, context: Context): void {
    if (test.kind === "known") return (isTrue(test.value) ? then : otherwise)(context);
    const [yes, no] = [context.sequence.fork(), context.sequence.fork()];
    then({ ...context, sequence: yes });
    otherwise({ ...context, sequence: no });
    context.sequence.either(quantityOf(test), yes, no);
  }
}
