/** Python's operators, indices and string methods, on what is known of their operands. */
import { identifier } from "../../names";
import type { Span } from "../../model";
import { Amount, FILE_SIZE, ONE } from "./amount";
import { arrayOf, ctypeIn } from "./ctypes";
import { textOf } from "./library";
import { boundsOf, sliceArray } from "./numpy";
import { innerElement, numeric } from "./record";
import type { Call, Script } from "./script";
import { amountOf, constantOf, COUNT, itemsIn, numberValue, type Value, type ValueOf } from "./value";

/** Undefined where it is not known. */
export function truthOf(value: Value): boolean | undefined {
  if (value.kind === "none") return false;
  if (value.kind === "string") return value.text !== "";
  const size = itemsIn(value)?.length ?? constantOf(value);
  return size === undefined ? undefined : size !== 0;
}

export const isStored = (value: Value): boolean =>
  value.kind === "part" ||
  value.kind === "values" ||
  value.kind === "read" ||
  (value.kind === "number" && value.amount.isStored);

/** One part may be a count that is no constant. */
export function joined(script: Script, parts: readonly (Value | undefined)[], span: Span): Value {
  const strings = parts.map((part) => part && textOf(part, span)).filter((part) => part?.kind === "string");
  const counts = strings.flatMap(({ count }) => count ?? []);
  script.spend(
    strings.reduce((sum, { text }) => sum + text.length, 0),
    span,
  );
  if (strings.length < parts.length || counts.length > 1) return script.unknown(span);
  return { kind: "string", text: strings.map(({ text }) => text).join(""), count: counts[0], span };
}

/** Puts values in the place of each match. `pick` gives the value for a match's group and its position. */
function filled(
  script: Script,
  { text, count }: ValueOf<"string">,
  hole: RegExp,
  pick: (key: string, index: number) => Value | undefined,
  span: Span,
): Value {
  const parts = text
    .split(hole)
    .map((piece, at): Value | undefined => (at % 2 ? pick(piece, at >> 1) : { kind: "string", text: piece, span }));
  return count ? script.unknown(span) : joined(script, parts, span);
}

export function stringMethod(
  script: Script,
  of: ValueOf<"string">,
  name: string,
  { args, keywords, span }: Call,
): Value | undefined {
  const [first, second] = args.map((each) => (each.kind === "string" ? each.text : undefined));
  const string = (text: string): Value => ({ ...of, text, span });
  script.spend(of.text.length * (1 + (second?.length ?? 0)), span);
  if (name === "format")
    return filled(
      script,
      of,
      /\{(\w*)(?::d)?\}/,
      (key, index) => keywords.get(key) ?? args[key ? Number(key) : index],
      span,
    );
  if (name === "encode" || name === "decode") return of;
  if (name === "strip" && args.length === 0) return string(of.text.trim());
  if (name === "replace" && first && second !== undefined && args.length === 2)
    return string(of.text.split(first).join(second));
  if (name === "split" && args.length === (first ? 1 : 0))
    return { kind: "list", items: (first ? of.text.split(first) : (of.text.match(/\S+/g) ?? [])).map(string), span };
  const items = name === "join" ? itemsIn(args[0]) : undefined;
  return (
    items &&
    joined(
      script,
      items.flatMap((item, index) => (index ? [of, item] : [item])),
      span,
    )
  );
}

const COMPARISONS: Readonly<Record<string, (difference: number) => boolean>> = {
  "==": (difference) => difference === 0,
  "!=": (difference) => difference !== 0,
  "<": (difference) => difference < 0,
  "<=": (difference) => difference <= 0,
  ">": (difference) => difference > 0,
  ">=": (difference) => difference >= 0,
};

function arithmetic(operator: string, left: Amount, right: Amount): Amount | undefined {
  const [a, b] = [left.constant, right.constant];
  const bitwise = (apply: (x: bigint, y: bigint) => bigint) =>
    a === undefined || b === undefined
      ? left.combined(operator, right)
      : Amount.of(Number(apply(BigInt(a), BigInt(b))));
  switch (operator) {
    case "+":
      return left.plus(right);
    case "-":
      return left.minus(right);
    case "*":
      return left.times(right);
    // Only a whole number can be a size, so a quotient that gets there was cut, by `int` or by Python 2.
    case "/":
      return b === 0 || (a !== undefined && b !== undefined && a % b !== 0) ? undefined : left.over(right);
    case "//":
      return b === 0 ? undefined : left.over(right);
    case "%":
      return b === 0 ? undefined : left.modulo(right);
    case "**":
      return a === undefined || b === undefined ? undefined : Amount.of(a ** b);
    case "<<":
      return b === undefined ? left.combined(operator, right) : left.times(2 ** b);
    case ">>":
      return b === undefined ? left.combined(operator, right) : left.over(Amount.of(2 ** b));
    case "&":
      return bitwise((x, y) => x & y);
    case "|":
      return bitwise((x, y) => x | y);
    case "^":
      return bitwise((x, y) => x ^ y);
    default:
      return undefined;
  }
}

