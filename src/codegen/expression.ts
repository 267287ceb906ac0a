/** Layout expressions in the target language, with their built-in functions, and run backwards for a writer. */
import { exact } from "../bytes/integer";
import { constantInteger, fixedCount } from "../layout/constant";
import { type BinaryOperator, type BuiltinName, type ContextName, type Expr, operandsOf } from "../layout/expression";
import type { StructDef, Type } from "../layout/model";
import { resolveEncoding } from "../text/encodings";
import { atom, type Code, infix, LEVEL, operand } from "./dialect";
import {
  ANY_INTEGER,
  BOOL,
  BYTES,
  FLOAT,
  isUnknown,
  isWide,
  join,
  type Kind,
  resultOf,
  SIZE,
  spanning,
  TEXT,
  UNKNOWN,
  unsigned,
  variantsOf,
} from "./kinds";
import { act, call, type Context, method, NeedsInput, withoutInput } from "./program";
import { declarationsIn, refuse } from "./structs";
import {
  anyOf,
  asBytes,
  asInteger,
  asNumeric,
  asSize,
  coerced,
  defsOf,
  indexCode,
  integerCode,
  isNumeric,
  keyOf,
  labelCode,
  lookUp,
  narrowed,
  outerStruct,
  type Reference,
  rootStruct,
  self,
  textAsBytes,
  valueOf,
} from "./values";

type Of<Name extends Expr["kind"]> = Extract<Expr, { kind: Name }>;

export function expressionCode(context: Context, expr: Expr): Code {
  const { dialect } = context;
  switch (expr.kind) {
    case "integer":
      return integerCode(context, expr.value);
    case "float":
      return { text: dialect.float(expr.value), kind: FLOAT, level: expr.value < 0 ? LEVEL.unary : LEVEL.atom };
    case "boolean":
      return atom(dialect.boolean(expr.value), BOOL);
    case "text":
      return atom(dialect.string(expr.value), TEXT);
    case "bytes":
      return atom(dialect.bytes(expr.value), BYTES);
    case "list": {
      const items = expr.items.map((item) => expressionCode(context, item));
      const element = join(...items.map(({ kind }) => kind));
      return atom(`[${items.map((item) => coerced(context, item, element).text).join(", ")}]`, {
        is: "array",
        element,
      });
    }
    case "enum": {
      const value = constantInteger(expr.value);
      if (value !== undefined) return labelCode(context, expr.def, exact(value));
      const code = asInteger(context, expressionCode(context, expr.value));
      return { ...code, kind: { ...code.kind, labels: expr.def } };
    }
    case "name": {
      const found = lookUp(context, expr.name);
      return "owner" in found ? valueOf(context, found) : found;
    }
    case "context":
      return contextCode(context, expr.name);
    case "member":
      return valueOf(context, { owner: expressionCode(context, expr.of), name: expr.name });
    case "index":
      checkNotAhead(context, expr);
      return elementCode(
        context,
        expressionCode(context, expr.of),
        (items) => `${items}[${sizeCode(context, expr.index)}]`,
      );
    case "unary":
      return unaryCode(context, expr);
    case "binary":
      return binaryCode(context, expr);
    case "conditional": {
      const [then, otherwise] = [expressionCode(context, expr.then), expressionCode(context, expr.otherwise)];
      const kind = join(then.kind, otherwise.kind);
      const text = dialect.conditional(
        expressionCode(context, expr.test),
        coerced(context, then, kind),
        coerced(context, otherwise, kind),
      );
      return { text, kind, level: LEVEL.loose };
    }
    case "call":
      return callCode(context, expr);
    case "peek":
      return peekCode(context, expr);
  }
}

export const sizeCode = (context: Context, expr: Expr): string => asSize(context, expressionCode(context, expr)).text;

export const truthCode = (context: Context, expr: Expr): Code => context.dialect.truth(expressionCode(context, expr));

/** The expression, for a variable of the given kind. */
export function codeAs(context: Context, expr: Expr, kind: Kind): Code {
  return coerced(context, expressionCode(context, kind.is === "bytes" ? textAsBytes(expr) : expr), kind);
}

