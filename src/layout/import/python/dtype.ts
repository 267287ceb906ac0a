/** NumPy dtypes, in every form that `numpy.dtype` takes. */
import { visibleText } from "../../../text/visible";
import type { Span } from "../../model";
import { Failure } from "../../failure";
import { ctypeNamed } from "./ctypes";
import { dtypeScalar } from "./dtype-scalar";
import {
  checkedSize,
  type Column,
  type Element,
  MAX_DEPTH,
  MAX_FIELDS,
  partsOf,
  repeat,
  roundUp,
  spanWithin,
} from "./record";
import { constantOf, COUNT, type Value } from "./value";

interface Entry extends Omit<Column, "offset"> {
  readonly offset?: number;
  readonly span: Span;
}

export function dtypeOf(value: Value, align?: Value): Element {
  const element = new DtypeReader().element(value, isTrue(align), 0);
  partsOf(element, value.span);
  return element;
}

function isTrue(flag: Value | undefined): boolean {
  if (flag && constantOf(flag) === undefined) throw new Failure(flag.span, "Expected True or False");
  return Boolean(constantOf(flag));
}

function itemsOf(value: Value, wanted: string): readonly Value[] {
  if (value.kind === "tuple" || value.kind === "list") return value.items;
  throw new Failure(value.span, `Expected ${wanted}`);
}

function numberOf(value: Value): number {
  const number = constantOf(value);
  if (number === undefined) throw new Failure(value.span, "Expected a number that is known before the program runs");
  return checkedSize(number, value.span);
}

function textOf(value: Value): string {
  if (value.kind !== "string") throw new Failure(value.span, "Expected a field's name, in quotes");
  return value.text;
}

class DtypeReader {
  private fieldsLeft = MAX_FIELDS;

  element(value: Value, isAligned: boolean, depth: number): Element {
    const { span } = value;
    if (this.fieldsLeft-- < 0) throw new Failure(span, `This has more than the limit of ${MAX_FIELDS} fields`);
    if (depth > MAX_DEPTH) throw new Failure(span, `Types nest deeper than the limit of ${MAX_DEPTH}`);
    switch (value.kind) {
      case "unknown":
        if (!value.name) throw new Failure(span, "This type is worked out when the program runs. Write it out");
        return (value.name.startsWith("c_") ? ctypeNamed(value.name) : undefined) ?? dtypeScalar(value.name, span);
      case "dtype":
      case "ctype":
        return value.element;
      case "none":
        return dtypeScalar("f8", span);
      case "string":
        if (value.text.includes(COUNT))
          throw new Failure(span, "This type is worked out when the program runs. Write it out as one string");
        return fromString(value.text, span, isAligned);
      case "tuple":
        return this.shaped(value.items, span, isAligned, depth);
      case "list":
        return compound(
          value.items.map((item, index) => this.entry(item, index, isAligned, depth)),
          isAligned,
        );
      case "dict":
        return this.fromDict(value.entries, isAligned || isTrue(value.entries.get("aligned")), depth);
      // eslint-disable-next-line no-restricted-syntax -- Any other value is refused.
      default:
        throw new Failure(span, `Expected a type${value.kind === "number" ? ", found a number" : ""}`);
    }
  }

  /** `(type, shape)`, or `(string type, length)`. */
  private shaped([type, shape, extra]: readonly Value[], span: Span, isAligned: boolean, depth: number): Element {
    if (!type || extra) throw new Failure(extra?.span ?? span, "Expected a type, and perhaps a shape");
    const element = this.element(type, isAligned, depth + 1);
    if (!shape) return element;
    if (shape.kind === "tuple" || shape.kind === "list") return repeat(element, shape.items.map(numberOf), span);
    const name = type.kind === "string" ? type.text : type.kind === "unknown" ? type.name : undefined;
    if (element.bytes === 0 && name !== undefined) return dtypeScalar(name, span, numberOf(shape));
    return repeat(element, [numberOf(shape)], span);
  }

  private entry(value: Value, index: number, isAligned: boolean, depth: number): Entry {
    const [label, ...type] = itemsOf(value, "a field, such as ('x', '<f4')");
    const [title, name] = label?.kind === "tuple" ? label.items : [undefined, label];
    if (!name) throw new Failure(value.span, "Expected a field, such as ('x', '<f4')");
    const element = this.shaped(type, value.span, isAligned, depth);
    // `dtype.descr` lists padding as void fields without a name.
    const isPadding = "spelling" in element && element.spelling === "bytes";
    return {
      name: textOf(name) || (isPadding ? "" : `f${index}`),
      doc: title && textOf(title),
      element,
      span: name.span,
    };
  }

  private fromDict(keys: ReadonlyMap<string, Value>, isAligned: boolean, depth: number): Element {
    const [names, formats, itemsize] = ["names", "formats", "itemsize"].map((key) => keys.get(key));
    if (!names || !formats) {
      const entries = [...keys].map(([name, value]): Entry => {
        const [type, offset] = itemsOf(value, "a type and an offset, such as ('<f4', 0)");
        if (!type || !offset) throw new Failure(value.span, "Expected a type and an offset, such as ('<f4', 0)");
        return {
          name,
          element: this.element(type, isAligned, depth + 1),
          offset: numberOf(offset),
          span: value.span,
        };
      });
      return compound(entries, isAligned);
    }
    const stray = [...keys].find(([key]) => !/^(names|formats|offsets|titles|itemsize|aligned|metadata)$/.test(key));
    if (stray) throw new Failure(stray[1].span, `A dtype has no key ${visibleText(stray[0].slice(0, 40))}`);
    const nameList = itemsOf(names, "a list of names");
    const [types, offsets, titles] = [formats, keys.get("offsets"), keys.get("titles")].map((value) => {
      const items = value && itemsOf(value, "a list");
      if (value && items?.length !== nameList.length)
        throw new Failure(value.span, `Expected ${nameList.length} items, one for each name`);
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
function fromString(text: string, whole: Span, isAligned: boolean): Element {
  const entries = [...text.matchAll(/(?:\([\d,\s]*\)|[^,])+/g)].flatMap(({ 0: all, index }, position): Entry[] => {
    const part = all.trim();
    const span = spanWithin(text, whole, index + all.indexOf(part), part.length);
    const [, order = "", shape = "", type = ""] = /^([<>=|!]?)(\([\d,\s]*\)|\d*)\s*(.*)$/s.exec(part) ?? [];
    if (!part) return [];
    const element = repeat(dtypeScalar(order + type, span), (shape.match(/\d+/g) ?? []).map(Number), span);
    return [{ name: `f${position}`, element, span }];
  });
  const isList = entries.length !== 1 || text.trimEnd().endsWith(",");
  return !isList && entries[0] ? entries[0].element : compound(entries, isAligned);
}

function compound(entries: readonly Entry[], isAligned: boolean, itemsize?: Value): Element {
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
      throw new Failure(span, "This field overlaps another. Leave it out here, and add it to the layout in a union");
  });
  const bytes = itemsize ? numberOf(itemsize) : roundUp(end, align);
  if (itemsize && bytes < end)
    throw new Failure(itemsize.span, `The fields need ${end} bytes, which is more than itemsize`);
  return { columns, bytes, recordBytes: bytes, align, dimensions: [] };
}
