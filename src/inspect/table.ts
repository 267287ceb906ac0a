/** Finds a file's arrays, and shows, sorts and sums up their columns. */
import { formatFloat } from "../bytes/float";
import { toHex } from "../bytes/hex";
import type { Integer } from "../bytes/integer";
import { characterCode, isHidden, labelOf, showNode, typedValue, typeNameOf } from "../decode/display";
import type { ArrayNode, FieldNode } from "../decode/node";
import { containing } from "../layout/walk";
import type { Tree } from "../decode/tree/tree";
import { Walk } from "../decode/walk";
import type { Cell, Column } from "./columns";
import { meantBy } from "./reading";
import type { BitRange } from "./spans";

/** Distinct values that are counted at one time in a column. */
const MAX_DISTINCT = 65_536;
const COMMONEST = 3;
/** A mean has at least so many significant digits, and so many of them tell the column's values apart. */
const MEAN_DIGITS = 8;
const SPREAD_DIGITS = 5;
/** Scales a second sum, for values whose plain sum overflows. */
const SMALL = 2 ** -64;

export type Key = Integer | string;

/** A quotient of integers in decimal, with every digit before the point. */
function exactQuotient(sum: bigint, count: number): string {
  const size = sum < 0n ? -sum : sum;
  const divisor = BigInt(count);
  if (size < divisor) return String(Number((Number(sum) / count).toPrecision(MEAN_DIGITS)));
  const places = Math.max(MEAN_DIGITS - String(size / divisor).length, SPREAD_DIGITS - 1);
  const digits = String((2n * size * 10n ** BigInt(places) + divisor) / (2n * divisor));
  const fraction = digits.slice(-places).replace(/0+$/, "");
  return `${sum < 0n ? "-" : ""}${digits.slice(0, -places)}${fraction && "."}${fraction}`;
}

/** The mean of numbers. It is exact while they are all integers. */
class Mean {
  private count = 0;
  private isWhole = true;
  /** What has been moved out of `sum` to keep that exact. */
  private carried = 0n;
  private sum = 0;
  /** What rounding has dropped from the sum. */
  private lost = 0;
  private smallSum = 0;

  add(value: Integer): void {
    this.count++;
    this.smallSum += Number(value) * SMALL;
    if (typeof value === "bigint") {
      this.carried += value;
      return;
    }
    this.isWhole &&= Number.isSafeInteger(value);
    const sum = this.sum + value;
    if (this.isWhole && !Number.isSafeInteger(sum)) {
      this.carried += BigInt(value);
      return;
    }
    this.lost += Math.abs(this.sum) >= Math.abs(value) ? this.sum - sum + value : value - sum + this.sum;
    this.sum = sum;
  }

  /** `spread` is the distance from the least value to the greatest. */
  text(spread: number): string {
    if (this.count === 0) return "";
    if (this.isWhole) return exactQuotient(this.carried + BigInt(this.sum), this.count);
    const plain = (Number(this.carried) + this.sum + this.lost) / this.count;
    const mean = Number.isFinite(plain) ? plain : this.smallSum / this.count / SMALL;
    const sharedDigits = Math.ceil(Math.log10(Math.abs(mean) / spread)) || 0;
    return String(Number(mean.toPrecision(Math.min(Math.max(MEAN_DIGITS, sharedDigits + SPREAD_DIGITS), 17))));
  }
}

/**
 * The figures of one column. NaN counts as a value, but not toward the least, the greatest or the mean.
 *
 * With more distinct values than can be counted, the commonest are found as by Misra and Gries: a value for which
 * there is no room takes one from every count, so the frequent ones outlast the rest. A second pass counts those.
 */
export class Tally {
  count = 0;
  least: Key | undefined;
  greatest: Key | undefined;
  private readonly average = new Mean();
  private counts = new Map<Key, number>();
  /** How often one has been taken from every count, which is the most that a count can be short by. */
  private shortfall = 0;

  add(value: Key): void {
    this.count++;
    const seen = this.counts.get(value);
    if (seen !== undefined || this.counts.size < MAX_DISTINCT) this.counts.set(value, (seen ?? 0) + 1);
    else this.makeRoom();
    if (Number.isNaN(value)) return;
    if (this.least === undefined || value < this.least) this.least = value;
    if (this.greatest === undefined || value > this.greatest) this.greatest = value;
    if (typeof value !== "string") this.average.add(value);
  }

  private makeRoom(): void {
    const kept = new Map<Key, number>();
    for (const [value, count] of this.counts) if (count > 1) kept.set(value, count - 1);
    this.counts = kept;
    this.shortfall++;
  }

  /** Call after the last value. If it returns true, give every value again, to `recount`. */
  startRecount(): boolean {
    if (this.shortfall === 0) return false;
    const candidates = [...this.counts].filter(([, count]) => count > this.shortfall);
    this.counts = new Map(candidates.map(([value]) => [value, 0]));
    return candidates.length > 0;
  }

  recount(value: Key): void {
    const seen = this.counts.get(value);
    if (seen !== undefined) this.counts.set(value, seen + 1);
  }

  /** Empty where there are no numbers. */
  get mean(): string {
    return this.average.text(Number(this.greatest) - Number(this.least));
  }

  /** A value that occurs no more often than this is not among `commonest`. */
  get rareCount(): number {
    return Math.max(1, 2 * this.shortfall);
  }

