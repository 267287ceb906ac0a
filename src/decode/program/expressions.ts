/** Expressions, each compiled once to a closure. Passes over the file and nodes call the same ones. */
import { type ContextName, type Expr, subexpressions } from "../../layout/expression";
import type { Cases, If } from "../../layout/model";
import { remembered } from "../../layout/walk";
import { Fault } from "../fault";
import type { ByteRange, FieldNode, Scope, Site, StructNode, Value } from "../node";
import { bytesValue, need, rangeOf, wholeOf } from "../stream";
import { untrimmedText } from "../text";
import {
  checksumFor,
  CRC_PARAMETERS,
  digest,
  findFirst,
  findLast,
  isValueFunction,
  type Needles,
  needlesIn,
  VALUE_FUNCTIONS,
} from "./functions";
import { numberBits, numberLoad } from "./loads";
import { ALL, type Binding, cursorOf, Name, scopeOf, streamOf } from "./names";
import { applyBinary, applyUnary } from "./operators";
import type { Meaning } from "./types";
import { is, isTrue, valueOf } from "./values";
import * as names from "./names";
import * as values from "./values";

export type Compiled<Result = Value> = (scope: Scope) => Result;
type Of<Kind extends Expr["kind"]> = Extract<Expr, { kind: Kind }>;

/** The closure throws a `Fault` where the file gives the expression no value. What is absent is null. */
export const compileValue: (expr: Expr) => Compiled = remembered((expr: Expr): Compiled => {
  switch (expr.kind) {
    case "integer":
    case "boolean":
    case "text":
      return constant(expr.value);
    case "float":
      return constant(values.float(expr.value));
    case "bytes":
      return constant(bytesValue(expr.value));
    case "list": {
      const items = expr.items.map(compileValue);
      return (scope) => ({ kind: "list", items: items.map((item) => item(scope)) });
    }
    case "enum": {
      const { def } = expr;
      const value = compileRequired(expr.value);
      return (scope) => values.labelled(values.toInteger(value(scope)), def);
    }
    case "name": {
      const operand = new Operand(expr);
      return (scope) => operand.in(scope);
    }
    case "context":
      return CONTEXT[expr.name];
    case "member":
      return compileMember(expr);
    case "index": {
      const [of, index] = [new Operand(expr.of), new Operand(expr.index)];
      return (scope) => itemAt(of.requiredIn(scope), index.requiredIn(scope));
    }
    case "unary": {
      const [{ operator }, operand] = [expr, new Operand(expr.operand)];
      if (operator === "!") return (scope) => !isTrue(operand.in(scope));
      return (scope) => applyUnary(operator, operand.requiredIn(scope));
    }
    case "binary":
      return compileBinary(expr);
    case "conditional": {
      const [test, then, otherwise] = [new Operand(expr.test), new Operand(expr.then), new Operand(expr.otherwise)];
      return (scope) => (isTrue(test.in(scope)) ? then : otherwise).in(scope);
    }
    case "call":
      return compileCall(expr);
    case "peek":
      return compilePeek(expr);
  }
});

function constant(value: Value): Compiled {
  return () => value;
}

function absent(expr: Expr): never {
  throw new Fault(`${expr.kind === "name" || expr.kind === "member" ? expr.name : "a value"} is absent`);
}

/** A part of an expression. Most are names and constants, and those are read with no closure to call. */
export class Operand {
  private readonly constant: Value | undefined = undefined;
  private readonly name: Name | undefined = undefined;
  private readonly code: Compiled | undefined = undefined;

  constructor(private readonly expr: Expr) {
    if (expr.kind === "name") this.name = new Name(expr.name);
    else if (expr.kind === "integer" || expr.kind === "text" || expr.kind === "boolean") this.constant = expr.value;
    else if (expr.kind !== "enum" || expr.value.kind !== "integer") this.code = compileValue(expr);
    else this.constant = values.labelled(expr.value.value, expr.def);
  }

  in(scope: Scope): Value {
    const { name, code } = this;
    if (code !== undefined) return code(scope);
    if (name === undefined) return this.constant ?? null;
    return scope.supposed === undefined ? names.valueNamed(name, scope) : scope.supposed.evaluate(this.expr, scope);
  }

  /** For a place where an absent value will not do. */
  requiredIn(scope: Scope): Value {
    return this.in(scope) ?? absent(this.expr);
  }
}

function compileRequired(expr: Expr): Compiled {
  const operand = new Operand(expr);
  return (scope) => operand.requiredIn(scope);
}

