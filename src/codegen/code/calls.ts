/** The built-in functions. */
import { fixedCount } from "../../layout/constant";
import type { BuiltinName, Expr } from "../../layout/expression";
import { resolveEncoding } from "../../text/encodings";
import { refuse } from "../refusal";
import { declarationsIn } from "../structs";
import { atom, type Code, infix, LEVEL, operand } from "./code";
import { call, type Context, method, NeedsInput } from "./context";
import { ANY_INTEGER, BOOL, BYTES, FLOAT, isUnknown, join, SIZE, spanning, TEXT, unsigned, variantsOf } from "./kinds";
import { defsOf, keyOf, lookUp, type Reference } from "./names";
import { asBytes, asInteger, asNumeric, asSize, coerced, narrowed, textAsBytes } from "./values";

/** With the parts of the expression writer that a function needs for its arguments. */
export interface CallContext extends Context {
  code(context: Context, expr: Expr): Code;
  element(context: Context, of: Code, pick: (items: string) => string): Code;
}

type Call = (context: CallContext, first: Expr, others: readonly Expr[]) => Code;

const CHECKSUM_BITS = {
  crc32: 32,
  crc16: 16,
  crc24q: 24,
  adler32: 32,
  fletcher8: 16,
  internet16: 16,
  sum8: 8,
  xor8: 8,
  sum: 40,
};
const POSITION = spanning(-1n, SIZE.max);

const size = (context: CallContext, expr: Expr | undefined) =>
  expr && asSize(context, context.code(context, expr)).text;

function needInput({ body, isDeferred }: Context, name: string): void {
  if (body.isWriting) throw new NeedsInput();
  if (isDeferred) refuse(`${name} in a rule that also names later fields`);
}

/** The stored field that an expression names, if it names one. */
export function referenceTo(context: CallContext, expr: Expr): Reference | undefined {
  let found: Reference | Code | undefined;
  if (expr.kind === "name") found = lookUp(context, expr.name);
  else if (expr.kind === "member") found = memberReference(context, expr);
  else if (expr.kind === "context" && expr.name === "it" && context.itName) found = lookUp(context, context.itName);
  if (!found || !("owner" in found)) return undefined;
  const { owner, name } = found;
  const members = defsOf(owner.kind).flatMap((def) => declarationsIn(def.members).get(name)?.members ?? []);
  return members.some(({ kind }) => kind === "computed") ? undefined : found;
}

export const ownerText = (context: Context, { owner }: Reference): string =>
  narrowed(context, owner, ({ is }) => is === "struct").text;

/** The owner and the key under which the stream records where an argument's bytes are. */
function spanOf(context: CallContext, expr: Expr): { owner: string; key: string } | undefined {
  let reference = referenceTo(context, expr);
  if (!reference) {
    const owner = context.code(context, expr);
    if (defsOf(owner.kind).length === 0 && !isUnknown(owner.kind)) return undefined;
    reference = { owner, name: "" };
  }
  for (const def of defsOf(reference.owner.kind)) context.program.learn(def, "measured", reference.name);
  return { owner: ownerText(context, reference), key: context.dialect.string(keyOf(context, reference)) };
}

/** Neighbours among the arguments that are fields of one struct share a call of `name`. */
function measures(context: CallContext, args: readonly Expr[], name: string, other: (expr: Expr) => string): string[] {
  const groups: (string | { owner: string; keys: string[] })[] = [];
  for (const expr of args) {
    const span = isFile(expr) ? undefined : spanOf(context, expr);
    const last = groups.at(-1);
    if (span && typeof last === "object" && last.owner === span.owner) last.keys.push(span.key);
    else groups.push(span ? { owner: span.owner, keys: [span.key] } : other(expr));
  }
  return groups.map((group) => (typeof group === "string" ? group : method(context, name, group.owner, ...group.keys)));
}

const isFile = (expr: Expr) => expr.kind === "context" && expr.name === "file";
const bytesOf = (context: CallContext, expr: Expr) =>
  operand(asBytes(context, context.code(context, textAsBytes(expr))));

function storedBytes(context: CallContext, args: readonly Expr[]): string {
  const parts = measures(context, args, "stored", (expr) => bytesOf(context, expr));
  return parts.length === 1 ? (parts[0] ?? "") : context.dialect.idioms.joinBytes(...parts);
}

