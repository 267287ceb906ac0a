/** Fixed records, as `struct` formats and dtypes describe them, and their `.loupe` text. */
import type { Endian } from "../../../bytes/order";
import { visibleText } from "../../../text/visible";
import { uniqueNames } from "../../identifier";
import type { Span } from "../../model";
import type { Diagnostic } from "../../source";
import { attempt, Fault } from "../fault";

/** Warnings and errors are located in the Python text. */
export type Conversion =
  { readonly text: string; readonly warnings?: readonly Diagnostic[] } | { readonly error: Diagnostic };

const MAX_RECORD_BYTES = 2 ** 48;

interface Sized {
  readonly bytes: number;
  readonly align: number;
  /** Outermost first. For text and bytes, the last is the size in bytes. */
  readonly dimensions: readonly number[];
}

export interface Scalar extends Sized {
  /** As `.loupe` spells it, with `{}` where `le` or `be` would pin it. */
  readonly spelling: string;
  readonly endian?: Endian;
  /** What follows the name and its brackets. */
  readonly clause?: string;
  readonly note?: string;
}

export interface Compound extends Sized {
  /** In the order of their offsets. */
  readonly columns: readonly Column[];
  /** The size of one element, padding included. */
  readonly recordBytes: number;
  /** A name for the struct, where it should not take that of its field. */
  readonly title?: string;
}

export type Element = Scalar | Compound;

export interface Column {
  readonly name: string;
  readonly offset: number;
  readonly element: Element;
  readonly doc?: string;
}

export const roundUp = (offset: number, align: number): number => Math.ceil(offset / align) * align;

export function checkedSize(bytes: number, span: Span): number {
  if (bytes <= MAX_RECORD_BYTES) return bytes;
  throw new Fault(span, `This is larger than the limit of 2^${Math.log2(MAX_RECORD_BYTES)} bytes`);
}

export function numeric(letter: "i" | "u" | "f", bytes: number, endian: Endian): Scalar {
  const spelling = `${letter}${bytes * 8}`;
  const sized = { bytes, align: bytes, dimensions: [] };
  return bytes === 1 ? { ...sized, spelling } : { ...sized, spelling: `${spelling}{}`, endian };
}

export const BOOL: Scalar = { spelling: "bool", bytes: 1, align: 1, dimensions: [] };

export const byteString = (spelling: string, bytes: number): Scalar => ({
  spelling,
  bytes,
  align: 1,
  dimensions: [bytes],
});

export function complex(part: Scalar): Compound {
  const columns = ["real", "imag"].map((name, index) => ({ name, offset: index * part.bytes, element: part }));
  const bytes = part.bytes * 2;
  return { columns, bytes, recordBytes: bytes, align: part.align, dimensions: [], title: `Complex${bytes * 8}` };
}

export function repeat(element: Element, shape: readonly number[], span: Span): Element {
  const bytes = shape.reduce((product, count) => checkedSize(product * checkedSize(count, span), span), element.bytes);
  return { ...element, bytes, dimensions: [...shape, ...element.dimensions] };
}

/** Runs a reader, and writes the record that it gives. `origin` is said in the opening comment. */
export function convert(read: () => { record: Element; origin: string; span: Span }): Conversion {
  const text = attempt(() => {
    const { record, origin, span } = read();
    if (record.bytes === 0) throw new Fault(span, "This describes no bytes");
    return new Writer(record).text(origin);
  });
  return text instanceof Fault ? { error: text.diagnostic } : { text };
}

function collectOrders(element: Element, orders: Set<Endian>): Set<Endian> {
  if ("columns" in element) for (const column of element.columns) collectOrders(column.element, orders);
  else if (element.endian) orders.add(element.endian);
  return orders;
}

class Writer {
  private readonly orders: Set<Endian>;
  /** The name of each struct, by its body. */
  private readonly structs = new Map<string, string>();
  private readonly structName = uniqueNames();

  constructor(private readonly record: Element) {
    this.orders = collectOrders(record, new Set());
  }

  text(origin: string): string {
    const [endian = "little"] = this.orders;
    const records = this.declaration(this.record, "records[]", "record");
    const structs = [...this.structs].map(([body, name]) => `struct ${name} {\n${body}};`);
    return `${[`// ${comment(origin)}\nendian ${endian};`, ...structs, records].join("\n\n")}\n`;
  }

  /** Only a record that mixes byte orders has them pinned, so that the toggle works on the rest. */
  private declaration(element: Element, name: string, typeHint: string): string {
    const brackets = element.dimensions.map((count) => `[${count}]`).join("");
    if ("columns" in element) return `${this.struct(element, typeHint)} ${name}${brackets};`;
    const pin = this.orders.size > 1 ? (element.endian === "big" ? "be" : "le") : "";
    const type = element.spelling.replace("{}", pin);
    const clause = element.clause ? ` ${element.clause}` : "";
    const note = element.note ? ` /// ${element.note}` : "";
    if (!brackets && !name.endsWith("]")) return `${type} ${name}${clause};${note}`;
    // A size would bound the whole array, so each element gets it through a struct.
    if (!clause.includes("size(")) return `${type} ${name}${brackets}${clause};${note}`;
    return `${this.named(`  ${type} value${clause};\n`, typeHint)} ${name}${brackets};`;
  }

  private struct({ columns, recordBytes, title }: Compound, hint: string): string {
    const fieldName = uniqueNames();
    const lines: string[] = [];
    let end = 0;
    for (const { name, offset, element, doc } of columns) {
      if (offset > end) lines.push(`skip(${offset - end});`);
      const written = fieldName(name);
      if (doc ?? written !== name) lines.push(`/// ${comment(doc ?? name)}`);
      lines.push(this.declaration(element, written, written));
      end = offset + element.bytes;
    }
    if (recordBytes > end) lines.push(`skip(${recordBytes - end});`);
    return this.named(lines.map((line) => `  ${line}\n`).join(""), title ?? hint);
  }

  private named(body: string, hint: string): string {
    const title = hint.replace(/(?:^|_+)([a-z])/g, (_, letter: string) => letter.toUpperCase());
    const name = this.structs.get(body) ?? this.structName(title);
    this.structs.set(body, name);
    return name;
  }
}

const comment = (text: string) => visibleText(text.length > 100 ? `${text.slice(0, 100)}…` : text);
