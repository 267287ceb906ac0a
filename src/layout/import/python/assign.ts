/** Assignments, deletions and changes in place. They also give names to what was read. */
import { Failure } from "../../failure";
import { asCtype, classOf } from "./attributes";
import { isInPlace, reshape, view } from "./numpy";
import { applyBinary, formatValue, itemAt } from "./operators";
import { Call, type Script } from "./script";
import type { Syntax, SyntaxOf } from "./syntax";
import { constantOf, itemsIn, numberValue, type Scope, type Value } from "./value";

/** Where an assignment stands. */
interface Context {
  readonly script: Script;
  evaluate(syntax: Syntax): Value;
  set(name: string, value: Value, scope?: Scope): void;
}

/** `self.width`, `header["width"]` and `len(width)` all name `width`. */
export function labelOf(syntax: Syntax | undefined): string | undefined {
  if (syntax?.kind === "name") return syntax.text === "_" ? undefined : syntax.text;
  if (syntax?.kind === "attribute") return syntax.name;
  if (syntax?.kind === "unary") return labelOf(syntax.operand);
  if (syntax?.kind === "index") return syntax.index.kind === "string" ? syntax.index.text : labelOf(syntax.of);
  if (syntax?.kind !== "call") return undefined;
  return labelOf(
    syntax.callee.kind === "attribute" && syntax.callee.name === "encode" ? syntax.callee.of : syntax.args[0]?.value,
  );
}

export const isStarred = (syntax: Syntax) => syntax.kind === "unary" && syntax.operator === "*";