/** A size, a count or an offset. `what` names it in a fault. */
export function compileSize(expr: Expr, what: string): Compiled<number> {
  const operand = new Operand(expr);
  return (scope) => values.toSize(operand.requiredIn(scope), what);
}

/** Gives an index into the arms, of which the last is taken when no other is. */
export const compileChoice = remembered((choice: If | Cases<unknown>): Compiled<number> => {
  if ("test" in choice) {
    const test = new Operand(choice.test);
    return (scope) => (isTrue(test.in(scope)) ? 0 : 1);
  }
  const [on, matches, otherwise] = [new Operand(choice.on), compileMatch(choice.on), choice.cases.length];
  const cases = choice.cases.flatMap((each, arm) => each.values.map((expr) => ({ expr, arm })));
  const wanted = cases.map(({ expr, arm }) => ({ value: compileValue(expr), arm }));
  const integers = cases.flatMap(({ expr, arm }) => {
    const inner = expr.kind === "enum" ? expr.value : expr;
    return inner.kind === "integer" ? [[inner.value, arm] as const] : [];
  });
  const table = integers.length === cases.length ? new Map(integers.reverse()) : undefined;
  return (scope) => {
    const value = on.in(scope);
    const integer = values.integerIn(value);
    if (table !== undefined && integer !== undefined) return table.get(integer) ?? otherwise;
    return wanted.find((each) => matches(scope, value, each.value(scope)))?.arm ?? otherwise;
  };
});

/** `$parent` and `$root` may also be asked of any struct, as members. */
function compileMember(expr: Of<"member">): Compiled {
  const [of, name] = [new Operand(expr.of), new Name(expr.name)];
  const isRelative = expr.name === "$parent" || expr.name === "$root";
  return (scope) => {
    if (scope.supposed !== undefined) return scope.supposed.evaluate(expr, scope);
    const struct = of.in(scope);
    if (struct === null) return null;
    if (typeof struct !== "object" || struct.kind !== "struct")
      throw values.wrongKind(`a struct with ${name.text}`, struct);
    if (isRelative) return name.text === "$root" ? names.rootOf(struct) : (struct.outer ?? null);
    const meaning = name.in(struct.program);
    return meaning === undefined ? null : (struct.valueMeant(meaning, ALL) ?? null);
  };
}

function itemAt(of: Value, index: Value): Value {
  const at = values.toNumber(index);
  const mayLeadOn = is(of, "array") && !of.isOfNumbers;
  const item = mayLeadOn ? of.decoding.links.follow(of, at, () => values.itemOf(of, at)) : values.itemOf(of, at);
  if (item === undefined) throw new Fault(`there is no element ${values.toInteger(index)}`);
  return item;
}

const CONTEXT: Record<ContextName, Compiled> = {
  self: (scope) => scope.struct,
  parent: (scope) => scope.struct.outer ?? null,
  root: (scope) => names.rootOf(scope.struct),
  index: names.indexIn,
  it: (scope) => valueOf(scope.it),
  pos: (scope) => Math.floor(cursorOf(scope) / 8),
  file({ struct }) {
    const { space } = struct.content;
    return rangeOf(space, 0, (space.fileBytes?.() ?? space.reader.size) * 8);
  },
};

function compileBinary(expr: Of<"binary">): Compiled {
  const { operator } = expr;
  const [left, right] = [new Operand(expr.left), new Operand(expr.right)];
  if (operator === "&&") return (scope) => isTrue(left.in(scope)) && isTrue(right.in(scope));
  if (operator === "||") return (scope) => isTrue(left.in(scope)) || isTrue(right.in(scope));
  if (operator !== "==" && operator !== "!=") {
    return (scope) => applyBinary(operator, left.requiredIn(scope), right.requiredIn(scope));
  }
  const [matches, wanted] = [compileMatch(expr.left), operator === "=="];
  return (scope) => {
    const a = left.in(scope);
    const b = right.in(scope);
    return (typeof a === "string" ? matches(scope, a, b) : values.equal(a, b)) === wanted;
  };
}

/** Equality in which a text field is not cut at its first NUL when it is compared with text that has one. */
function compileMatch(expr: Expr): (scope: Scope, value: Value, wanted: Value) => boolean {
  let field: Compiled<FieldNode | undefined> | undefined;
  return (scope, value, wanted) => {
    if (values.equal(value, wanted)) return true;
    if (typeof value !== "string" || typeof wanted !== "string") return false;
    if (!wanted.includes("\0") && !wanted.endsWith(" ")) return false;
    field ??= expr.kind === "peek" ? compilePeekedNode(expr) : compileField(expr);
    const node = field(scope);
    return node?.kind === "scalar" && untrimmedText(node) === wanted;
  };
}