function repeated(script: Script, what: Value, times: Value, span: Span): Value | undefined {
  const element = ctypeIn(what);
  if (element) return { kind: "ctype", element: arrayOf(element, times, span), span };
  const count = constantOf(times);
  const items = itemsIn(what);
  if (what.kind === "string" && count === undefined && /^[a-zA-Z?]$/.test(what.text))
    return { kind: "string", text: COUNT + what.text, count: amountOf(times), span };
  if (count === undefined || count < 0) return undefined;
  if (what.kind === "string" && !what.count) {
    if (/^[a-oq-rt-zA-Z?]$/.test(what.text) && count > 1000)
      return { kind: "string", text: `${count}${what.text}`, span };
    script.spend(what.text.length * count, span);
    return { kind: "string", text: what.text.repeat(count), span };
  }
  if (!items?.length || count > 100_000) return undefined;
  script.spend(items.length * count, span);
  return { kind: "list", items: Array.from({ length: count }, () => items).flat(), span };
}

/** Whether it tells how much of the file is left. */
export const isAboutEnd = (value: Value): boolean =>
  value.kind === "bytes" || amountOf(value).text.includes(FILE_SIZE.text);

/** A truth that is not known, but that shows whether it depends on the file's values, or else on its size. */
function openTruth(operands: readonly Value[], span: Span): Value {
  const isOnSize = operands.some((operand) => operand.kind !== "bytes" && isAboutEnd(operand));
  const isOnValues = !isOnSize && operands.some(isStored);
  const cause = isOnValues ? Amount.term("#0") : operands.some(isAboutEnd) ? FILE_SIZE : ONE;
  return numberValue(Amount.unknown(span).plus(cause), span);
}

export function applyBinary(script: Script, operator: string, left: Value, right: Value, span: Span): Value {
  const compare = COMPARISONS[operator];
  if (compare || /^[a-z]/.test(operator)) {
    const truth = truthOf(left);
    if (truth !== undefined && (operator === "and" || operator === "or"))
      return truth === (operator === "and") ? right : left;
    const areTexts = left.kind === "string" && right.kind === "string" && /^[=!]=$/.test(operator);
    const difference = areTexts ? Number(left.text !== right.text) : amountOf(left).minus(amountOf(right)).constant;
    return compare && difference !== undefined
      ? numberValue(Number(compare(difference)), span)
      : openTruth([left, right], span);
  }
  const [items, more] = [itemsIn(left), itemsIn(right)];
  if (operator === "+" && items && more) {
    script.spend(items.length + more.length, span);
    return { kind: left.kind === "tuple" ? "tuple" : "list", items: [...items, ...more], span };
  }
  if (operator === "+" && left.kind === "string" && right.kind === "string") return joined(script, [left, right], span);
  if (operator === "%" && left.kind === "string")
    return filled(script, left, /%([dius])/, (_, index) => (more ?? [right])[index], span);
  const product =
    operator === "*" ? (repeated(script, left, right, span) ?? repeated(script, right, left, span)) : undefined;
  if (product) return product;
  const operands = [left, right];
  const isOnBytes = operands.some(({ kind }) => kind === "bytes" || kind === "string");
  if (isOnBytes) return script.unknown(span, "", operator === "+" ? span : undefined);
  for (const operand of operands) script.notApplied(operand, span);
  const amount = arithmetic(operator, amountOf(left), amountOf(right));
  return amount?.isUsable ? numberValue(amount, span) : script.unknown(span);
}

export function applyUnary(script: Script, operator: string, operand: Value, span: Span): Value {
  const truth = truthOf(operand);
  if (operator === "not") return truth === undefined ? openTruth([operand], span) : numberValue(Number(!truth), span);
  if (operator !== "-" && operator !== "~") return operand;
  script.notApplied(operand, span);
  return numberValue(
    amountOf(operand)
      .times(-1)
      .minus(Amount.of(operator === "~" ? 1 : 0)),
    span,
  );
}

/** The value at that index among all of a format's. */
export function formatValue({ read }: ValueOf<"values">, index: number, span: Span): Value {
  return { kind: "part", read, term: `#${read.id}:${index}`, element: read.format?.elementAt(index), index, span };
}