  /** The values that occur most often, with their counts. */
  get commonest(): [Key, number][] {
    const { rareCount } = this;
    return [...this.counts]
      .filter(([, count]) => count > rareCount)
      .sort((a, b) => b[1] - a[1])
      .slice(0, COMMONEST);
  }
}

function isBefore(a: Key | null | undefined, b: Key | null | undefined, isDescending: boolean): boolean {
  const [isALast, isBLast] = [
    a === null || a === undefined || Number.isNaN(a),
    b === null || b === undefined || Number.isNaN(b),
  ];
  if (isALast || isBLast || a === null || a === undefined || b === null || b === undefined) return !isALast;
  if ((typeof a === "string") !== (typeof b === "string")) return typeof b === "string";
  return isDescending ? a > b : a < b;
}

/**
 * The places of the keys in sorted order, by a stable merge sort; absent values and NaN come last either way. It
 * yields its progress often, so that it can share the worker and be cancelled.
 */
export function* sortedPlaces(keys: readonly (Key | null)[], isDescending: boolean): Generator<number, Uint32Array> {
  const { length } = keys;
  const passes = Math.ceil(Math.log2(length));
  let [from, to] = [new Uint32Array(length).map((_, place) => place), new Uint32Array(length)];
  for (let run = 1, pass = 0; run < length; run *= 2, pass++) {
    for (let at = 0, left = 0, right = 0, middle = 0, end = 0; at < length; at++) {
      if (at === end)
        [left, right, middle, end] = [at, at + run, Math.min(at + run, length), Math.min(at + 2 * run, length)];
      const takesRight =
        left >= middle || (right < end && isBefore(keys[from[right] ?? 0], keys[from[left] ?? 0], isDescending));
      to[at] = from[takesRight ? right++ : left++] ?? 0;
      if (at % 65_536 === 65_535) yield (pass + at / length) / passes;
    }
    [from, to] = [to, from];
  }
  return from;
}

const MAX_ARRAYS = 100;
const MAX_FIELDS_SEARCHED = 5000;
/** Text and bytes are sorted and counted by so many of their first characters or bytes. */
const KEY_LENGTH = 64;
const EDITED_BYTES = 4096;

const holdsArray = containing(({ kind }) => kind === "array");

/** Adds the first array of each kind, looking into so many elements of those that hold others. */
export function arraySearch(tree: Tree, found: Map<string, ArrayNode>, elements: readonly number[]): () => void {
  let visits = 0;
  const walk = new Walk(tree.root, {
    enter(node) {
      visits++;
      if (node.kind !== "array") return node.kind === "struct" && holdsArray(node.type) ? 0 : undefined;
      const kind = node.path.replaceAll(/\[\d+\]/g, "[]");
      if (!isHidden(node) && !found.has(kind)) found.set(kind, node);
      return holdsArray(node.type.element) ? elements : undefined;
    },
  });
  return () => {
    while (found.size < MAX_ARRAYS && visits < MAX_FIELDS_SEARCHED && walk.step());
  };
}

export function keyOf(cell: Cell | undefined): Key | null {
  if (typeof cell === "string") return cell.length > KEY_LENGTH ? `${cell.slice(0, KEY_LENGTH)}…` : cell;
  if (cell instanceof Uint8Array) return toHex(cell.subarray(0, KEY_LENGTH)) + (cell.length > KEY_LENGTH ? "…" : "");
  return typeof cell === "boolean" ? Number(cell) : (cell ?? null);
}

export interface TableCell {
  readonly path: string;
  readonly shown: string;
  /** The value as it is typed; absent where it cannot be edited in a cell. */
  readonly typed?: string;
  /** Absent for a computed value, a struct and an array. */
  readonly bits?: BitRange;
}

export function tableCell(node: FieldNode | undefined): TableCell | null {
  if (!node) return null;
  const typed = typedValue(node, undefined, EDITED_BYTES);
  const code = characterCode(node);
  return {
    path: node.path,
    bits: node.kind === "scalar" ? { space: node.stream.space.id, start: node.start, end: node.end() } : undefined,
    shown: meantBy(node) ?? (code ? `${showNode(node)} ${code}` : showNode(node) || typeNameOf(node)),
    typed: typed && /[\r\n]/.test(typed) ? undefined : typed,
  };
}

function shownKey(key: Key | undefined, { type }: Column): string {
  if (key === undefined || typeof key === "string")
    return key === undefined ? "" : type?.kind === "bytes" ? key : JSON.stringify(key);
  if (type?.kind === "float") return formatFloat(Number(key), type.format);
  if (type?.kind === "bool") return String(key === 1);
  return (type && "enum" in type && type.enum ? labelOf(type.enum, key) : undefined) ?? String(key);
}

export function figuresOf({ column, tally }: { column: Column; tally: Tally }) {
  const isConstantFloat = column.type?.kind === "float" && tally.least === tally.greatest;
  return {
    path: column.path,
    count: tally.count,
    least: shownKey(tally.least, column),
    greatest: shownKey(tally.greatest, column),
    mean: isConstantFloat ? shownKey(tally.least, column) : tally.mean,
    commonest: tally.commonest.map(([key, count]) => ({ value: shownKey(key, column), count })),
    rareCount: tally.rareCount,
  };
}
