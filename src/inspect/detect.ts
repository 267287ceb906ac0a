/** Chooses a layout for a file by `match` rules. */
import { Reader } from "../bytes/reader";
import { memorySource, sameBytes, type ByteSource } from "../bytes/source";
import { holds } from "../decode/program/expressions";
import { faultMessage } from "../decode/fault";
import { Tree } from "../decode/tree/tree";
import type { Layout } from "../layout/model";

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

type WholeLayout = (id: string) => Promise<Layout | undefined>;

interface Candidate {
  readonly id: string;
  /** Its `signatureOf`, or the whole of it. */
  readonly layout: Layout;
}

/** Statistics are beyond a `match` rule. The preset finds the order for itself, so it has to find the same. */
async function isUtf16(source: ByteSource, wholeLayout: WholeLayout): Promise<boolean> {
  const { guessUtf16, JUDGED_BYTES } = await import("../text/utf16");
  const start = source.read(0, Math.min(source.size, JUDGED_BYTES));
  const guess = guessUtf16(start);
  const layout = guess?.confidence === "sure" ? await wholeLayout("utf16") : undefined;
  if (!guess || !layout) return false;
  const tree = new Tree(layout, memorySource(start));
  const unit = tree.nodeAt("characters[0].high_surrogate") ?? tree.nodeAt("characters[0].code_point");
  const expected = new DataView(start.buffer, start.byteOffset).getUint16(0, guess.id.endsWith("le"));
  return unit?.kind === "scalar" && unit.value() === expected;
}

/**
 * Fixed bytes first, the longest match winning; then expressions. Among equals the earlier candidate wins. A layout is
 * asked for whole only where an expression of its signature holds.
 */
export async function detectPreset(
  candidates: readonly Candidate[],
  wholeLayout: WholeLayout,
  source: ByteSource,
): Promise<string | undefined> {
  const reader = new Reader(source);
  const lengths = candidates.map(({ layout }) => longestBytes(layout, reader));
  const longest = Math.max(0, ...lengths);
  if (longest > 0) return candidates[lengths.indexOf(longest)]?.id;
  for (const { id, layout } of candidates) {
    const whole = expressionHolds(layout, reader) ? await wholeLayout(id) : undefined;
    if (whole && expressionHolds(whole, reader)) return id;
  }
  return (await isUtf16(source, wholeLayout)) ? "utf16" : undefined;
}
