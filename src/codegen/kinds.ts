/** What an expression's value can be. The layout language finds that out as it runs; generated code must know. */
import { integerRange } from "../bytes/integer";
import { fixedCount } from "../layout/constant";
import type { BinaryOperator } from "../layout/expression";
import type { EnumDef, StructDef, Type } from "../layout/model";
import { innerTypes } from "../layout/walk";

export interface IntKind {
  readonly is: "int";
  readonly min: bigint;
  readonly max: bigint;
  readonly labels?: EnumDef;
}

export type Kind =
  | IntKind
  | { readonly is: "float" | "bool" | "bytes" }
  /** `isCut` where the stored text may go on after a terminator. */
  | { readonly is: "text"; readonly isCut?: boolean }
  | { readonly is: "struct"; readonly def: StructDef }
  | { readonly is: "array"; readonly element: Kind }
  /** Without variants, nothing is known yet. */
  | { readonly is: "mixed"; readonly variants: readonly Kind[] };

/** A bound that stands for no bound. */
const HUGE = 1n << 1100n;
const SAFE = BigInt(Number.MAX_SAFE_INTEGER);

const clamp = (value: bigint) => (value > HUGE ? HUGE : value < -HUGE ? -HUGE : value);
const least = (values: readonly bigint[]) => values.reduce((a, b) => (a < b ? a : b));
const most = (values: readonly bigint[]) => values.reduce((a, b) => (a > b ? a : b));

/** The integers from the least of the values to the greatest. */
export const spanning = (...values: bigint[]): IntKind => ({
  is: "int",
  min: clamp(least(values)),
  max: clamp(most(values)),
});

export const unsigned = (bits: number): IntKind => spanning(0n, (1n << BigInt(bits)) - 1n);

export const UNKNOWN: Kind = { is: "mixed", variants: [] };
export const BOOL: Kind = { is: "bool" };
export const FLOAT: Kind = { is: "float" };
export const TEXT: Kind = { is: "text" };
export const BYTES: Kind = { is: "bytes" };
/** Generated code holds a whole file in one array. */
export const SIZE = unsigned(32);
export const ANY_INTEGER = spanning(-HUGE, HUGE);

export const fits = (kind: IntKind, min: bigint, max: bigint): boolean => kind.min >= min && kind.max <= max;
/** Too wide for a double to hold exactly. */
export const isWide = (kind: Kind): boolean => kind.is === "int" && !fits(kind, -SAFE, SAFE);
export const variantsOf = (kind: Kind): readonly Kind[] => (kind.is === "mixed" ? kind.variants : [kind]);
export const isUnknown = (kind: Kind): boolean => variantsOf(kind).length === 0;

export function kindOf(type: Type): Kind {
  switch (type.kind) {
    case "int":
      return { is: "int", ...integerRange(type.bits, type.signed), labels: type.enum };
    case "varint":
      // Both `sleb128` and `sqlite_varint` are signed.
      return { ...(type.format.startsWith("s") ? ANY_INTEGER : spanning(0n, HUGE)), labels: type.enum };
    case "digits": {
      const limit = BigInt(type.base) ** BigInt(Math.min(fixedCount(type.size) ?? 1100, 1100));
      return spanning(-limit, limit);
    }
    case "float":
    case "bool":
    case "bytes":
      return { is: type.kind };
    case "text":
      return { is: "text", isCut: type.framing.terminator !== undefined && type.framing.length.kind !== "terminated" };
    case "struct":
      return { is: "struct", def: type.def };
    case "array":
      return { is: "array", element: kindOf(type.element) };
    case "region":
    case "choice":
      return join(...innerTypes(type).map(kindOf));
  }
}

/** Whether values of the two kinds can share a variable, once an integer is made wide enough. */
export function isAlike(a: Kind, b: Kind): boolean {
  if (a.is === "struct" && b.is === "struct") return a.def === b.def;
  if (a.is === "array" && b.is === "array")
    return isAlike(a.element, b.element) && isWide(a.element) === isWide(b.element);
  if (a.is === "mixed" && b.is === "mixed") return covers(a, b) && covers(b, a);
  return a.is === b.is;
}

/** Whether every value of `inner` is one of `outer`. */
export function covers(outer: Kind, inner: Kind): boolean {
  return variantsOf(inner).every((b) =>
    variantsOf(outer).some((a) => {
      if (a.is === "int" && b.is === "int") return fits(b, a.min, a.max);
      return isAlike(a, b) && (a.is !== "array" || b.is !== "array" || covers(a.element, b.element));
    }),
  );
}

function merge(a: Kind, b: Kind): Kind {
  if (a.is === "int" && b.is === "int")
    return { ...spanning(a.min, a.max, b.min, b.max), labels: a.labels ?? b.labels };
  return a.is === "array" && b.is === "array" ? { is: "array", element: join(a.element, b.element) } : a;
}

export function join(...kinds: Kind[]): Kind {
  const variants: Kind[] = [];
  for (const kind of kinds.flatMap(variantsOf)) {
    const at = variants.findIndex((other) => isAlike(other, kind));
    const other = variants[at];
    if (other) variants[at] = merge(other, kind);
    else variants.push(kind);
  }
  return variants.length === 1 && variants[0] ? variants[0] : { is: "mixed", variants };
}

const STEPS = [16n, 31n, 32n, 40n, 53n].map((bits) => (1n << bits) - 1n);

/** Rounds an integer's bounds outwards to a few steps, so that a recursive definition comes to rest. */
export function widened(kind: Kind): Kind {
  if (kind.is === "mixed") return { is: "mixed", variants: kind.variants.map(widened) };
  if (kind.is !== "int") return kind;
  const step = (bound: bigint) => (bound <= 0n ? 0n : (STEPS.find((each) => each >= bound) ?? HUGE));
  return { ...kind, min: -step(-kind.min), max: step(kind.max) };
}

/** Bounds on the result of an arithmetic operator. */
export function resultOf(operator: BinaryOperator, a: IntKind, b: IntKind): IntKind {
  const corners = (apply: (x: bigint, y: bigint) => bigint) =>
    spanning(...[a.min, a.max].flatMap((x) => [b.min, b.max].map((y) => apply(x, y))));
  const magnitude = ({ min, max }: IntKind) => most([-min, max]);
  const isPositive = a.min >= 0n && b.min >= 0n;
  const upTo = (bound: bigint) => spanning(isPositive ? 0n : -bound, bound);
  const shift = (count: bigint) => least([most([count, 0n]), 1100n]);
  switch (operator) {
    case "+":
      return corners((x, y) => x + y);
    case "-":
      return corners((x, y) => x - y);
    case "*":
      return corners((x, y) => x * y);
    case "<<":
      return corners((x, y) => x << shift(y));
    case ">>":
      return magnitude(a) > HUGE / 2n ? upTo(HUGE) : corners((x, y) => x >> shift(y));
    case "/":
    case "floor/":
      return upTo(b.min > 0n && magnitude(a) < HUGE ? (magnitude(a) + b.min - 1n) / b.min : magnitude(a));
    case "%":
    case "floor%":
      return upTo(magnitude(b));
    default: {
      const masks = operator === "&" ? [a, b].filter(({ min }) => min >= 0n) : [];
      if (masks.length > 0) return spanning(0n, least(masks.map(({ max }) => max)));
      const span = 1n << BigInt(most([magnitude(a), magnitude(b)]).toString(2).length);
      return spanning(isPositive ? 0n : -span, span - 1n);
    }
  }
}
