/** Writes what a script reads as `.loupe` text. */
import type { Endian } from "../../../bytes/order";
import { visibleText } from "../../../text/visible";
import { uniqueNames } from "../../names";
import type { Span } from "../../model";
import { Failure } from "../../failure";
import { Amount, FILE_SIZE, ONE, ZERO } from "./amount";
import { checkedSize, type Column, type Compound, type Element, partsOf, reordered } from "./record";
import type { Script } from "./script";
import { endOf, isShown, isTyped, type Loop, type Read, type Step } from "./value";

const REFERENCE = /#(\d+)(?::(\d+)|(\[0\]))?/g;

const comment = (text: string, longest = 100) =>
  visibleText(text.length > longest ? `${text.slice(0, longest)}…` : text);
const skip = (bytes: number) => (Number.isInteger(bytes) ? `skip(${bytes});` : `skip(bits: ${bytes * 8});`);
const indented = (lines: readonly string[]) => lines.map((line) => `  ${line}`);

function elementOf(read: Read): Element {
  const element = read.format?.record ?? read.element;
  return read.isSwapped ? reordered(element, "swap") : element;
}

const readsIn = (steps: readonly Step[]): Read[] =>
  steps.flatMap((step) => (step.kind === "loop" ? readsIn(step.body) : [step]));

/** The layout of steps that all read one source. `origin` is said in the opening comment, and so is each warning. */
export function writeLayout(script: Script, steps: readonly Step[], origin: string): string {
  return new Writer(script, steps).text(origin);
}

class Writer {
  private readonly orders = new Set<Endian>();
  /** The name of each struct, by its body. */
  private readonly structs = new Map<string, string>();
  private readonly structName = uniqueNames();
  /** Fields have names that are unique in the whole layout, so that none hides another from an expression. */
  private readonly fieldName = uniqueNames();
  /** How an expression names each step that is written so far, and each value of a format. */
  private readonly paths = new Map<string, string>();
  /** The steps whose values or sizes others depend on. */
  private readonly needed = new Set<number>();

  constructor(
    private readonly script: Script,
    private readonly steps: readonly Step[],
  ) {
    this.gather(steps);
    const parts: Element[] = [];
    for (const read of readsIn(steps).filter(isShown)) partsOf(elementOf(read), read.span, parts);
    for (const part of parts) if ("spelling" in part && part.endian) this.orders.add(part.endian);
  }

  /** A value that something depends on has to be a field of its own. */
  private gather(steps: readonly Step[]): void {
    const amountsOf = (step: Step): (Amount | undefined)[] =>
      step.kind === "loop"
        ? [step.start, step.next, step.count, ...step.body.flatMap(amountsOf)]
        : isShown(step)
          ? [step.start, ...step.shape]
          : [];
    const reads = new Map(readsIn(steps).map((read) => [read.id, read]));
    for (const amount of steps.flatMap(amountsOf)) {
      for (const [, id, index] of amount?.text.matchAll(REFERENCE) ?? []) {
        this.needed.add(Number(id));
        if (index) reads.get(Number(id))?.format?.name(Number(index), 1);
      }
    }
  }

  text(origin: string): string {
    const [endian = "little"] = this.orders;
    const typed = this.steps.filter((step) => (isTyped(step) ? isShown(step) : this.needed.has(step.id)));
    const [only] = typed;
    const fields = only && typed.length === 1 ? this.alone(only) : this.sequence(this.steps, ZERO);
    const structs = [...this.structs].map(([body, name]) => `struct ${name} {\n${body}\n};`);
    const warnings = [...this.script.warnings.values()].map(({ message }) => `// Warning: ${comment(message, 300)}.\n`);
    return `${[`// ${comment(origin)}\n${warnings.join("")}endian ${endian};`, ...structs, fields.join("\n")].join("\n\n")}\n`;
  }

  /** The only read is `records`. One that the script does not place is repeated to the end of the file. */
  private alone(step: Step): string[] {
    const start = this.offset(step.start);
    const lines = start.constant === 0 ? [] : [`skip(${this.expression(start, step.span)});`];
    if (step.kind === "loop") return [...lines, this.loop(step, "records")];
    const element = elementOf(step);
    if (element.bytes === 0) throw new Failure(step.span, "This describes no bytes");
    const isOne = (step.isPlaced && !step.start.unknownSpan) || start.constant !== 0;
    const shape = step.shape.length > 0 ? step.shape : [isOne ? ONE : undefined];
    return [...lines, this.declaration(element, `records${this.brackets(shape, step.span)}`, "record")];
  }

