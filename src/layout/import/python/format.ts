/** Format strings of Python's `struct` module. Native sizes are those of 64-bit Linux and macOS. */
import type { Endian } from "../../../bytes/order";
import { visibleText } from "../../../text/visible";
import type { Span } from "../../model";
import { Failure } from "../../failure";
import {
  BOOL,
  byteString,
  checkedSize,
  type Column,
  complex,
  type Element,
  numeric,
  paddedText,
  repeat,
  roundUp,
  spanWithin,
} from "./record";

interface Mode {
  readonly endian: Endian;
  readonly isNative: boolean;
}

/** A run of `count` values. */
interface Item {
  readonly element: Element;
  readonly offset: number;
  readonly count: number;
  /** How many values come before it. */
  readonly first: number;
  readonly span: Span;
}

const NATIVE: Mode = { endian: "little", isNative: true };
const MODES = new Map<string, Mode>([
  ["@", NATIVE],
  ["=", { endian: "little", isNative: false }],
  ["<", { endian: "little", isNative: false }],
  [">", { endian: "big", isNative: false }],
  ["!", { endian: "big", isNative: false }],
]);

type Code = (mode: Mode) => Element | undefined;

/** The signed code and its unsigned capital. Without a standard size, they are for native mode alone. */
const integers = (code: string, standard: number | undefined, native = standard): [string, Code][] =>
  (["i", "u"] as const).map((letter) => [
    letter === "i" ? code : code.toUpperCase(),
    ({ endian, isNative }) => {
      const bytes = isNative ? native : standard;
      return bytes === undefined ? undefined : numeric(letter, bytes, endian);
    },
  ]);

const CODES = new Map<string, Code>([
  ...integers("b", 1),
  ...integers("h", 2),
  ...integers("i", 4),
  ...integers("l", 4, 8),
  ...integers("q", 8),
  ...integers("n", undefined, 8),
  ["P", ({ endian, isNative }) => (isNative ? { ...numeric("u", 8, endian), clause: "[[hex]]" } : undefined)],
  ["?", () => BOOL],
  ["c", () => byteString("char", 1)],
  ["e", ({ endian }) => numeric("f", 2, endian)],
  ["f", ({ endian }) => numeric("f", 4, endian)],
  ["d", ({ endian }) => numeric("f", 8, endian)],
  ["F", ({ endian }) => complex(numeric("f", 4, endian))],
  ["D", ({ endian }) => complex(numeric("f", 8, endian))],
]);

export class Format {
  private readonly items: Item[] = [];
  /** The runs of values that are fields of their own, by their first value. */
  private readonly runs = new Map<number, { count: number; name?: string; isOfAll: boolean }>();
  readonly bytes: number = 0;
  readonly valueCount: number = 0;

  constructor(
    readonly text: string,
    whole: Span,
  ) {
    let mode = NATIVE;
    for (const { 0: all, 1: digits = "", 2: code = "", index } of text.matchAll(/(?=\S)(\d*)(\S?)/gu)) {
      const span = spanWithin(text, whole, index, all.length);
      const count = checkedSize(Number(digits || 1), span);
      const newMode = digits ? undefined : MODES.get(code);
      if (newMode) mode = newMode;
      else if (code === "x") this.bytes += count;
      else {
        const isString = code === "s" || code === "p";
        const element = isString ? stringOf(code, count) : elementOf(code, mode, span);
        const offset = roundUp(this.bytes, mode.isNative ? element.align : 1);
        const item = { element, offset, count: isString ? 1 : count, first: this.valueCount, span };
        if (item.count > 0) this.items.push(item);
        this.bytes = offset + item.count * element.bytes;
        this.valueCount += item.count;
      }
      checkedSize(this.bytes, span);
    }
  }

  /** The first value and the number of values of each code. */
  get codes(): readonly { first: number; count: number }[] {
    return this.items;
  }

  get hasNames(): boolean {
    return [...this.runs.values()].some(({ name }) => name !== undefined);
  }

  elementAt(index: number): Element | undefined {
    let [low, high] = [0, this.items.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((this.items[middle]?.first ?? 0) <= index) low = middle;
      else high = middle;
    }
    return this.items[low]?.element;
  }

  /** Makes a field of some values. The first name that they are given stays, unless it is only that of all the values. */
  name(first: number, count: number, name?: string, isOfAll = false): void {
    const old = this.runs.get(first);
    if (count > 0 && (old?.name === undefined || (old.isOfAll && !isOfAll && name)))
      this.runs.set(first, { count, name, isOfAll });
  }

  /** A field for each named run and for each code, cut where another run starts. */
  columns(): (Column & { first: number; count: number })[] {
    const cuts = [...this.runs].flatMap(([first, { count }]) => [first, first + count]).sort((a, b) => b - a);
    const columns: (Column & { first: number; count: number })[] = [];
    let run: { name?: string; end: number } = { end: 0 };
    for (const item of this.items) {
      const end = item.first + item.count;
      for (let first = item.first; first < end;) {
        while ((cuts.at(-1) ?? Infinity) <= first) cuts.pop();
        const count = Math.min(end, cuts.at(-1) ?? end) - first;
        const own = this.runs.get(first);
        if (own) run = { name: own.name, end: first + own.count };
        columns.push({
          name: (first < run.end ? run.name : undefined) ?? `field${columns.length}`,
          offset: item.offset + (first - item.first) * item.element.bytes,
          element: count === 1 ? item.element : repeat(item.element, [count], item.span),
          first,
          count,
        });
        first += count;
      }
    }
    return columns;
  }

  get record(): Element {
    return { columns: this.columns(), bytes: this.bytes, recordBytes: this.bytes, align: 1, dimensions: [] };
  }
}

function stringOf(code: "s" | "p", bytes: number): Element {
  if (code === "s" || bytes === 0) return paddedText(bytes);
  return { spelling: "text(latin1, prefix: u8)", clause: `size(${bytes})`, bytes, align: 1, dimensions: [] };
}

function elementOf(code: string, mode: Mode, span: Span): Element {
  if (code === "" || MODES.has(code))
    throw new Failure(span, "A count needs a format character right after it, as in 4H");
  const make = CODES.get(code);
  const known = `x${[...CODES.keys()].join("")}sp`;
  if (!make) throw new Failure(span, `${visibleText(code)} is not a struct format character (${known})`);
  const element = make(mode);
  if (!element) throw new Failure(span, `${code} has only a native size: use @, or one of i, I, q and Q`);
  return element;
}
