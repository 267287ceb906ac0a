import type { JobContext } from "../job";

/** Each part becomes a blob of its own, which the browser may keep on disk. */
const PART_CHARACTERS = 4 * 2 ** 20;
const MAX_EXPORT_BYTES = 2 * 2 ** 30;

/** Reports the bytes written so far. */
export async function exportValues(context: JobContext<number>, input: { format: "json" | "csv"; path: string }) {
  const { tree, slice, report } = context;
  const [{ jsonOf }, { csvOf }] = await Promise.all([import("../../../decode/json"), import("../../../decode/csv")]);
  const node = await slice(() => tree.nodeAt(input.path));
  if (!node) throw new Error(`There is no ${input.path} to export.`);
  // Writing cannot pause, so the long reading that it would wait for is done first.
  await slice(
    () => node.end(),
    () => report(0),
  );
  const isCsv = input.format === "csv" && node.kind === "array";
  const parts: Blob[] = [];
  let [pending, written] = ["", 0];
  for (const piece of isCsv ? csvOf(node) : jsonOf(node)) {
    pending += piece;
    await slice(() => undefined);
    if (pending.length < PART_CHARACTERS) continue;
    const part = new Blob([pending]);
    parts.push(part);
    [pending, written] = ["", written + part.size];
    if (written > MAX_EXPORT_BYTES)
      throw new Error("The export is past the page's limit of 2 GiB. `byteloupe decode` has none.");
    report(written);
  }
  return new Blob([...parts, pending, isCsv ? "" : "\n"], { type: isCsv ? "text/csv" : "application/json" });
}
