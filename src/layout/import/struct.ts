/** Format strings of Python's `struct` module. Native sizes are those of 64-bit Linux and macOS. */
import type { Endian } from "../../bytes/order";
import { visibleText } from "../../text/visible";
import type { Span } from "../model";
import { Fault } from "./fault";
import {
  BOOL,
  byteString,
  checkedSize,
  type Column,
  complex,
  type Conversion,
  convert,
  type Element,
  numeric,
  repeat,
  roundUp,
} from "./python/record";
import { findStructCall, type StructCall, type Target } from "./python/struct-call";
import { checkLength } from "./python/tokens";

interface Mode {
  readonly endian: Endian;
  readonly isNative: boolean;
}

/** A run of `count` values. */
interface Item {
  readonly element: Element;
  readonly offset: number;
  readonly count: number;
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

/** Takes a bare format, or Python that uses one, such as `a, b = struct.unpack("<IH", data)`. */
export function structToLoupe(text: string): Conversion {
  return convert(() => {
    checkLength(text);
    const { pieces, targets } = findStructCall(text);
    const { items, bytes } = readFormat(pieces);
    const record = { columns: nameColumns(items, targets), bytes, recordBytes: bytes, align: 1, dimensions: [] };
    const format = pieces.map((piece) => piece.text.trim()).join("");
    return { record, origin: `Python struct format: ${format}`, span: { from: 0, to: text.length } };
  });
}

function readFormat(pieces: StructCall["pieces"]): { items: Item[]; bytes: number } {
  const items: Item[] = [];
  let mode = NATIVE;
  let offset = 0;
  for (const piece of pieces) {
    for (const { 0: all, 1: digits = "", 2: code = "", index } of piece.text.matchAll(/(?=\S)(\d*)(\S?)/gu)) {
      const span = { from: piece.span.from + index, to: piece.span.from + index + all.length };
      const count = checkedSize(Number(digits || 1), span);
      const newMode = digits ? undefined : MODES.get(code);
      if (newMode) mode = newMode;
      else if (code === "x") offset += count;
      else {
        const isString = code === "s" || code === "p";
        const element = isString ? stringOf(code, count) : elementOf(code, mode, span);
        const item = {
          element,
          offset: roundUp(offset, mode.isNative ? element.align : 1),
          count: isString ? 1 : count,
          span,
        };
        if (item.count > 0) items.push(item);
        offset = item.offset + item.count * element.bytes;
      }
      checkedSize(offset, span);
    }
  }
  return { items, bytes: offset };
}

function stringOf(code: "s" | "p", bytes: number): Element {
  if (code === "s" || bytes === 0) return byteString("char", bytes);
  return { spelling: "text(latin1, prefix: u8)", clause: `size(${bytes})`, bytes, align: 1, dimensions: [] };
}

function elementOf(code: string, mode: Mode, span: Span): Element {
  if (code === "" || MODES.has(code))
    throw new Fault(span, "A count needs a format character right after it, as in 4H");
  const make = CODES.get(code);
  const known = `x${[...CODES.keys()].join("")}sp`;
  if (!make) throw new Fault(span, `${visibleText(code)} is not a struct format character (${known})`);
  const element = make(mode);
  if (!element) throw new Fault(span, `${code} has only a native size: use @, or one of i, I, q and Q`);
  return element;
}

/** Names go one to a value, as in Python; or else one to each code, where that is their number. */
function nameColumns(items: readonly Item[], targets: readonly Target[]): Column[] {
  const values = items.reduce((sum, item) => sum + item.count, 0);
  const star = targets.findIndex((target) => target.isStarred);
  const spare = values - targets.length;
  const columns: Column[] = [];
  const add = (name: string | undefined, { element, offset, span }: Item, first: number, count: number) =>
    columns.push({
      name: name ?? `field${columns.length}`,
      offset: offset + first * element.bytes,
      element: count === 1 ? element : repeat(element, [count], span),
    });

  if (star < 0 ? spare !== 0 : spare < -1) {
    const isOnePerCode = targets.length === items.length;
    if (!isOnePerCode && targets[1])
      throw new Fault(targets[1].span, `There are ${targets.length} names, but the format has ${values} values`);
    items.forEach((item, index) => add(isOnePerCode ? targets[index]?.name : undefined, item, 0, item.count));
    return columns;
  }
  const shares = targets.map((target, index) => ({ ...target, left: index === star ? spare + 1 : 1 })).reverse();
  for (const item of items) {
    for (let first = 0, share; first < item.count && (share = shares.at(-1));) {
      const count = Math.min(share.left, item.count - first);
      if (count > 0) add(share.name, item, first, count);
      first += count;
      share.left -= count;
      if (share.left === 0) shares.pop();
    }
  }
  return columns;
}
