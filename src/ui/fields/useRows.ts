import { useState } from "react";
import { useField } from "../../store/field";
import { useJob } from "../../store/job";
import { useSurvey } from "../../store/survey";
import type { RowPage } from "../../worker/decode/protocol";
import { useVirtualRows, type VirtualScroll } from "../grid/useVirtualRows";
import { useFieldView } from "./view";

/** Rows are fetched in whole blocks, with one to spare on each side. */
const BLOCK_ROWS = 24;
const ROW_HEIGHT = matchMedia("(pointer: coarse)").matches ? 32 : 24;

export interface Rows {
  readonly page: RowPage | undefined;
  readonly scroll: VirtualScroll;
  readonly error: string | undefined;
}

/** The rows around the scroll position. */
export function useRows(): Rows {
  const view = useFieldView((state) => state.view);
  const notation = useField((state) => state.notation);
  const findings = useSurvey((state) => state.findingsVersion);
  const [total, setTotal] = useState(0);
  const scroll = useVirtualRows({ count: total, rowHeight: ROW_HEIGHT });
  const from = Math.max(Math.floor(scroll.first / BLOCK_ROWS) - 1, 0) * BLOCK_ROWS;
  const count = Math.max(scroll.pageRows, BLOCK_ROWS) + 3 * BLOCK_ROWS;
  const { value, progress, error } = useJob("rows", { view, notation, from, count }, findings);
  const page = progress ?? value;
  // An array that is being read again, as after an edit, is short for a moment. That must not scroll the view up.
  const held = progress && !progress.filter ? Math.min(total, from + count) : 0;
  const wanted = Math.max(page?.total ?? 0, held);
  if (wanted !== total) setTotal(wanted);
  return { page, scroll, error };
}