/** What a name, a member or an element is bound to; undefined for what is absent, and for other expressions. */
const compileBinding: (expr: Expr) => Compiled<Binding | undefined> = remembered(
  (expr: Expr): Compiled<Binding | undefined> => {
    if (expr.kind === "name") {
      const name = new Name(expr.name);
      return (scope) => names.bindingNamed(name, scope);
    }
    if (expr.kind === "member") {
      const [of, name] = [compileValue(expr.of), new Name(expr.name)];
      return (scope) => {
        const struct = of(scope);
        if (!is(struct, "struct")) return undefined;
        const meaning = name.in(struct.program);
        return meaning && names.bindingIn(struct, meaning, ALL);
      };
    }
    if (expr.kind === "index") {
      const [of, index] = [compileValue(expr.of), compileRequired(expr.index)];
      return (scope) => {
        const array = of(scope);
        return is(array, "array") ? array.child(values.toNumber(index(scope))) : undefined;
      };
    }
    if (expr.kind !== "conditional")
      return expr.kind === "context" && expr.name === "it" ? ({ it }) => it : () => void 0;
    const [test, then, otherwise] = [
      compileValue(expr.test),
      compileBinding(expr.then),
      compileBinding(expr.otherwise),
    ];
    return (scope) => (isTrue(test(scope)) ? then(scope) : otherwise(scope));
  },
);

/** The stored field that an expression names, through parameters and links. */
const compileField: (expr: Expr) => Compiled<FieldNode | undefined> = remembered((expr: Expr) => {
  const [binding, value] = [compileBinding(expr), compileValue(expr)];
  const mayGiveField = expr.kind === "context" || (expr.kind === "call" && MAY_GIVE_FIELDS.includes(expr.name));
  return (scope: Scope) => {
    const bound = binding(scope);
    if (bound?.kind === "parameter") {
      const { type, scope: outer } = bound.struct;
      const argument = type.args[bound.index];
      return argument && outer && compileField(argument)(outer);
    }
    if (bound !== undefined && bound.kind !== "computed") return bound;
    const result = bound !== undefined || mayGiveField ? value(scope) : null;
    return is(result, "struct") || is(result, "array") ? result : undefined;
  };
});

const MAY_GIVE_FIELDS: readonly string[] = ["lookup", "first", "last", "min", "max", "decoded"];

const extentIn = (struct: StructNode, meaning: Meaning, visible: number) => struct.extentMeant(meaning, visible);

/** Where a field is stored, if that is known with no node. Undefined if it is absent, and null if a node must tell. */
function compileKnownExtent(expr: Expr): Compiled<ByteRange | null | undefined> {
  if (expr.kind === "name") {
    const name = new Name(expr.name);
    return (scope) => {
      const extent = names.takeNamed(name, scope, extentIn);
      return extent === undefined && names.enclosingField(name, scope) ? null : extent;
    };
  }
  if (expr.kind !== "member" || expr.name.startsWith("$")) return () => null;
  const [of, name] = [new Operand(expr.of), new Name(expr.name)];
  return (scope) => {
    const struct = of.in(scope);
    if (typeof struct !== "object" || struct?.kind !== "struct") return struct === null ? undefined : null;
    const meaning = name.in(struct.program);
    return meaning && struct.extentMeant(meaning, ALL);
  };
}

/** The bytes that an argument of `sizeof` or of a checksum stands for: a field's stored bytes, or else its value's. */
const compileExtent = remembered((expr: Expr): Compiled<ByteRange | undefined> => {
  if (expr.kind === "text") {
    const range = values.toRange(expr.value);
    return () => range;
  }
  const [known, field, value] = [compileKnownExtent(expr), compileField(expr), compileValue(expr)];
  return (scope) => {
    const extent = known(scope);
    if (extent !== null) return extent;
    const node = field(scope);
    if (node !== undefined) return values.storedRange(node);
    const result = value(scope);
    return result === null ? undefined : values.toRange(result);
  };
});

function compilePeekStart({ ahead }: Of<"peek">): Compiled<number> {
  if (!ahead) return cursorOf;
  const bytes = new Operand(ahead);
  return (scope) => cursorOf(scope) + values.toNumber(bytes.requiredIn(scope)) * 8;
}

