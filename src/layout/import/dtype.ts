/** NumPy dtypes, in every form that `numpy.dtype` takes. */
import type { Span } from "../model";
import { attempt, Fault } from "./fault";
import { dtypeScalar } from "./python/dtype-scalar";
import { type Literal, LiteralReader } from "./python/literal";
import { checkedSize, type Column, type Conversion, convert, type Element, repeat, roundUp } from "./python/record";
import { checkLength, isSymbol, lastName, pythonTokens } from "./python/tokens";

const MAX_FIELDS = 100_000;
const MAX_DEPTH = 100;

interface Entry extends Omit<Column, "offset"> {
  readonly offset?: number;
  readonly span: Span;
}

/** Takes a bare type string, a Python literal, or Python that uses one, such as `dt = np.dtype([...], align=True)`. */
export function dtypeToLoupe(text: string): Conversion {
  return convert(() => {
    checkLength(text);
    const literal = findDtype(text);
    const record = new DtypeReader().element(literal, false, 0);
    return {
      record,
      origin: `NumPy dtype${literal.kind === "string" ? `: ${literal.text.trim()}` : ""}`,
      span: literal.span,
    };
  });
}

/** The last dtype in the text. Earlier assignments may give its parts. */
function findDtype(text: string): Literal {
  const whole = { from: 0, to: text.length };
  if (!/['"‘“.]|dtype/.test(text)) return { kind: "string", text, span: whole };
  const tokens = pythonTokens(text);
  const variables = new Map<string, Literal>();
  let [named, other]: (Literal | Fault | undefined)[] = [];
  for (let at = 0, token; (token = tokens[at]); at++) {
    const startsLine = at === 0 || tokens[at - 1]?.kind === "newline";
    const isAssigned = token.kind === "name" && isSymbol(tokens[at + 1], "=");
    const isDtype = token.kind === "name" && lastName(token.text) === "dtype";
    const isBare = startsLine && token.kind !== "newline" && !/^(import|from)$/.test(token.text);
    if (!isDtype && !isBare) continue;
    const from = isAssigned ? at + 2 : at;
    const [head, next] = [tokens[from], tokens[from + 1]];
    const isCall = head?.kind === "name" && isSymbol(next, "(");
    if (isCall && lastName(head.text) !== "dtype") continue;
    const reader = new LiteralReader(tokens, from, variables);
    const literal = attempt(() => reader.read());
    if (isDtype || isCall) named = literal;
    else other = literal;
    if (isAssigned && !(literal instanceof Fault)) variables.set(token.text, literal);
    at = Math.max(at, reader.position - 1);
  }
  const found = named ?? other ?? new Fault(whole, "There is no dtype here");
  if (found instanceof Fault) throw found;
  return found;
}

const isTrue = (literal: Literal | undefined) =>
  literal?.kind === "name" ? literal.text === "True" : literal?.kind === "number" && literal.value !== 0;

function itemsOf(literal: Literal, wanted: string): readonly Literal[] {
  if (literal.kind === "tuple" || literal.kind === "list") return literal.items;
  throw new Fault(literal.span, `Expected ${wanted}`);
}

function numberOf(literal: Literal): number {
  if (literal.kind !== "number") throw new Fault(literal.span, "Expected a number");
  return checkedSize(literal.value, literal.span);
}

function textOf(literal: Literal): string {
  if (literal.kind !== "string") throw new Fault(literal.span, "Expected a field's name, in quotes");
  return literal.text;
}

class DtypeReader {
  private fieldsLeft = MAX_FIELDS;

  element(literal: Literal, isAligned: boolean, depth: number): Element {
    const { span } = literal;
    if (this.fieldsLeft-- < 0) throw new Fault(span, `This has more than the limit of ${MAX_FIELDS} fields`);
    if (depth > MAX_DEPTH) throw new Fault(span, `Types nest deeper than the limit of ${MAX_DEPTH}`);
    switch (literal.kind) {
      case "name":
        return dtypeScalar(literal.text, span);
      case "string":
        return fromString(literal.text, span, isAligned);
      case "tuple":
        return this.shaped(literal.items, span, isAligned, depth);
      case "list":
        return compound(
          literal.items.map((item, index) => this.entry(item, index, isAligned, depth)),
          isAligned,
        );
      case "dict":
        return this.fromDict(literal.entries, isAligned || isTrue(literal.entries.get("aligned")), depth);
      case "call": {
        const [inner, align = literal.entries.get("align")] = literal.items;
        if (literal.name === "dtype" && inner) return this.element(inner, isTrue(align), depth + 1);
        throw new Fault(span, "Expected a type, or dtype(...) with one inside");
      }
      case "number":
        throw new Fault(span, "Expected a type, found a number");
    }
  }

  /** `(type, shape)`, or `(string type, length)`. */
  private shaped([type, shape, extra]: readonly Literal[], span: Span, isAligned: boolean, depth: number): Element {
    if (!type || extra) throw new Fault(extra?.span ?? span, "Expected a type, and perhaps a shape");
    const element = this.element(type, isAligned, depth + 1);
    if (!shape) return element;
    if (shape.kind !== "number") return repeat(element, itemsOf(shape, "a shape, such as (2, 3)").map(numberOf), span);
    const takesLength = element.bytes === 0 && (type.kind === "string" || type.kind === "name");
    return takesLength ? dtypeScalar(type.text, span, shape.value) : repeat(element, [shape.value], span);
  }

  private entry(literal: Literal, index: number, isAligned: boolean, depth: number): Entry {
    const [label, ...type] = itemsOf(literal, "a field, such as ('x', '<f4')");
    const [title, name] = label?.kind === "tuple" ? label.items : [undefined, label];
    if (!name) throw new Fault(literal.span, "Expected a field, such as ('x', '<f4')");
    const element = this.shaped(type, literal.span, isAligned, depth);
    // `dtype.descr` lists padding as void fields without a name.
    const isPadding = "spelling" in element && element.spelling === "bytes";
    return {
      name: textOf(name) || (isPadding ? "" : `f${index}`),
      doc: title && textOf(title),
      element,
      span: name.span,
    };
  }

  private fromDict(keys: ReadonlyMap<string, Literal>, isAligned: boolean, depth: number): Element {
    const [names, formats, itemsize] = ["names", "formats", "itemsize"].map((key) => keys.get(key));
    if (!names || !formats) {
      const entries = [...keys].map(([name, literal]): Entry => {
        const [type, offset] = itemsOf(literal, "a type and an offset, such as ('<f4', 0)");
        if (!type || !offset) throw new Fault(literal.span, "Expected a type and an offset, such as ('<f4', 0)");
        return {
          name,
          element: this.element(type, isAligned, depth + 1),
          offset: numberOf(offset),
          span: literal.span,
        };
      });
      return compound(entries, isAligned);
    }
    const nameList = itemsOf(names, "a list of names");
    const [types, offsets, titles] = [formats, keys.get("offsets"), keys.get("titles")].map((literal) => {
      const items = literal && itemsOf(literal, "a list");
      if (literal && items?.length !== nameList.length)
        throw new Fault(literal.span, `Expected ${nameList.length} items, one for each name`);
      return items;
    });
    const entries = nameList.map((name, index): Entry => {
      const [offset, title] = [offsets?.[index], titles?.[index]];
      const element = this.element(types?.[index] ?? name, isAligned, depth + 1);
      const doc = title?.kind === "string" ? title.text : undefined;
      return { name: textOf(name), element, offset: offset && numberOf(offset), doc, span: name.span };
    });
    return compound(entries, isAligned, itemsize);
  }
}

/** One type, or several with commas between; each may have a shape before it, as in `3u1, (2,3)>f8`. */
function fromString(text: string, { from }: Span, isAligned: boolean): Element {
  const entries = [...text.matchAll(/(?:\([\d,\s]*\)|[^,])+/g)].flatMap(({ 0: all, index }, position): Entry[] => {
    const part = all.trim();
    const span = { from: from + index + all.indexOf(part), to: from + index + all.indexOf(part) + part.length };
    const [, order = "", shape = "", type = ""] = /^([<>=|!]?)(\([\d,\s]*\)|\d*)\s*(.*)$/s.exec(part) ?? [];
    if (!part) return [];
    const element = repeat(dtypeScalar(order + type, span), (shape.match(/\d+/g) ?? []).map(Number), span);
    return [{ name: `f${position}`, element, span }];
  });
  const isList = entries.length !== 1 || text.trimEnd().endsWith(",");
  return !isList && entries[0] ? entries[0].element : compound(entries, isAligned);
}

function compound(entries: readonly Entry[], isAligned: boolean, itemsize?: Literal): Element {
  const align = entries.reduce((most, { element }) => (isAligned ? Math.max(most, element.align) : 1), 1);
  let end = 0;
  const placed = entries.map((entry) => {
    const offset = entry.offset ?? roundUp(end, isAligned ? entry.element.align : 1);
    end = checkedSize(Math.max(end, offset + entry.element.bytes), entry.span);
    return { ...entry, offset };
  });
  const columns = placed.filter(({ name }) => name !== "").sort((a, b) => a.offset - b.offset);
  columns.forEach(({ offset, span }, index) => {
    const before = columns[index - 1];
    if (before && before.offset + before.element.bytes > offset)
      throw new Fault(span, "This field overlaps another. Leave it out here, and add it to the layout in a union");
  });
  const bytes = itemsize ? numberOf(itemsize) : roundUp(end, align);
  if (itemsize && bytes < end)
    throw new Fault(itemsize.span, `The fields need ${end} bytes, which is more than itemsize`);
  return { columns, bytes, recordBytes: bytes, align, dimensions: [] };
}
