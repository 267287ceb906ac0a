import type { ContextName, Expr } from "../layout/expression";
import { asLink } from "./chain";
import { CRC_PARAMETERS, digest } from "./digest";
import { Fault } from "./fault";
import { findFirst, findLast, needlesIn } from "./find";
import { applyFunction, isValueFunction } from "./functions";
import { bindingIn, cursorIn, cursorOf, indexIn, lookUp, rootOf, type Binding } from "./names";
import type { ByteRange, FieldNode, Scope, Stream, Value } from "./node";
import { applyBinary, applyUnary } from "./operators";
import { bytesValue, need, rangeOf, wholeOf } from "./stream";
import { untrimmedText } from "./text";
import * as values from "./values";

type Of<Kind extends Expr["kind"]> = Extract<Expr, { kind: Kind }>;

/** Throws a `Fault` where the file gives the expression no value. What is absent is null. */
export function evaluate(expr: Expr, scope: Scope): Value {
  switch (expr.kind) {
    case "integer":
    case "boolean":
    case "text":
      return expr.value;
    case "float":
      return values.float(expr.value);
    case "bytes":
      return bytesValue(expr.value);
    case "list":
      return { kind: "list", items: expr.items.map((item) => evaluate(item, scope)) };
    case "enum":
      return { kind: "enum", def: expr.def, value: values.toInteger(required(expr.value, scope)) };
    case "name":
      return boundValue(lookUp(expr.name, scope));
    case "context":
      return context(expr.name, scope);
    case "member":
      return memberOf(evaluate(expr.of, scope), expr.name);
    case "index":
      return itemAt(required(expr.of, scope), required(expr.index, scope));
    case "unary":
      return applyUnary(expr.operator, (expr.operator === "!" ? evaluate : required)(expr.operand, scope));
    case "binary":
      return binary(expr, scope);
    case "conditional":
      return evaluate(holds(expr.test, scope) ? expr.then : expr.otherwise, scope);
    case "call":
      return call(expr, scope);
    case "peek":
      return peek(expr, scope);
  }
}

export function holds(expr: Expr, scope: Scope): boolean {
  return values.isTrue(evaluate(expr, scope));
}

/** Like `evaluate`, for a place where an absent value will not do. */
export function required(expr: Expr, scope: Scope): Value {
  const value = evaluate(expr, scope);
  if (value !== null) return value;
  throw new Fault(`${expr.kind === "name" || expr.kind === "member" ? expr.name : "a value"} is absent`);
}

export function sizeFrom(expr: Expr, scope: Scope, what: string): number {
  return values.toSize(required(expr, scope), what);
}

/** What a name or a member access is bound to; undefined for what is absent, and for other expressions. */
export function bindingOf(expr: Expr, scope: Scope): Binding | undefined {
  if (expr.kind === "name") return lookUp(expr.name, scope);
  if (expr.kind === "conditional") return bindingOf(holds(expr.test, scope) ? expr.then : expr.otherwise, scope);
  if (expr.kind === "context") return expr.name === "it" && scope.it ? { kind: "node", node: scope.it } : undefined;
  if (expr.kind !== "member" && expr.kind !== "index") return undefined;
  const of = evaluate(expr.of, scope);
  if (expr.kind === "member") return values.is(of, "struct") ? bindingIn(of, expr.name) : undefined;
  const node = values.is(of, "array") ? of.child(values.toNumber(required(expr.index, scope))) : undefined;
  return node && { kind: "node", node };
}

/** The stored field that an expression names, through parameters and links. */
export function fieldOf(expr: Expr, scope: Scope): FieldNode | undefined {
  const binding = bindingOf(expr, scope);
  if (binding?.kind === "parameter") {
    const { struct, index } = binding;
    const argument = struct.type.args[index];
    return argument && struct.scope && fieldOf(argument, struct.scope);
  }
  if (binding && binding.node.kind !== "computed") return binding.node;
  const value = binding || expr.kind === "context" || expr.kind === "call" ? evaluate(expr, scope) : null;
  return values.is(value, "struct") || values.is(value, "array") ? value : undefined;
}