/** Gives a name to what was read, unless it has one. */
export function label(value: Value, name: string | undefined): void {
  if (value.kind === "part" && value.index !== undefined) value.read.format?.name(value.index, 1, name);
  else if (value.kind === "values") {
    const { format } = value.read;
    const isAll = value.to - value.from === format?.valueCount;
    if (isAll) value.read.name ??= name;
    if (!isAll || format.codes.length === 1) format?.name(value.from, value.to - value.from, name, isAll);
  } else if (value.kind === "read")
    value.read.name = value.read.base ? (name ?? value.read.name) : (value.read.name ?? name);
  else if (value.kind === "part" && /^#\d+(?:\[0\])?$/.test(value.term)) value.read.name ??= name;
  else if (value.kind === "bytes" && value.raw?.start.equals(value.start)) {
    value.raw.name ??= name;
    if (value.raw.base && name) value.raw.base.isReplaced = true;
  }
}

export function assign(context: Context, target: Syntax, value: Value): void {
  const { script } = context;
  if (target.kind === "tuple" || target.kind === "list") return spread(context, target.items, value);
  if (target.kind === "unary") return assign(context, target.operand, value);
  const isElement = target.kind === "index" && target.index.kind !== "string";
  if (value.kind === "loop") value.loop.name ??= labelOf(target);
  else label(value, isElement && value.kind !== "part" ? undefined : labelOf(target));
  if (target.kind === "name") return context.set(target.text, value);
  if (target.kind !== "attribute" && target.kind !== "index") return undefined;
  const of = context.evaluate(target.of);
  const owner = classOf(of);
  if (target.kind === "index") {
    const key = context.evaluate(target.index);
    if (of.kind === "dict" && key.kind === "string") {
      script.spend(of.entries.size, target.span);
      assign(context, target.of, { ...of, entries: new Map(of.entries).set(key.text, value) });
    } else if (of.kind === "list") assign(context, target.of, script.unknown(target.span));
    else if (of.kind === "unknown" && key.kind === "string")
      script.state.set(`attribute ${of.source.id} ${key.text}`, value);
  } else if (of.kind === "read" && target.name === "shape")
    assign(context, target.of, reshape(script, of.read, value, undefined, target.span, true));
  else if (of.kind === "read" && target.name === "dtype")
    assign(context, target.of, view(script, of.read, value, target.span, true));
  else if (owner) {
    context.set(target.name, value, owner.scope);
    if (target.name === "_fields_" && of.kind === "class") assign(context, target.of, asCtype(context.script, of));
  } else if (of.kind === "unknown") script.state.set(`attribute ${of.source.id} ${target.name}`, value);
  else if (of.kind === "dtype")
    script.warn(target.span, `The assignment to ${script.quote(target.span)} is not followed`);
  return undefined;
}

/** Names go one to a value, as in Python; or else one to each code of a format, where that is their number. */
function spread(context: Context, targets: readonly Syntax[], value: Value): void {
  const { script } = context;
  const star = targets.findIndex(isStarred);
  const items = itemsIn(value);
  if (value.kind !== "values") {
    const isArray = value.kind === "read" && star < 0;
    targets.forEach((target, index) => {
      const stored =
        isArray && (targets.length === 1 || value.read.shape.length === 1)
          ? quietItem(context.script, value, index)
          : undefined;
      const item = items?.length === targets.length && star < 0 ? items[index] : stored;
      if (item && isArray && targets.length > 1 && target.kind === "name") context.set(target.text, item);
      else assign(context, target, item ?? script.pieceOf(value, target.span));
    });
    return;
  }
  const spare = value.to - value.from - targets.length;
  const codes = value.read.format?.codes ?? [];
  const isOnePerValue = star < 0 ? spare === 0 : spare >= -1;
  if (!isOnePerValue && targets.length !== codes.length) {
    const { span } = targets[1] ?? targets[0] ?? value;
    throw new Failure(span, `There are ${targets.length} names, but the format has ${value.to - value.from} values`);
  }
  let from = value.from;
  targets.forEach((target, index) => {
    const count = isOnePerValue ? (index === star ? spare + 1 : 1) : (codes[index]?.count ?? 1);
    const isOne = count === 1 && index !== star;
    value.read.format?.name(from, count, labelOf(target));
    assign(context, target, isOne ? formatValue(value, from, target.span) : { ...value, from, to: from + count });
    from += count;
  });
}

/** An element of an array, taken with all the others, so that none is lost. */
function quietItem(script: Script, of: Value, index: number): Value {
  const { statementStart } = script;
  script.statementStart = script.lastId;
  const item = itemAt(script, of, numberValue(index, of.span), of.span);
  script.statementStart = statementStart;
  return item;
}

/** `del data[:4]` leaves the rest. What any other deletion leaves is not followed. */
export function remove(context: Context, { of, index, span }: SyntaxOf<"index">): void {
  const whole = context.evaluate(of);
  if (whole.kind === "dict" || index.kind === "string") return;
  const [from, to, step] = index.kind === "slice" ? index.bounds : [];
  const isHead = to && !step && (!from || constantOf(context.evaluate(from)) === 0);
  const rest = isHead && context.evaluate({ kind: "slice", bounds: [to, undefined], span });
  assign(context, of, rest ? itemAt(context.script, whole, rest, span) : context.script.unknown(span, "", span));
}

/** Values never change, so a method that changes its object gives the variable a new one. */
export function changeInPlace(
  context: Context,
  variable: Syntax,
  of: Value,
  name: string,
  call: Call,
  result: Value,
): void {
  const { script } = context;
  const { args, span } = call;
  if (result.kind === "read" && (of.kind === "dtype" || (of.kind === "read" && isInPlace(of.read, name, call))))
    assign(context, variable, result);
  const mayBeBytes = of.kind === "bytes" || (of.kind === "unknown" && variable.kind === "name");
  if (mayBeBytes && /^(?:insert|pop|remove|reverse)$/.test(name))
    assign(context, variable, script.unknown(span, "", span));
  if (of.kind !== "list" || !/^(?:append|extend|insert|pop|remove|reverse|sort|clear)$/.test(name)) return;
  const more: Value | undefined =
    name === "append" ? { kind: "list", items: args, span } : name === "extend" ? args[0] : undefined;
  assign(context, variable, more && itemsIn(more) ? applyBinary(script, "+", of, more, span) : script.unknown(span));
}
