/** Runs an expression backwards: which stored fields must hold what, for it to have a wanted value. */
import { exact } from "../../bytes/integer";
import { Fault } from "../../decode/fault";
import type { ScalarNode } from "../../decode/node";
import { is, isTrue } from "../../decode/program/values";
import type { BinaryOperator } from "../../layout/expression";
import { AS_IT_IS, fieldsIn, integerIn, type Supposition, type Term, valueIn } from "./term";

interface Solution {
  readonly node: ScalarNode;
  readonly value: bigint;
}

interface Unknown {
  readonly node: ScalarNode;
  /** Whether the whole grows with it. */
  readonly isRising: boolean;
  /** Its value for a value of the whole. The result is a proposal, and is tried before it is used. */
  readonly from: (wanted: bigint) => bigint;
}

type Inverse = (wanted: bigint, other: bigint, own: bigint) => bigint;

const divided: Inverse = (wanted, other) => (other === 0n ? 0n : wanted / other);
const multiplied: Inverse = (wanted, other, own) => wanted * other + (other === 0n ? 0n : own % other);
const masked: Inverse = (wanted, other, own) => (own & ~other) | wanted;
const small = (count: bigint) => (count < 0n || count > 256n ? 0n : count);

/** For the left operand, and for the right. Bits that the expression drops keep what they had. */
const INVERSES: Partial<Record<BinaryOperator, readonly [Inverse, Inverse?]>> = {
  "+": [(wanted, other) => wanted - other, (wanted, other) => wanted - other],
  "-": [(wanted, other) => wanted + other, (wanted, other) => other - wanted],
  "*": [divided, divided],
  "/": [multiplied],
  "floor/": [multiplied],
  "<<": [(wanted, other) => wanted >> small(other)],
  ">>": [(wanted, other, own) => multiplied(wanted, 1n << small(other), own)],
  "^": [(wanted, other) => wanted ^ other, (wanted, other) => wanted ^ other],
  "&": [masked, masked],
};

function unknownsIn(term: Term, world: Supposition): Unknown[] {
  const through = (operand: Term, isRising: boolean, invert: (wanted: bigint) => bigint) =>
    unknownsIn(operand, world).map((inner) => ({
      node: inner.node,
      isRising: inner.isRising === isRising,
      from: (wanted: bigint) => inner.from(invert(wanted)),
    }));
  switch (term.kind) {
    case "field": {
      const { kind } = term.node.type;
      return kind === "int" || kind === "varint" || kind === "digits"
        ? [{ node: term.node, isRising: true, from: (wanted) => wanted }]
        : [];
    }
    case "conditional":
      return unknownsIn(term.operands[isTrue(valueIn(AS_IT_IS, term.operands[0])) ? 1 : 2], world);
    case "unary":
      if (term.operator === "!") return [];
      return through(term.operands[0], term.operator === "+", (wanted) =>
        term.operator === "+" ? wanted : term.operator === "-" ? -wanted : ~wanted,
      );
    case "function": {
      const [only] = term.operands;
      if (term.name !== "abs" || !only || is(valueIn(world, only), "float")) return [];
      return through(only, true, (wanted) => (integerIn(world, only) < 0n ? -wanted : wanted));
    }
    case "binary":
      return term.operands.flatMap((operand, side) => {
        const invert = INVERSES[term.operator]?.[side];
        const other = term.operands[side === 0 ? 1 : 0];
        const isSum = term.operator === "+" || term.operator === "-";
        if (!invert || (!isSum && fieldsIn(other).length > 0)) return [];
        return through(operand, term.operator !== "-" || side === 0, (wanted) =>
          invert(wanted, integerIn(world, other), integerIn(world, operand)),
        );
      });
    case "fixed":
    case "size":
    case "offset":
    case "count":
    case "cursor":
    case "digest":
      return [];
  }
}