/** Undefined past the end of the region, and for a struct or an array that has any problem. */
function compilePeekedNode(expr: Of<"peek">): Compiled<FieldNode | undefined> {
  const startIn = compilePeekStart(expr);
  return (scope) => {
    const { struct } = scope;
    const start = startIn(scope);
    const stream = streamOf(scope);
    if (start < 0) return undefined;
    const { decoding } = struct;
    const order = scope.order ?? struct.order;
    const site: Site = { decoding, parent: struct, index: 0, field: undefined, scope, order, stream, start, end: -1 };
    try {
      const node = decoding.place(expr.type, site);
      if (!node || node.kind === "scalar") return node;
      // A pause would throw the trial away, so it runs to its end.
      return stream.space.clock.unhurried(() => decoding.hasProblem(node)) ? undefined : node;
    } catch (error) {
      if (error instanceof Fault) return undefined;
      throw error;
    }
  };
}

function compilePeek(expr: Of<"peek">): Compiled {
  const { type } = expr;
  if (type.kind !== "int" && type.kind !== "bool" && type.kind !== "float") {
    const peeked = compilePeekedNode(expr);
    return (scope) => valueOf(peeked(scope));
  }
  const [startIn, bits, load] = [compilePeekStart(expr), numberBits(type), numberLoad(type)];
  return (scope) => {
    const start = startIn(scope);
    const { space, end } = streamOf(scope);
    return start < 0 || start + bits > end ? null : load(space, start, start + bits, scope.order ?? scope.struct.order);
  };
}

function compileNeedles(expr: Expr): Compiled<Needles> {
  const value = compileRequired(expr);
  const isConstant = [...subexpressions(expr)].every(({ kind }) => ["text", "bytes", "integer", "list"].includes(kind));
  let known: Needles | undefined;
  return (scope) => (isConstant ? (known ??= needlesIn(value(scope))) : needlesIn(value(scope)));
}

function compileExtents(args: readonly Expr[]): Compiled<ByteRange[]> {
  const extents = args.map(compileExtent);
  return (scope) => {
    const ranges: ByteRange[] = [];
    for (const extent of extents) {
      const range = extent(scope);
      if (range !== undefined) ranges.push(range);
    }
    return ranges;
  };
}

function isStored(binding: Binding | undefined): boolean {
  return binding !== undefined && binding.kind !== "computed" && binding.kind !== "parameter";
}

const addBits = (bits: number, { start, end }: ByteRange) => bits + end - start;
const NO_VALUES: readonly Value[] = [];
const NOTHING: Expr = { kind: "list", items: [] };