const sizeOf: Call = (context, first, others) => {
  const parts = measures(context, [first, ...others], "sizeOf", (expr) => {
    const bytes = bytesOf(context, expr);
    return isFile(expr) ? method(context, "fileSize") : context.dialect.idioms.length(bytes);
  });
  return { text: parts.join(" + "), kind: SIZE, level: parts.length > 1 ? LEVEL.sum : LEVEL.atom };
};

const offsetOf: Call = (context, first) => {
  const { owner, key } = spanOf(context, first) ?? refuse("offsetof anything but a field or a struct");
  context.program.usesOffsets = true;
  return atom(method(context, "offsetOf", owner, key), SIZE);
};

function byteRange(context: CallContext, offset: string | undefined, length: string | undefined): Code {
  if (context.body.isWriting && !context.isDeferred) throw new NeedsInput();
  context.program.usesOffsets = true;
  return atom(method(context, "byteRange", offset, length), BYTES);
}

function memberReference(context: CallContext, { of, name }: Expr & { kind: "member" }): Reference {
  if (name.startsWith("$")) refuse(`the ${name} of another struct`);
  return { owner: context.code(context, of), name };
}

/** Like the expression itself, but a step that leads nowhere gives null. */
function lenient(context: CallContext, expr: Expr, steps: readonly string[] = []): string {
  const { dialect } = context;
  if (expr.kind === "index") return lenient(context, expr.of, [size(context, expr.index) ?? "", ...steps]);
  const found = expr.kind === "name" ? lookUp(context, expr.name) : undefined;
  if (expr.kind === "member") {
    const key = keyOf(context, memberReference(context, expr));
    return lenient(context, expr.of, [dialect.string(key), ...steps]);
  }
  if (found && "owner" in found)
    return call(context, "dig", found.owner.text, dialect.string(keyOf(context, found)), ...steps);
  const code = context.code(context, expr);
  return steps.length > 0 ? call(context, "dig", code.text, ...steps) : operand(code);
}

const countOf: Call = (context, first) => {
  const { dialect } = context;
  const items = narrowed(
    context,
    context.code(context, first),
    ({ is }) => is === "array" || is === "bytes" || is === "text",
  );
  const count = atom(dialect.idioms[items.kind.is === "text" ? "characters" : "length"](operand(items)), SIZE);
  if (!items.mayBeAbsent) return count;
  const isPresent = atom(dialect.idioms.isPresent(operand(items)), BOOL);
  return { text: dialect.conditional(isPresent, count, atom("0", SIZE)), kind: SIZE, level: LEVEL.loose };
};

const extreme =
  (name: "min" | "max"): Call =>
  (context, first, others) => {
    if (others.length === 0) refuse(`${name} of an array`);
    const values = [first, ...others].map((expr) => asNumeric(context, context.code(context, expr)));
    const kind = values.some((each) => each.kind.is === "float") ? FLOAT : join(...values.map((each) => each.kind));
    return atom(call(context, name, ...values.map((each) => coerced(context, each, kind).text)), kind);
  };

const checksums = Object.entries(CHECKSUM_BITS).map(([name, bits]): [string, Call] => [
  name,
  (context, first, others) => atom(call(context, name, storedBytes(context, [first, ...others])), unsigned(bits)),
]);

