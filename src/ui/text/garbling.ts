import { useCallback } from "react";
import { decodeChunks, type PassOptions, type TextSource } from "../../text/chunks";
import type { Garbling } from "../../text/garbled";
import type { ByteRange } from "../../text/spans";
import { visibleText } from "../../text/visible";
import { MAX_REPAIR_BYTES, workingRange } from "./actions";
import { useCursor } from "./cursor";
import { usePass } from "./useTextSource";

/** Looking through more than this waits until typing has paused. */
const QUICK_BYTES = 64 * 1024;
const PAUSE_MILLISECONDS = 250;
const EXCERPT_LENGTH = 32;

export interface Explanation {
  readonly garbling: Garbling;
  readonly range: ByteRange;
  /** The first place that a repair changes, as inert text. */
  readonly before: string;
  readonly after: string;
}

function excerpts(text: string, garbling: Garbling): Pick<Explanation, "before" | "after"> {
  const repaired = garbling.repair(text).text;
  let same = 0;
  while (same < text.length && text[same] === repaired[same]) same++;
  const lead = /\p{L}{0,12}$/u.exec(text.slice(Math.max(0, same - 12), same))?.[0] ?? "";
  const words = new RegExp(`^.{1,${EXCERPT_LENGTH}}\\S{0,12}`, "u");
  const before = words.exec(text.slice(same))?.[0] ?? "";
  const sameWords = (words.exec(repaired.slice(same))?.[0] ?? "").split(" ", before.split(" ").length);
  return { before: visibleText(lead + before), after: visibleText(lead + sameWords.join(" ")) };
}

/** Goes through as much as one repair can take, as far as the first garbling or the first invalid sequence. */
async function explain(source: TextSource, { signal }: PassOptions): Promise<Explanation[]> {
  const range = await workingRange(source);
  const searched = { start: range.start, end: Math.min(range.end, range.start + MAX_REPAIR_BYTES) };
  if (searched.end - searched.start > QUICK_BYTES) await new Promise((go) => setTimeout(go, PAUSE_MILLISECONDS));
  for await (const { text, invalidAt } of decodeChunks(source, searched, { signal })) {
    if (invalidAt !== undefined) break;
    if (!/[^\0-\x7f]{2}/.test(text)) continue;
    const garblings = await (await import("../../text/garbled")).explainGarbling(text);
    if (garblings.length > 0) return garblings.map((garbling) => ({ garbling, range, ...excerpts(text, garbling) }));
  }
  return [];
}

/** How the selection, or else the file, may have been garbled. `isFresh` is false while the answer is for an earlier state. */
export function useExplanations(source: TextSource): {
  readonly explanations: readonly Explanation[];
  readonly isFresh: boolean;
} {
  const { start, end } = useCursor();
  const selected = start < end ? `${start} ${end}` : "";
  // eslint-disable-next-line react-hooks/exhaustive-deps -- `explain` reads the selection from its store.
  const pass = useCallback((options: PassOptions) => explain(source, options), [source, selected]);
  const { result, earlier = [] } = usePass(pass);
  return { explanations: earlier, isFresh: result !== undefined };
}
