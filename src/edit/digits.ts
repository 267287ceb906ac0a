/** A number that is stored in pieces, such as `low | high << 8`, or the groups of a base-128 integer. */
import type { ScalarNode } from "../decode/node";
import { solve, supposing, unlessFault, type Solution } from "./solve";
import { fieldsIn, integerIn, type Supposition, type Term } from "./term";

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