const CALLS: Partial<Record<BuiltinName, Call>> = {
  ...Object.fromEntries(checksums),
  sizeof: sizeOf,
  offsetof: offsetOf,
  countof: countOf,
  min: extreme("min"),
  max: extreme("max"),
  present: (context, first) => atom(context.dialect.idioms.isPresent(lenient(context, first)), BOOL),
  range: (context, first, [length]) => byteRange(context, size(context, first), size(context, length)),
  through(context, first, [last = first]) {
    const start = offsetOf(context, first, []);
    const end = infix(offsetOf(context, last, []), "+", sizeOf(context, last, []), SIZE);
    return atom(method(context, "byteRange", start.text, infix(end, "-", start, SIZE).text), BYTES);
  },
  decoded(context, first) {
    const code = context.code(context, first);
    return variantsOf(code.kind).every(({ is }) => is === "bytes")
      ? code
      : refuse("decoded of a field that is not bytes");
  },
  remaining(context) {
    needInput(context, "remaining");
    return atom(method(context, "remaining"), SIZE);
  },
  find(context, needle, [from, within]) {
    needInput(context, "find");
    const needles = needle.kind === "list" && needle.items[0]?.kind === "text" ? needle.items : [needle];
    const list = `[${needles.map((each) => bytesOf(context, each)).join(", ")}]`;
    return atom(method(context, "find", list, size(context, from), size(context, within)), POSITION);
  },
  find_last(context, needle, [within]) {
    needInput(context, "find_last");
    return atom(method(context, "findLast", bytesOf(context, needle), size(context, within)), POSITION);
  },
  lookup(context, array, [test = array]) {
    const item = context.body.local("it");
    const items = context.code(context, array);
    const it = atom(item, context.element(context, items, String).kind);
    const condition = operand(
      context.dialect.truth(context.code({ ...context, it, itName: undefined }, test)),
      LEVEL.or,
    );
    return {
      ...context.element(context, items, (text) => context.dialect.idioms.lookup(text, item, condition)),
      mayBeAbsent: true,
    };
  },
  crc(context, width, [polynomial = width, initial = width, reflected = width, finalXor = width, ...fields]) {
    const { dialect } = context;
    const wide = (expr: Expr) => dialect.convert(asInteger(context, context.code(context, expr)), ANY_INTEGER).text;
    const isReflected = dialect.truth(context.code(context, reflected)).text;
    const text = call(
      context,
      "crc",
      size(context, width),
      wide(polynomial),
      wide(initial),
      isReflected,
      wide(finalXor),
      storedBytes(context, fields),
    );
    return dialect.convert(atom(text, ANY_INTEGER), unsigned(Math.min(fixedCount(width) ?? 64, 64)));
  },
  abs(context, first) {
    const { text, kind } = asNumeric(context, context.code(context, first));
    return atom(
      call(context, "abs", text),
      kind.is === "int" ? spanning(0n, -kind.min > kind.max ? -kind.min : kind.max) : kind,
    );
  },
  popcount: (context, first) =>
    atom(call(context, "popcount", asInteger(context, context.code(context, first)).text), unsigned(16)),
  first: (context, first) => context.element(context, context.code(context, first), (items) => `${items}[0]`),
  last: (context, first) => context.element(context, context.code(context, first), context.dialect.idioms.last),
  substring(context, first, bounds) {
    const code = context.code(context, first);
    const whole = code.kind.is === "text" ? code : asBytes(context, code);
    const slice = context.dialect.idioms[whole.kind.is === "text" ? "sliceText" : "slice"];
    return atom(slice(operand(whole), ...bounds.map((expr) => size(context, expr) ?? "")), whole.kind);
  },
  to_bytes: (context, first) => asBytes(context, context.code(context, first)),
  to_int(context, first, [base]) {
    const code = context.code(context, first);
    if (code.kind.is === "float") return atom(context.dialect.idioms.truncate(code.text), ANY_INTEGER);
    const isDigits = !isUnknown(code.kind) && variantsOf(code.kind).every(({ is }) => is === "text" || is === "bytes");
    if (!isDigits) return asNumeric(context, code);
    return atom(method(context, "fromDigits", code.text, size(context, base) ?? "10"), ANY_INTEGER);
  },
  to_text(context, first, [encoding]) {
    const code = context.code(context, first);
    const { kind } = code;
    if (kind.is === "int" && kind.labels)
      return atom(call(context, "labelOf", context.program.enumOf(kind.labels).name, code.text), TEXT);
    if (kind.is === "int") return atom(context.dialect.idioms.toText(code.text), TEXT);
    if (code.kind.is === "text" || isUnknown(code.kind)) return code;
    const id = encoding ? encoding.kind === "text" && resolveEncoding(encoding.value) : "latin1";
    if (!id) refuse("to_text with a calculated encoding");
    return atom(
      method(
        context,
        "decode",
        asBytes(context, code).text,
        context.program.encoding(id.replace(/^utf(16|32)$/, "$&le")),
      ),
      TEXT,
    );
  },
};

export function callCode(context: CallContext, { name, args }: Extract<Expr, { kind: "call" }>): Code {
  const [first = { kind: "list", items: [] }, ...others] = args;
  return (CALLS[name] ?? refuse(`the function ${name}`))(context, first, others);
}
