import { Reader } from "../bytes/reader";
import { sameBytes, type ByteSource } from "../bytes/source";
import type { Layout } from "../layout/model";
import { holds } from "../decode/evaluate";
import { faultMessage } from "../decode/fault";
import { Tree } from "../decode/tree";

/** A `match` expression that takes longer than this does not hold. */
const EXPRESSION_MILLISECONDS = 1000;

function longestBytes({ matches }: Layout, source: ByteSource): number {
  const lengths = matches.map((match) => {
    if (match.kind !== "bytes" || match.offset + match.bytes.length > source.size) return 0;
    return sameBytes(source.read(match.offset, match.bytes.length), match.bytes) ? match.bytes.length : 0;
  });
  return Math.max(0, ...lengths);
}

function expressionHolds(layout: Layout, source: ByteSource): boolean {
  return layout.matches.some((match) => {
    if (match.kind !== "expression") return false;
    const { root, clock } = new Tree(layout, source);
    try {
      const test = () => holds(match.test, { struct: root, visible: Infinity, position: 0 });
      return clock.slice(EXPRESSION_MILLISECONDS, test)?.value ?? false;
    } catch (error) {
      faultMessage(error);
      return false;
    }
  });
}

/** Fixed bytes first, the longest match winning; then expressions. Among equals the earlier candidate wins. */
export function detect<Candidate extends { readonly layout: Layout }>(
  candidates: readonly Candidate[],
  source: ByteSource,
): Candidate | undefined {
  const reader = new Reader(source);
  const lengths = candidates.map(({ layout }) => longestBytes(layout, reader));
  const longest = Math.max(0, ...lengths);
  return longest > 0
    ? candidates[lengths.indexOf(longest)]
    : candidates.find(({ layout }) => expressionHolds(layout, reader));
}