  private isKnown(term: string): boolean {
    return (
      !term.includes("?") &&
      [...term.matchAll(REFERENCE)].every(([, id = "", index]) => this.paths.has(index ? `${id}:${index}` : id))
    );
  }

  private warnUnknown(amount: Amount, span: Span, result: string): void {
    const place = amount.unknownSpan;
    const subject = place ? this.script.quote(place) : `A value that ${this.script.quote(span)} depends on`;
    this.script.warn(place ?? span, `${subject} is not known here, so ${result}`);
  }

  /** With 0 for what is not known. */
  private offset(amount: Amount, span: Span = { from: 0, to: 0 }): Amount {
    if (this.isKnown(amount.text)) return amount;
    this.warnUnknown(amount, span, "the offset that depends on it counts it as 0");
    const rest = amount.keeping((term) => this.isKnown(term));
    return rest.isNegative ? ZERO : rest;
  }

  private expression(amount: Amount, span: Span): string {
    if (amount.constant !== undefined) checkedSize(amount.constant, span);
    if (!amount.isUsable) throw new Failure(span, "A size or an offset here is too large or too long to write out");
    const text = amount.text.replace(REFERENCE, (_, id: string, index?: string, first = "") =>
      index
        ? (this.paths.get(`${id}:${index}`) ?? "")
        : (this.paths.get(id + first) ?? `${this.paths.get(id)}${first}`),
    );
    return /^\([^()]*(?:\([^()]*\)[^()]*)?\)$/.test(text) ? text.slice(1, -1) : text;
  }

  private brackets(shape: Read["shape"], span: Span): string {
    const unknown = shape.find((count) => count && !this.isKnown(count.text));
    if (!unknown) return shape.map((count) => `[${count ? this.expression(count, span) : ""}]`).join("");
    this.warnUnknown(unknown, span, "the array goes on to the end of the file");
    const inner = shape.slice(shape.findLastIndex((count) => count && !this.isKnown(count.text)) + 1);
    return this.brackets([undefined, ...inner], span);
  }

  /** The fields of steps, from `start` and on to `end`. One that goes back is placed by its offset. */
  private sequence(steps: readonly Step[], start: Amount, end?: Amount): string[] {
    const lines: string[] = [];
    let cursor = start;
    const shown = steps.filter((step) => isShown(step) || this.needed.has(step.id));
    const distance = ({ start: at }: Step) => at.minus(start).constant ?? Number.MAX_VALUE;
    if (!shown.some(({ id }) => this.needed.has(id))) shown.sort((a, b) => distance(a) - distance(b));
    for (const step of shown) {
      const gap = step.start.minus(cursor);
      const isAhead = !gap.text.includes("-") && !cursor.equals(FILE_SIZE);
      if (!isAhead && end && gap.constant !== undefined) {
        this.script.warn(
          step.span,
          `${this.script.quote(step.span)} is left out, since it reads bytes of its record again`,
        );
      } else if (isAhead || end) {
        const known = this.offset(gap, step.span);
        if (known.constant !== 0) lines.push(`skip(${this.expression(known, step.span)});`);
        for (const line of this.fields(step, "", end !== undefined && shown.length === 1)) lines.push(line);
        cursor = endOf(step);
      } else
        lines.push(...this.fields(step, ` @ ${this.expression(this.offset(step.start, step.span), step.span)}`, false));
    }
    const span = shown.at(-1)?.span ?? { from: 0, to: 0 };
    const rest = end && this.offset(end.minus(cursor), span);
    if (rest && rest.constant !== 0) lines.push(`skip(${this.expression(rest, span)});`);
    return lines;
  }

  private loop(loop: Loop, name: string, at = ""): string {
    const brackets = this.brackets([loop.count], loop.span);
    const [only, other] = loop.body.filter(isShown);
    const isWhole = only?.kind === "read" && !other && only.start.equals(loop.start) && endOf(only).equals(loop.next);
    const isBare =
      isWhole && (!only.format || (name !== "records" && !only.format.hasNames && only.format.valueCount === 1));
    if (
      isBare &&
      only.shape.every((count) => count?.constant !== undefined) &&
      (!only.format || only.format.elementAt(0)?.bytes === only.format.bytes)
    ) {
      this.paths.set(String(loop.id), name);
      const element = only.format?.elementAt(0) ?? elementOf(only);
      return this.declaration(
        element,
        name + brackets + this.brackets(only.shape, only.span),
        name === "records" ? "record" : name,
        at,
      );
    }
    const known = new Set(this.paths.keys());
    const body = this.sequence(loop.body, loop.start, loop.next);
    for (const key of [...this.paths.keys()]) if (!known.has(key)) this.paths.delete(key);
    this.paths.set(String(loop.id), name);
    return `${this.named(body, name === "records" ? "record" : name)} ${name}${brackets}${at};`;
  }