/** The bytes that an argument of `sizeof` or of a checksum stands for: a field's stored bytes, or else its value's. */
export function extentOf(expr: Expr, scope: Scope): ByteRange | undefined {
  const field = fieldOf(expr, scope);
  if (field) return values.storedRange(field);
  const value = evaluate(expr, scope);
  return value === null ? undefined : values.toRange(value);
}

/** Equality in which a text field is not cut at its first NUL when it is compared with text that has one. */
export function matches(expr: Expr, scope: Scope, value: Value, wanted: Value): boolean {
  if (values.equal(value, wanted)) return true;
  if (typeof value !== "string" || typeof wanted !== "string" || !/\0| $/.test(wanted)) return false;
  const field = expr.kind === "peek" ? peeked(expr, scope) : fieldOf(expr, scope);
  return field?.kind === "scalar" && untrimmedText(field) === wanted;
}

function boundValue(binding: Binding | undefined): Value {
  return binding?.kind === "parameter" ? (binding.struct.args[binding.index] ?? null) : values.valueOf(binding?.node);
}

/** `$parent` and `$root` may also be asked of any struct, as members. */
export function memberOf(of: Value, name: string): Value {
  if (of === null) return null;
  if (!values.is(of, "struct")) throw values.wrongKind(`a struct with ${name}`, of);
  if (name === "$parent") return of.outer ?? null;
  return name === "$root" ? rootOf(of) : boundValue(bindingIn(of, name));
}

function itemAt(of: Value, index: Value): Value {
  const at = values.toNumber(index);
  const item = values.is(of, "array") ? asLink(of, at, () => values.itemOf(of, at)) : values.itemOf(of, at);
  if (item === undefined) throw new Fault(`there is no element ${values.toInteger(index)}`);
  return item;
}

function context(name: ContextName, scope: Scope): Value {
  switch (name) {
    case "self":
      return scope.struct;
    case "parent":
      return scope.struct.outer ?? null;
    case "root":
      return rootOf(scope.struct);
    case "index":
      return indexIn(scope);
    case "it":
      return values.valueOf(scope.it);
    case "pos":
      return Math.floor(cursorOf(scope) / 8);
    case "file":
      return { ...wholeOf(scope.struct.content.space), kind: "range" };
  }
}

function binary({ operator, left, right }: Of<"binary">, scope: Scope): Value {
  if (operator === "&&") return holds(left, scope) && holds(right, scope);
  if (operator === "||") return holds(left, scope) || holds(right, scope);
  if (operator === "==" || operator === "!=") {
    return matches(left, scope, evaluate(left, scope), evaluate(right, scope)) === (operator === "==");
  }
  return applyBinary(operator, required(left, scope), required(right, scope));
}

