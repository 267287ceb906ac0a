import { useDecoder } from "../../store/decoder";
import { selectedField, selectField } from "../../store/field";
import { jobRunner } from "../../store/job-scan";
import { createScan } from "../../store/scan";

export const fieldScan = createScan(jobRunner("searchFields"));

useDecoder.subscribe(({ inUse }, before) => inUse !== before.inUse && void fieldScan.start());

/** Starts a new search, or selects the next or the previous field that the present one has found. */
export async function stepThroughFields(text: string, step: 1 | -1): Promise<void> {
  const { request, status } = fieldScan.use.getState();
  const isNew = request?.text !== text || status === "failed" || status === "stale";
  const before = selectedField()?.path;
  if (isNew) await fieldScan.start({ text });
  const { items } = fieldScan.use.getState();
  const index = isNew ? -1 : items.findIndex(({ path }) => path === before);
  const hit = items.at(index < 0 ? Math.min(step, 0) : (index + step) % items.length);
  if (hit && selectedField()?.path === before) await selectField(hit.path);
}