  /** Named values become fields of the struct at hand, and so do those of a record that is all of that struct. */
  private fields(step: Step, at: string, isAll: boolean): string[] {
    if (step.kind === "loop") return [this.loop(step, this.fieldName(step.name ?? "records"), at)];
    const { id, format, span } = step;
    const element = elementOf(step);
    const hasOwnNames = format && (format.hasNames || isAll || format.codes.length === 1);
    if (
      hasOwnNames &&
      step.shape.length === 0 &&
      "columns" in element &&
      (!at || element.columns.length === 1) &&
      (!at || element.columns[0]?.offset === 0)
    ) {
      const columns = format.columns().map((column) => ({ ...column, written: this.fieldName(column.name) }));
      for (const { first, count, written } of columns) if (count === 1) this.paths.set(`${id}:${first}`, written);
      const [only] = columns;
      if (at && only) return [this.declaration(only.element, only.written, only.written, at)];
      return this.members(
        { ...element, columns },
        columns.map(({ written }) => written),
      );
    }
    const name = this.fieldName(step.name ?? (step.family === "raw" ? "data" : "values"));
    const isOne = step.family === "dtype" && step.shape.length === 1 && step.shape[0]?.constant === 1;
    const brackets = isOne ? "" : this.brackets(step.shape, span);
    this.paths.set(String(id), name);
    if (isOne) this.paths.set(`${id}[0]`, name);
    const inner = uniqueNames();
    for (const column of format && step.shape.length === 0 ? format.columns() : []) {
      const written = inner(column.name);
      if (column.count === 1) this.paths.set(`${id}:${column.first}`, `${name}.${written}`);
    }
    return [this.declaration(element, name + brackets, name, at)];
  }

  /** Only a layout that mixes byte orders has them pinned, so that the toggle works on the rest. */
  private declaration(element: Element, name: string, typeHint: string, at = ""): string {
    const brackets = element.dimensions.map((count) => `[${count}]`).join("");
    if ("columns" in element) {
      const fieldName = uniqueNames();
      const members = this.members(
        element,
        element.columns.map((column) => fieldName(column.name)),
      );
      return `${this.named(members, element.title ?? typeHint)} ${name}${brackets}${at};`;
    }
    const pin = this.orders.size > 1 ? (element.endian === "big" ? "be" : "le") : "";
    const type = element.spelling.replace("{}", pin);
    const clause = element.clause ? ` ${element.clause}` : "";
    const note = element.note ? ` /// ${element.note}` : "";
    const isArray = brackets !== "" || name.endsWith("]");
    if (!isArray || !clause.includes("size(")) return `${type} ${name}${brackets}${at}${clause};${note}`;
    // A size would bound the whole array, so each element gets it through a struct.
    return `${this.named([`${type} value${clause};`], typeHint)} ${name}${brackets}${at};`;
  }

  private members({ columns, recordBytes, isUnion, bitOrder }: Compound, names: readonly string[]): string[] {
    const declared = ({ name, element, doc }: Column, written: string) => [
      ...((doc ?? written !== name) ? [`/// ${comment(doc ?? name)}`] : []),
      this.declaration(element, written, written),
    ];
    const lines: string[] = [];
    let end = 0;
    for (const [index, column] of columns.entries()) {
      if (column.offset > end) lines.push(skip(column.offset - end));
      lines.push(...declared(column, names[index] ?? ""));
      end = Math.max(end, column.offset + column.element.bytes);
    }
    return [
      ...(bitOrder ? [`bitorder ${bitOrder};`] : []),
      ...(isUnion ? ["union {", ...indented(lines), "};"] : lines),
      ...(recordBytes > end ? [skip(recordBytes - end)] : []),
    ];
  }

  private named(lines: readonly string[], hint: string): string {
    const body = indented(lines).join("\n");
    const title = hint.replace(/(?:^|_+)([a-z])/g, (_, letter: string) => letter.toUpperCase());
    const name = this.structs.get(body) ?? this.structName(title);
    this.structs.set(body, name);
    return name;
  }
}