function contextCode(context: Context, name: ContextName): Code {
  switch (name) {
    case "self":
      return self(context);
    case "parent":
      if (context.program.structs.orphans.has(context.body.def)) refuse("$parent in a struct that has none");
      return outerStruct(context, () => true, "parent") ?? refuse("$parent at the top level");
    case "root":
      return rootStruct(context);
    case "index":
      return indexCode(context);
    case "it":
      return context.it ?? refuse("it, outside a condition");
    case "pos":
      context.program.usesOffsets = true;
      return atom(context.position?.use() ?? `${context.stream}.offset`, SIZE);
    case "file":
      context.program.usesOffsets = true;
      if (context.body.isWriting && !context.isDeferred) throw new NeedsInput();
      return atom(context.dialect.idioms.fileBytes(context.stream), BYTES);
  }
}

/** Generated code reads in order, so an element can name only those before it. */
function checkNotAhead(context: Context, { of, index }: Of<"index">): void {
  const { program, body } = context;
  const found = of.kind === "name" && !context.isDeferred ? lookUp(context, of.name) : undefined;
  if (!found || !("owner" in found) || found.owner.text === "v") return;
  const { kind } = valueOf(context, found);
  const holds = (def: StructDef) =>
    def === body.def || program.structs.around(body.def, (outer) => outer === def).length > 0;
  const isBehind =
    constantInteger(index) !== undefined ||
    (index.kind === "binary" && index.operator === "-" && index.left.kind === "context");
  if (kind.is === "array" && defsOf(kind.element).some(holds) && !isBehind)
    refuse(`an index into ${found.name} from inside it, which may point ahead`);
}

/** One element of an array or of bytes, as `pick` takes it. */
function elementCode(context: Context, of: Code, pick: (items: string) => string): Code {
  const items = narrowed(context, of, ({ is }) => is === "array" || is === "bytes");
  const kinds = variantsOf(items.kind).map((kind) =>
    kind.is === "array" ? kind.element : kind.is === "bytes" ? unsigned(8) : refuse(`an index into ${kind.is}`),
  );
  const code = anyOf(context, pick(operand(items)), kinds);
  return context.dialect.cast(code, context.program.typeText(code.kind));
}

function peekCode(context: Context, { type, ahead }: Of<"peek">): Code {
  const { body, dialect, program } = context;
  if (body.isWriting) throw new NeedsInput();
  if (context.isDeferred) refuse("peek in a rule that also names later fields");
  if (program.structs.meet(type, body.def)) program.hasLearnt = true;
  const { text, kind } = context.read(context, type);
  const peek = method(context, "peek", dialect.lambda([], text), ahead && sizeCode(context, ahead));
  return dialect.cast(atom(peek, kind), program.typeText(kind));
}

function unaryCode(context: Context, { operator, operand: inner }: Of<"unary">): Code {
  if (operator === "!") return context.dialect.not(expressionCode(context, inner));
  const code = asNumeric(context, expressionCode(context, inner));
  if (operator === "+" || isUnknown(code.kind)) return code;
  if (operator === "~") return arithmeticCode(context, integerCode(context, -1), "-", code);
  const kind = code.kind.is === "int" ? spanning(-code.kind.min, -code.kind.max) : FLOAT;
  return { text: `-${operand(code)}`, kind, level: LEVEL.unary };
}

function binaryCode(context: Context, { operator, left, right }: Of<"binary">): Code {
  const { dialect } = context;
  if (operator === "&&" || operator === "||")
    return dialect.logical(truthCode(context, left), operator, truthCode(context, right));
  if (operator === "==" || operator === "!=")
    return equalityCode(
      context,
      expressionCode(context, right.kind === "text" ? uncut(left, right.value) : left),
      right,
      operator === "!=",
    );
  const [a, b] = [expressionCode(context, left), expressionCode(context, right)];
  const isText = a.kind.is === "text" && b.kind.is === "text";
  if (["<", "<=", ">", ">="].includes(operator))
    return isText ? infix(a, operator, b, BOOL) : infix(asNumeric(context, a), operator, asNumeric(context, b), BOOL);
  if (isUnknown(a.kind) || isUnknown(b.kind)) return infix(a, operator, b, UNKNOWN);
  if (operator === "+" && isText) return infix(a, "+", b, TEXT);
  if (operator === "+" && (a.kind.is === "bytes" || b.kind.is === "bytes"))
    return atom(dialect.idioms.joinBytes(operand(asBytes(context, a)), operand(asBytes(context, b))), BYTES);
  return arithmeticCode(context, a, operator, b);
}

