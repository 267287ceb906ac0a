import { useCallback } from "react";
import { decodeRange, type TextSource } from "../../text/chunks";
import type { Garbling } from "../../text/garbled";
import type { ByteRange } from "../../text/spans";
import { visibleText } from "../../text/visible";
import { workingRange } from "./actions";
import { useCursor } from "./cursor";
import { usePass } from "./useTextSource";

/** Garbling is looked for in this much of the start of the selection or the file. */
const SAMPLE_BYTES = 16 * 1024;
const EXCERPT_LENGTH = 32;

export interface Explanation {
  readonly garbling: Garbling;
  readonly range: ByteRange;
  /** The first place that a repair changes, as inert text. */
  readonly before: string;
  readonly after: string;
}

function excerpts(text: string, garbling: Garbling): Pick<Explanation, "before" | "after"> {
  const repaired = garbling.repair(text);
  let same = 0;
  while (same < text.length && text[same] === repaired[same]) same++;
  const lead = /\p{L}{0,12}$/u.exec(text.slice(0, same).slice(-12))?.[0] ?? "";
  const rest = new RegExp(`^.{1,${EXCERPT_LENGTH}}(?:[^\\0-\\x7f]{0,12})`, "u").exec(text.slice(same))?.[0] ?? "";
  return { before: visibleText(lead + rest), after: visibleText(garbling.repair(lead + rest)) };
}

async function explain(source: TextSource): Promise<Explanation[]> {
  const range = await workingRange(source);
  const { text, invalidAt } = await decodeRange(source, {
    start: range.start,
    end: Math.min(range.end, range.start + SAMPLE_BYTES),
  });
  if (invalidAt !== undefined || !/[^\0-\x7f]{2}/.test(text)) return [];
  const { explainGarbling } = await import("../../text/garbled");
  return (await explainGarbling(text)).map((garbling) => ({ garbling, range, ...excerpts(text, garbling) }));
}

/** How the selection, or else the file, may have been garbled. `isFresh` is false while the answer is for an earlier state. */
export function useExplanations(source: TextSource): {
  readonly explanations: readonly Explanation[];
  readonly isFresh: boolean;
} {
  const { start, end } = useCursor();
  const selected = start < end ? `${start} ${end}` : "";
  // eslint-disable-next-line react-hooks/exhaustive-deps -- `explain` reads the selection from its store.
  const { result, earlier = [] } = usePass(useCallback(() => explain(source), [source, selected]));
  return { explanations: earlier, isFresh: result !== undefined };
}