/** Undefined past the end of the region, and for a struct or an array that has any problem. */
function peeked({ type, ahead }: Of<"peek">, scope: Scope): FieldNode | undefined {
  const { struct } = scope;
  const start = cursorOf(scope) + (ahead ? values.toNumber(required(ahead, scope)) * 8 : 0);
  if (start < 0) return undefined;
  const { decoding } = struct;
  const stream = scope.stream ?? struct.content;
  const order = scope.order ?? struct.order;
  try {
    const site = { decoding, parent: struct, index: 0, field: undefined, scope, order, stream, start };
    const node = decoding.place(type, site);
    if (!node || node.kind === "scalar") return node;
    // A pause would throw the trial away, so it runs to its end.
    return stream.space.clock.unhurried(() => decoding.hasProblem(node)) ? undefined : node;
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

function peek(expr: Of<"peek">, scope: Scope): Value {
  return values.valueOf(peeked(expr, scope));
}

function call({ name, args }: Of<"call">, scope: Scope): Value {
  if (isValueFunction(name)) {
    const read = name === "countof" ? evaluate : required;
    return applyFunction(
      name,
      args.map((argument) => read(argument, scope)),
    );
  }
  const content = scope.stream ?? scope.struct.content;
  const { space } = content;
  const argument = (index: number): Expr => args[index] ?? { kind: "list", items: [] };
  const size = (index: number, what: string) => sizeFrom(argument(index), scope, what) * 8;
  const extent = (index: number) =>
    extentOf(argument(index), scope) ?? values.toRange(required(argument(index), scope));
  const extents = (from: number) => args.slice(from).flatMap((each) => extentOf(each, scope) ?? []);

  switch (name) {
    case "sizeof":
      return Math.ceil(extents(0).reduce((bits, { start, end }) => bits + end - start, 0) / 8);
    case "offsetof":
      return Math.floor((fieldOf(argument(0), scope) ?? extent(0)).start / 8);
    case "present": {
      const binding = bindingOf(argument(0), scope);
      return (binding?.kind === "node" && binding.node.kind !== "computed") || evaluate(argument(0), scope) !== null;
    }
    case "decoded": {
      const field = fieldOf(argument(0), scope);
      if (!field || field.kind === "computed" || field.kind === "padding") return evaluate(argument(0), scope);
      const frame = field.region ?? (field.kind === "scalar" ? field.frame : undefined);
      if (frame?.inner.space.damage) throw new Fault(frame.inner.space.damage);
      return frame ? { ...frame.inner, kind: "range" } : values.storedRange(field);
    }
    case "through": {
      const first = extent(0);
      return { ...first, end: Math.max(first.start, extent(1).end) };
    }
    case "range":
      need(wholeOf(space), size(0, "offset"), size(1, "size"));
      return rangeOf(space, size(0, "offset"), size(0, "offset") + size(1, "size"));
    case "remaining":
      return Math.floor((content.end - cursorOf(scope)) / 8);
    case "find": {
      const from = Math.min(size(1, "offset"), content.end);
      const to = args[2] ? Math.min(content.end, from + size(2, "size")) : content.end;
      return findFirst(rangeOf(space, from, to), needlesIn(required(argument(0), scope)));
    }
    case "find_last": {
      const from = Math.max(content.start, content.end - size(1, "size"));
      return findLast(rangeOf(space, from, content.end), needlesIn(required(argument(0), scope)));
    }
    case "lookup":
      return lookup(evaluate(argument(0), scope), argument(1), scope);
    case "stream_pos":
    case "stream_eof": {
      const { stream, cursor } = streamCursor(argument(0), scope);
      return name === "stream_pos" ? Math.ceil((cursor - stream.start) / 8) : cursor >= stream.end;
    }
    default: {
      const parameters = args.slice(0, name === "crc" ? CRC_PARAMETERS : 0).map((each) => required(each, scope));
      return digest(name, parameters, extents(parameters.length));
    }
  }
}

function lookup(array: Value, condition: Expr, scope: Scope): Value {
  if (array === null) return null;
  if (!values.is(array, "array")) throw values.wrongKind("an array", array);
  return scope.struct.content.space.clock.unhurried(() => {
    for (let index = 0, it; (it = array.child(index)); index++) {
      if (holds(condition, { ...scope, it })) return values.valueOf(it);
    }
    return null;
  });
}

function streamCursor(expr: Expr, scope: Scope): { stream: Stream; cursor: number } {
  const stream = required(expr, scope);
  if (!values.is(stream, "stream")) throw values.wrongKind("a stream", stream);
  const cursor = cursorIn(stream, scope);
  if (cursor !== undefined) return { stream, cursor };
  const owner = expr.kind === "call" && expr.args[0] ? evaluate(expr.args[0], scope) : null;
  return { stream, cursor: values.is(owner, "struct") ? owner.cursor() : stream.start };
}