function compileCall({ name, args }: Of<"call">): Compiled {
  const [first = NOTHING, second = NOTHING, third] = args;
  if (isValueFunction(name)) {
    const apply: (...args: Value[]) => Value = VALUE_FUNCTIONS[name];
    const operands = args.map(name === "countof" ? compileValue : compileRequired);
    const [only] = operands;
    if (only && operands.length === 1) return (scope) => apply(only(scope));
    return (scope) => apply(...operands.map((operand) => operand(scope)));
  }
  const requiredExtent = (expr: Expr): Compiled<ByteRange> => {
    const extent = compileExtent(expr);
    return (scope) => extent(scope) ?? absent(expr);
  };

  switch (name) {
    case "sizeof": {
      const extents = compileExtents(args);
      return (scope) => Math.ceil(extents(scope).reduce(addBits, 0) / 8);
    }
    case "offsetof": {
      const [field, extent] = [compileField(first), requiredExtent(first)];
      return (scope) => Math.floor((field(scope) ?? extent(scope)).start / 8);
    }
    case "present": {
      const [known, binding, value] = [compileKnownExtent(first), compileBinding(first), compileValue(first)];
      return (scope) => {
        const extent = known(scope);
        if (extent !== null) return extent !== undefined;
        return isStored(binding(scope)) || value(scope) !== null;
      };
    }
    case "decoded": {
      const [field, value] = [compileField(first), compileValue(first)];
      return (scope) => {
        const node = field(scope);
        if (!node || node.kind === "computed" || node.kind === "padding") return value(scope);
        const inner = (node.region ?? (node.kind === "scalar" ? node.frame : undefined))?.inner;
        if (inner?.space.damage) throw new Fault(inner.space.damage);
        return inner ? rangeOf(inner.space, inner.start, inner.end) : values.storedRange(node);
      };
    }
    case "through": {
      const [from, to] = [requiredExtent(first), requiredExtent(second)];
      return (scope) => {
        const { space, start, bitOrder } = from(scope);
        return rangeOf(space, start, Math.max(start, to(scope).end), bitOrder);
      };
    }
    case "range": {
      const [offset, size] = [compileSize(first, "offset"), compileSize(second, "size")];
      return (scope) => {
        const [{ space }, start, bits] = [streamOf(scope), offset(scope) * 8, size(scope) * 8];
        need(wholeOf(space), start, bits);
        return rangeOf(space, start, start + bits);
      };
    }
    case "remaining":
      return (scope) => Math.floor((streamOf(scope).end - cursorOf(scope)) / 8);
    case "find": {
      const [needles, offset] = [compileNeedles(first), compileSize(second, "offset")];
      const within = third && compileSize(third, "size");
      return (scope) => {
        const { space, end } = streamOf(scope);
        const from = Math.min(offset(scope) * 8, end);
        return findFirst(rangeOf(space, from, within ? Math.min(end, from + within(scope) * 8) : end), needles(scope));
      };
    }
    case "find_last": {
      const [needles, within] = [compileNeedles(first), compileSize(second, "size")];
      return (scope) => {
        const { space, start, end } = streamOf(scope);
        return findLast(rangeOf(space, Math.max(start, end - within(scope) * 8), end), needles(scope));
      };
    }
    case "lookup": {
      const [array, test] = [compileValue(first), compileValue(second)];
      return (scope) => lookup(array(scope), test, scope);
    }
    case "stream_pos":
    case "stream_eof": {
      const region = compileRequired(first);
      const owner = first.kind === "call" && first.args[0] ? compileValue(first.args[0]) : constant(null);
      const ownCursor = (struct: Value) => (is(struct, "struct") ? struct.cursor() : undefined);
      return (scope) => {
        const stream = region(scope);
        if (!is(stream, "stream")) throw values.wrongKind("a stream", stream);
        const cursor = names.cursorIn(stream, scope) ?? ownCursor(owner(scope)) ?? stream.start;
        return name === "stream_pos" ? Math.ceil((cursor - stream.start) / 8) : cursor >= stream.end;
      };
    }
    default: {
      const parameters = args.slice(0, name === "crc" ? CRC_PARAMETERS : 0).map(compileRequired);
      const [algorithm, extents] = [checksumFor(name), compileExtents(args.slice(parameters.length))];
      return (scope) =>
        digest(algorithm(name === "crc" ? parameters.map((each) => each(scope)) : NO_VALUES), extents(scope));
    }
  }
}

function lookup(array: Value, test: Compiled, scope: Scope): Value {
  if (array === null) return null;
  if (!is(array, "array")) throw values.wrongKind("an array", array);
  const { struct, visible, stream, position, order, index, supposed } = scope;
  return struct.content.space.clock.unhurried(() => {
    for (let at = 0, it = array.child(0); it; it = array.child(++at)) {
      if (isTrue(test(scopeOf(struct, visible, stream, position, order, index, it, supposed)))) return valueOf(it);
    }
    return null;
  });
}

/** Runs compiled code in a scope that was put together elsewhere. */
function run<Result>(code: Compiled<Result>, { struct, visible, stream, position, order, index, it, supposed }: Scope) {
  return code(scopeOf(struct, visible < ALL ? visible : ALL, stream, position, order, index, it, supposed));
}

export const evaluate = (expr: Expr, scope: Scope): Value => run(compileValue(expr), scope);
export const holds = (expr: Expr, scope: Scope): boolean => isTrue(evaluate(expr, scope));
export const required = (expr: Expr, scope: Scope): Value => evaluate(expr, scope) ?? absent(expr);
export const sizeFrom = (expr: Expr, scope: Scope, what: string): number => values.toSize(required(expr, scope), what);
export const bindingOf = (expr: Expr, scope: Scope): Binding | undefined => run(compileBinding(expr), scope);
export const fieldOf = (expr: Expr, scope: Scope): FieldNode | undefined => run(compileField(expr), scope);
export const extentOf = (expr: Expr, scope: Scope): ByteRange | undefined => run(compileExtent(expr), scope);
export const chooseArm = (choice: If | Cases<unknown>, scope: Scope): number => run(compileChoice(choice), scope);

export function chooseType<Arm>(choice: Cases<Arm>, scope: Scope): Arm | undefined {
  return choice.cases[chooseArm(choice, scope)]?.arm ?? choice.otherwise;
}