/** A named field of a record that was read. */
export function fieldIn(of: ValueOf<"read" | "part">, name: string, span: Span): Value | undefined {
  const { read } = of;
  const element = of.kind === "part" ? of.element : read.element;
  const column = element && "columns" in element ? element.columns.find((each) => each.name === name) : undefined;
  const isOne =
    of.kind === "part" ? element?.dimensions.length === 0 : read.shape.every((count) => count?.constant === 1);
  if (!column || !isOne || read.format) return undefined;
  const record = of.kind === "part" ? of.term : `#${read.id}${"[0]".repeat(read.shape.length)}`;
  return { kind: "part", read, term: `${record}.${identifier(name)}`, element: column.element, span };
}

/** An element or a field of what was read. */
function storedItem(of: ValueOf<"read" | "part">, index: Value, span: Span): Value | undefined {
  if (index.kind === "string") return fieldIn(of, index.text, span);
  const { read } = of;
  const at = constantOf(index);
  if (at === undefined || at < 0) return undefined;
  if (of.kind === "part") {
    const element = of.element && innerElement(of.element);
    // A field of an array of one record is itself an array of one.
    return element
      ? { ...of, term: `${of.term}[${at}]`, element, index: undefined, span }
      : read.family === "dtype" && at === 0
        ? of
        : undefined;
  }
  if (read.shape.length === 0 || read.format) return undefined;
  const isText = "spelling" in read.element && read.element.spelling.startsWith("text");
  if (isText && read.family === "struct") return of;
  return read.shape.length === 1
    ? { kind: "part", read, term: `#${read.id}[${at}]`, element: read.element, span }
    : undefined;
}

export function itemAt(script: Script, of: Value, index: Value, span: Span): Value {
  const at = constantOf(index);
  const within = (length: number) =>
    at !== undefined && at >= -length && at < length ? (at + length) % length : undefined;
  const bounds = (length: number) => boundsOf(index, Amount.of(length))?.map(({ constant }) => constant) ?? [];
  switch (of.kind) {
    case "tuple":
    case "list": {
      const [from, to] = bounds(of.items.length);
      script.spend((to ?? 0) - (from ?? 0), span);
      if (from !== undefined && to !== undefined) return { ...of, items: of.items.slice(from, to), span };
      return of.items[within(of.items.length) ?? -1] ?? script.unknown(span);
    }
    case "dict":
      return of.entries.get(index.kind === "string" ? index.text : String(at)) ?? script.unknown(span);
    case "string": {
      if (of.isBytes) return itemAt(script, { kind: "bytes", ...script.bytesOf(of), span }, index, span);
      const [from = within(of.text.length), to = from === undefined ? undefined : from + 1] = bounds(of.text.length);
      return from === undefined || of.count
        ? script.unknown(span)
        : { kind: "string", text: of.text.slice(from, to), span };
    }
    case "values": {
      const [from, to] = bounds(of.to - of.from);
      if (from !== undefined && to !== undefined) return { ...of, from: of.from + from, to: of.from + to, span };
      const value = within(of.to - of.from);
      return value === undefined ? script.notApplied(of, span) : formatValue(of, of.from + value, span);
    }
    case "read":
    case "part": {
      const rows = of.kind === "read" ? sliceArray(script, of.read, index, span) : undefined;
      const item = rows ?? storedItem(of, index, span);
      const isPicked = !rows && of.kind === "read" && of.read.shape[0]?.constant !== 1 && item !== of;
      const unknown = !item || isPicked ? script.notApplied(of, span) : undefined;
      return item ?? unknown ?? of;
    }
    case "unknown":
    case "bytes": {
      const whole = script.bytesOf(of);
      const [from, to] = boundsOf(index, whole.end.minus(whole.start)) ?? [];
      if (from && to) {
        const [start, end] = [whole.start.plus(from), whole.start.plus(to)];
        const raw = end.equals(FILE_SIZE)
          ? whole.raw
          : script.take(whole.source, start, to.minus(from), span, whole.raw);
        return { kind: "bytes", source: whole.source, start, end, isSliced: true, raw, span };
      }
      if (index.kind === "slice") return script.unknown(span, "", span);
      if (of.kind === "unknown" || at === undefined) return script.pieceOf(of, span);
      const element = numeric("u", 1, "little");
      const start = (at < 0 ? whole.end : whole.start).plus(Amount.of(at));
      const read = script.read({ family: "raw", source: whole.source, start, element, shape: [], span });
      if (whole.raw) whole.raw.isReplaced = true;
      return { kind: "part", read, term: `#${read.id}`, element, span };
    }
    // eslint-disable-next-line no-restricted-syntax -- An item of any other value is not known.
    default:
      return script.unknown(span);
  }
}