/**
 * The field that a size or an offset follows. Where several are stored, a size follows the one that the others are
 * taken from (`total - header_size`), and an offset the one written last (`base + offset`).
 */
function unknownOf(term: Term, world: Supposition, isOffset: boolean): Unknown | undefined {
  const unknowns = unknownsIn(term, world);
  const rising = unknowns.filter(({ isRising }) => isRising);
  const candidates = rising.length > 0 ? rising : unknowns;
  return isOffset || candidates.length === 1 ? candidates.at(-1) : undefined;
}

/** Undefined where the expression has no inverse, or no value of the field gives the wanted one. */
export function solve(term: Term, wanted: bigint, world: Supposition, isOffset: boolean): Solution | undefined {
  const unknown = unknownOf(term, world, isOffset);
  if (!unknown) return undefined;
  const { node } = unknown;
  const value = unknown.from(wanted);
  return unlessFault(() => integerIn(supposing(world, [{ node, value }]), term)) === wanted
    ? { node, value }
    : undefined;
}

/** With values that the file does not have, an expression may have none. */
export function unlessFault<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

/** The world with other values in some of its fields. */
export function supposing(world: Supposition, values: readonly Solution[]): Supposition {
  return {
    valueOf(field) {
      const supposed = values.find(({ node }) => node.path === field.path);
      return supposed ? exact(supposed.value) : world.valueOf(field);
    },
    growthOf: (field) => world.growthOf(field),
    shiftOf: (field) => world.shiftOf(field),
    shiftAt: (scope, position) => world.shiftAt(scope, position),
    addedTo: (field) => world.addedTo(field),
  };
}

export function whyUnsolved(term: Term, what: string, wanted: bigint): string {
  const names = [...new Set(fieldsIn(term).map(({ name }) => name))];
  if (names.length === 0)
    return `its ${what} is fixed at ${integerIn(AS_IT_IS, term)} by the layout, and would have to be ${wanted}`;
  if (names.length === 1) return `its ${what} would be ${wanted}, which no value of ${names.join()} gives`;
  return `its ${what} would be ${wanted}, but comes from ${names.join(" and ")} together, so there is no one field to repair`;
}

const MAX_DIGITS = 16;

const radixOf = ({ type }: ScalarNode) => (type.kind === "int" && !type.signed ? 1n << BigInt(type.bits) : undefined);

/** Undefined unless each field counts for just what those below it cannot hold, and together they can hold `wanted`. */
function solveDigits(term: Term, wanted: bigint, world: Supposition): Solution[] | undefined {
  const nodes = [...new Map(fieldsIn(term).map((node) => [node.path, node])).values()].filter(radixOf);
  if (nodes.length < 2 || nodes.length > MAX_DIGITS) return undefined;
  const valueWith = (values: readonly Solution[]) => integerIn(supposing(world, values), term);
  const only = (one?: ScalarNode) => valueWith(nodes.map((node) => ({ node, value: node === one ? 1n : 0n })));
  const base = only();
  const digits = nodes
    .map((node) => ({ node, weight: only(node) - base, radix: radixOf(node) ?? 1n }))
    .sort((a, b) => Number(a.weight - b.weight));
  const isPositional = digits.every(({ weight }, at) => {
    const below = digits[at - 1];
    return below ? weight === below.weight * below.radix : weight > 0n;
  });
  if (!isPositional || wanted < base) return undefined;
  const values = digits.map(({ node, weight, radix }) => ({ node, value: ((wanted - base) / weight) % radix }));
  return valueWith(values) === wanted ? values : undefined;
}

/** What the fields of an expression must hold for it to have a wanted value: all its digits, or else the one that it follows. */
export function solveAll(term: Term, wanted: bigint, world: Supposition, isOffset: boolean): Solution[] | undefined {
  const digits = unlessFault(() => solveDigits(term, wanted, world));
  if (digits) return digits;
  const one = solve(term, wanted, world, isOffset);
  return one && [one];
}
