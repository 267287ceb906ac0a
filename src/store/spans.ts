import type { FieldSpan } from "../worker/decode/protocol";
import { useJob } from "./job";
import { FILE_SPACE } from "./selection";
import { useSurvey } from "./survey";

const SMALLEST_BLOCK_BYTES = 64;
const NONE: readonly FieldSpan[] = [];

/**
 * The leaf fields over a range of bytes and somewhat beyond it, in order and never overlapping. The last answer stays
 * until the next arrives.
 */
export function useFieldSpans(startByte: number, endByte: number, space = FILE_SPACE): readonly FieldSpan[] {
  // Whole blocks, with one to spare on each side, let a view scroll a little without asking again.
  const block = Math.max(2 ** Math.floor(Math.log2((endByte - startByte) / 2)), SMALLEST_BLOCK_BYTES);
  const start = Math.max(Math.floor(startByte / block) - 1, 0) * block * 8;
  const end = (Math.ceil(endByte / block) + 1) * block * 8;
  const refresh = useSurvey((state) => state.findingsVersion);
  const { value } = useJob("spans", endByte > startByte ? { space, start, end } : undefined, refresh);
  return value?.space === space ? value.spans : NONE;
}