function arithmeticCode(context: Context, left: Code, operator: BinaryOperator, right: Code): Code {
  const { dialect } = context;
  const [a, b] = [asNumeric(context, left), asNumeric(context, right)];
  if (a.kind.is === "float" || b.kind.is === "float") {
    if (!["+", "-", "*", "/", "floor/"].includes(operator)) refuse(`${operator} on floats`);
    return infix(dialect.convert(a, FLOAT), operator.replace("floor", ""), dialect.convert(b, FLOAT), FLOAT);
  }
  const [x, y] = [asInteger(context, a), asInteger(context, b)];
  return dialect.arithmetic(x, operator, y, [x.kind, y.kind, resultOf(operator, x.kind, y.kind)]);
}

/** Sized text that is compared with text holding a NUL, or ending in a space, is read whole. */
export function wholeText(type: Type, literal: string): Type {
  if (type.kind !== "text" || type.framing.length.kind !== "size" || !/\0| $/.test(literal)) return type;
  return { ...type, framing: { length: type.framing.length } };
}

const uncut = (expr: Expr, literal: string): Expr =>
  expr.kind === "peek" ? { ...expr, type: wholeText(expr.type, literal) } : expr;

export function equalityCode(context: Context, left: Code, other: Expr, isNegated = false): Code {
  const { dialect } = context;
  if (left.kind.is === "text" && left.kind.isCut && other.kind === "text" && other.value.includes("\0")) {
    const value = other.value.slice(0, other.value.indexOf("\0"));
    if (/[^\0]/.test(other.value.slice(value.length))) refuse("a comparison with text that goes on after a NUL");
    return dialect.equal(left, atom(dialect.string(value), TEXT), isNegated);
  }
  const right = left.kind.is === "bytes" ? codeAs(context, other, BYTES) : expressionCode(context, other);
  if (right.kind.is === "bytes") return dialect.equal(asBytes(context, left), right, isNegated);
  if (![left, right].every(({ kind }) => variantsOf(kind).some(isNumeric)))
    return dialect.equal(left, right, isNegated);
  const [a, b] = [asNumeric(context, left), asNumeric(context, right)];
  const common = a.kind.is === "float" || b.kind.is === "float" ? FLOAT : isWide(a.kind) ? a.kind : b.kind;
  return dialect.equal(dialect.convert(a, common), dialect.convert(b, common), isNegated);
}

/** Whether a value is one of a case's. */
export function caseCode(context: Context, on: Code, values: readonly Expr[]): Code {
  return values.map((value) => equalityCode(context, on, value)).reduce((a, b) => context.dialect.logical(a, "||", b));
}

type Call = (context: Context, first: Expr, others: readonly Expr[]) => Code;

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

const optionalSize = (context: Context, expr: Expr | undefined) => expr && sizeCode(context, expr);

function needInput({ body, isDeferred }: Context, name: string): void {
  if (body.isWriting) throw new NeedsInput();
  if (isDeferred) refuse(`${name} in a rule that also names later fields`);
}

/** The stored field that an expression names, if it names one. */
function referenceTo(context: Context, expr: Expr): Reference | undefined {
  let found: Reference | Code | undefined;
  if (expr.kind === "name") found = lookUp(context, expr.name);
  else if (expr.kind === "member") found = memberReference(context, expr);
  else if (expr.kind === "context" && expr.name === "it" && context.itName) found = lookUp(context, context.itName);
  if (!found || !("owner" in found)) return undefined;
  const { owner, name } = found;
  const members = defsOf(owner.kind).flatMap((def) => declarationsIn(def.members).get(name)?.members ?? []);
  return members.some(({ kind }) => kind === "computed") ? undefined : found;
}

const ownerText = (context: Context, { owner }: Reference): string =>
  narrowed(context, owner, ({ is }) => is === "struct").text;

/** The owner and the key under which the stream records where an argument's bytes are. */
function spanOf(context: Context, expr: Expr): { owner: string; key: string } | undefined {
  let reference = referenceTo(context, expr);
  if (!reference) {
    const owner = expressionCode(context, expr);
    if (defsOf(owner.kind).length === 0 && !isUnknown(owner.kind)) return undefined;
    reference = { owner, name: "" };
  }
  for (const def of defsOf(reference.owner.kind)) context.program.learn(def, "measured", reference.name);
  return { owner: ownerText(context, reference), key: context.dialect.string(keyOf(context, reference)) };
}

