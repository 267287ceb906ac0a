import type { ArrayNode, FieldNode } from "../../../decode/node";
import type { JobContext } from "../job";
import { findOrder, type TableQuery } from "./table";

/** Each part becomes a blob of its own, which the browser may keep on disk. */
const PART_CHARACTERS = 4 * 2 ** 20;
const MAX_EXPORT_BYTES = 2 * 2 ** 30;

function* jsonList(array: ArrayNode, indexes: readonly number[], jsonOf: (node: FieldNode) => Iterable<string>) {
  yield "[";
  for (const [place, index] of indexes.entries()) {
    const element = array.child(index);
    if (place > 0) yield ",";
    yield* element ? jsonOf(element) : ["null"];
  }
  yield "]";
}

/** Reports the bytes written so far. With `query`, an array has the rows that the table shows. */
export async function exportValues(
  context: JobContext<number>,
  input: { format: "json" | "csv"; path: string; query?: TableQuery },
) {
  const { tree, slice, report } = context;
  const [{ jsonOf }, { csvOf }] = await Promise.all([import("../../../inspect/json"), import("../../../inspect/csv")]);
  const node = await slice(() => tree.nodeAt(input.path));
  if (!node) throw new Error(`There is no ${input.path} to export.`);
  // Writing cannot pause, so the long reading that it would wait for is done first.
  await slice(
    () => node.end(),
    () => report(0),
  );
  const isCsv = input.format === "csv" && node.kind === "array";
  const order = input.query && (await findOrder({ ...context, report: () => report(0) }, input.query));
  const indexes = order?.indexes;
  const json = () => (indexes && node.kind === "array" ? jsonList(node, indexes, jsonOf) : jsonOf(node));
  const parts: Blob[] = [];
  let [pending, written] = ["", 0];
  for (const piece of isCsv ? csvOf(node, indexes) : json()) {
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