/** Neighbours among the arguments that are fields of one struct share a call of `name`. */
function measures(context: Context, args: readonly Expr[], name: string, other: (expr: Expr) => string): string[] {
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
const bytesOf = (context: Context, expr: Expr) => operand(asBytes(context, expressionCode(context, textAsBytes(expr))));

function storedBytes(context: Context, args: readonly Expr[]): string {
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

function byteRange(context: Context, offset: string | undefined, length: string | undefined): Code {
  if (context.body.isWriting && !context.isDeferred) throw new NeedsInput();
  context.program.usesOffsets = true;
  return atom(method(context, "byteRange", offset, length), BYTES);
}

function memberReference(context: Context, { of, name }: Expr & { kind: "member" }): Reference {
  if (name.startsWith("$")) refuse(`the ${name} of another struct`);
  return { owner: expressionCode(context, of), name };
}

/** Like the expression itself, but a step that leads nowhere gives null. */
function lenient(context: Context, expr: Expr, steps: readonly string[] = []): string {
  const { dialect } = context;
  if (expr.kind === "index") return lenient(context, expr.of, [sizeCode(context, expr.index), ...steps]);
  const found = expr.kind === "name" ? lookUp(context, expr.name) : undefined;
  if (expr.kind === "member") {
    const key = keyOf(context, memberReference(context, expr));
    return lenient(context, expr.of, [dialect.string(key), ...steps]);
  }
  if (found && "owner" in found)
    return call(context, "dig", found.owner.text, dialect.string(keyOf(context, found)), ...steps);
  const code = expressionCode(context, expr);
  return steps.length > 0 ? call(context, "dig", code.text, ...steps) : operand(code);
}

const countOf: Call = (context, first) => {
  const { dialect } = context;
  const items = narrowed(
    context,
    expressionCode(context, first),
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
    const values = [first, ...others].map((expr) => asNumeric(context, expressionCode(context, expr)));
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
  range: (context, first, [length]) => byteRange(context, optionalSize(context, first), optionalSize(context, length)),
  through(context, first, [last = first]) {
    const start = offsetOf(context, first, []);
    const end = infix(offsetOf(context, last, []), "+", sizeOf(context, last, []), SIZE);
    return atom(method(context, "byteRange", start.text, infix(end, "-", start, SIZE).text), BYTES);
  },
  decoded(context, first) {
    const code = expressionCode(context, first);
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
    return atom(method(context, "find", list, optionalSize(context, from), optionalSize(context, within)), POSITION);
  },
  find_last(context, needle, [within]) {
    needInput(context, "find_last");
    return atom(method(context, "findLast", bytesOf(context, needle), optionalSize(context, within)), POSITION);
  },
  lookup(context, array, [test = array]) {
    const item = context.body.local("it");
    const items = expressionCode(context, array);
    const it = atom(item, elementCode(context, items, String).kind);
    const condition = operand(truthCode({ ...context, it, itName: undefined }, test), LEVEL.or);
    return {
      ...elementCode(context, items, (text) => context.dialect.idioms.lookup(text, item, condition)),
      mayBeAbsent: true,
    };
  },
  crc(context, width, [polynomial = width, initial = width, reflected = width, finalXor = width, ...fields]) {
    const { dialect } = context;
    const wide = (expr: Expr) => dialect.convert(asInteger(context, expressionCode(context, expr)), ANY_INTEGER).text;
    const isReflected = truthCode(context, reflected).text;
    const text = call(
      context,
      "crc",
      optionalSize(context, width),
      wide(polynomial),
      wide(initial),
      isReflected,
      wide(finalXor),
      storedBytes(context, fields),
    );
    return dialect.convert(atom(text, ANY_INTEGER), unsigned(Math.min(fixedCount(width) ?? 64, 64)));
  },
  abs(context, first) {
    const { text, kind } = asNumeric(context, expressionCode(context, first));
    return atom(
      call(context, "abs", text),
      kind.is === "int" ? spanning(0n, -kind.min > kind.max ? -kind.min : kind.max) : kind,
    );
  },
  popcount: (context, first) =>
    atom(call(context, "popcount", asInteger(context, expressionCode(context, first)).text), unsigned(16)),
  first: (context, first) => elementCode(context, expressionCode(context, first), (items) => `${items}[0]`),
  last: (context, first) => elementCode(context, expressionCode(context, first), context.dialect.idioms.last),
  substring(context, first, bounds) {
    const code = expressionCode(context, first);
    const whole = code.kind.is === "text" ? code : asBytes(context, code);
    const slice = context.dialect.idioms[whole.kind.is === "text" ? "sliceText" : "slice"];
    return atom(slice(operand(whole), ...bounds.map((expr) => sizeCode(context, expr))), whole.kind);
  },
  to_bytes: (context, first) => asBytes(context, expressionCode(context, first)),
  to_int(context, first, [base]) {
    const code = expressionCode(context, first);
    if (code.kind.is === "float") return atom(context.dialect.idioms.truncate(code.text), ANY_INTEGER);
    const isDigits = !isUnknown(code.kind) && variantsOf(code.kind).every(({ is }) => is === "text" || is === "bytes");
    if (!isDigits) return asNumeric(context, code);
    return atom(method(context, "fromDigits", code.text, optionalSize(context, base) ?? "10"), ANY_INTEGER);
  },
  to_text(context, first, [encoding]) {
    const code = expressionCode(context, first);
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

function callCode(context: Context, { name, args }: Extract<Expr, { kind: "call" }>): Code {
  const [first = { kind: "list", items: [] }, ...others] = args;
  return (CALLS[name] ?? refuse(`the function ${name}`))(context, first, others);
}

const INVERSES: Partial<Record<BinaryOperator, BinaryOperator>> = {
  "+": "-",
  "-": "+",
  "*": "/",
  "/": "*",
  "<<": ">>",
  ">>": "<<",
};

/** Whether an expression's value does not hang on that of any field. */
function isSettled(expr: Expr): boolean {
  if (expr.kind === "call" && (expr.name === "sizeof" || expr.name === "offsetof")) return true;
  return expr.kind !== "name" && expr.kind !== "member" && operandsOf(expr).every(isSettled);
}

interface Solution {
  readonly reference: Reference;
  readonly value: Code;
}

/** The owner of the field, its key, and the value as that field holds it. */
export function settingOf(context: Context, { reference, value }: Solution): [string, string, string] {
  const kind = join(...defsOf(reference.owner.kind).map((def) => context.program.fieldKind(def, reference.name)));
  const key = context.dialect.string(keyOf(context, reference));
  return [ownerText(context, reference), key, coerced(context, value, kind).text];
}

/** The one field that an expression rests on, and the value that it needs for the expression to give `result`. */
export function solve(context: Context, expr: Expr, result: Code): Solution | undefined {
  if (expr.kind !== "binary") {
    const reference = referenceTo(context, expr);
    const members = defsOf(reference?.owner.kind ?? join()).flatMap(
      (def) => declarationsIn(def.members).get(reference?.name ?? "")?.members ?? [],
    );
    const isFree = members.some(
      (each) =>
        each.kind === "field" && !each.equals && !each.derived && ["int", "varint", "digits"].includes(each.type.kind),
    );
    return reference && isFree && members.every(({ kind }) => kind === "field")
      ? { reference, value: result }
      : undefined;
  }
  const { operator, left, right } = expr;
  const inverse = INVERSES[operator];
  const [variable, fixed] = isSettled(right)
    ? [left, right]
    : operator === "+" || operator === "*"
      ? [right, left]
      : [];
  if (!inverse || !variable || !fixed || !isSettled(fixed) || (inverse === "/" && !constantInteger(fixed)))
    return undefined;
  return solve(context, variable, arithmeticCode(context, result, inverse, expressionCode(context, fixed)));
}

interface Length {
  /** Statements that set the field, if there is one. */
  readonly lines: string[];
  /** The length that the layout gives after them. Absent where that would need the input. */
  readonly wanted?: string;
  /** The lines make `wanted` equal the actual length, whatever that is. */
  readonly isExact: boolean;
}

/** With `canPad`, a stored length that leaves room to spare stays as it is. */
export function lengthFor(context: Context, expr: Expr, actual: Code, canPad = false): Length {
  const { dialect, program } = context;
  const wanted = withoutInput(() => asSize(context, expressionCode(context, expr)));
  const solved = wanted && solve(context, expr, actual);
  if (!wanted || !solved) return { lines: [], wanted: wanted?.text, isExact: false };
  for (const def of defsOf(solved.reference.owner.kind)) program.learn(def, "filled", solved.reference.name);
  const lines = [act(context, "settle", ...settingOf(context, solved))];
  if (expr.kind !== "binary" && !canPad) return { lines, wanted: wanted.text, isExact: true };
  const test = canPad ? infix(wanted, "<", actual, BOOL) : dialect.equal(wanted, actual, true);
  return { lines: dialect.branches([{ test: test.text, lines }]), wanted: wanted.text, isExact: false };
}

/** Statements after which the layout's length is the actual one, or the build fails. */
export function matchLength(context: Context, expr: Expr, actual: Code, label: string): string[] {
  const { lines, wanted, isExact } = lengthFor(context, expr, actual);
  return isExact || wanted === undefined ? lines : [...lines, act(context, "expect", label, actual.text, wanted)];
}
