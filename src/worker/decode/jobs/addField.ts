import { compileSource } from "../../../api/layout";
import type { Order } from "../../../bytes/order";
import type { FieldNode, Space } from "../../../decode/node";
import { footprintOf, type Trial, trialOf, type Vacancy, vacancyAt } from "../../../inspect/room";
import { transformedSpace } from "../../../inspect/family";
import type { Tree } from "../../../decode/tree/tree";
import { trialSource } from "../../../layout/rewrite/add";
import { likelyTypes, SAMPLE_BYTES } from "../../../layout/rewrite/likely";
import { Refusal } from "../../../layout/rewrite/text";
import type { LayoutSource } from "../../../layout/source";
import type { JobContext } from "../job";

interface Place {
  readonly source: LayoutSource;
  readonly space: string;
  readonly bitFrom: number;
}

export interface FieldChoices extends Vacancy {
  readonly likely: readonly { readonly type: string; readonly value: string; readonly bits: number }[];
}

function spaceNamed(tree: Tree, path: string): { top: FieldNode; space: Space } {
  if (path === "") return { top: tree.root, space: tree.space };
  const top = tree.nodeAt(path);
  const space = top && transformedSpace(top);
  if (!space) throw new Error(`${path} no longer has transformed bytes.`);
  return { top, space };
}

/** How a field of some type would read at a place. */
export async function tryType(
  { tree, slice }: JobContext,
  input: Place & { type: string; order: Order },
): Promise<Trial> {
  const { space } = await slice(() => spaceNamed(tree, input.space));
  try {
    const source = trialSource(input.source, input.type, input.bitFrom, input.order);
    const { layout, diagnostics } = await compileSource(source);
    if (layout) return await slice(trialOf(layout, space));
    return { error: diagnostics.find(({ severity }) => severity === "error")?.message ?? "this is no type" };
  } catch (error) {
    if (error instanceof Refusal) return { error: error.message };
    throw error;
  }
}

/** Where a field for the selected bits would go, and the types that it is likely to have. */
export async function fieldChoices(context: JobContext, input: Place & { bitTo: number }): Promise<FieldChoices> {
  const { bitFrom, bitTo } = input;
  const { top, space } = await context.slice(() => spaceNamed(context.tree, input.space));
  const { room, order } = await context.slice(() => vacancyAt(top, space, bitFrom));
  const from = Math.min(Math.floor(bitFrom / 8), space.reader.size);
  const sample = space.reader.read(from, Math.min(SAMPLE_BYTES, space.reader.size - from));
  const likely: FieldChoices["likely"][number][] = [];
  for (const type of likelyTypes({
    sample,
    bits: bitTo - bitFrom,
    isByteAligned: bitFrom % 8 === 0,
    endian: order.endian,
  })) {
    const trial = await tryType(context, { ...input, type, order });
    if ("value" in trial) likely.push({ type, ...trial });
  }
  return { room, order, likely };
}

/** Of the first of these paths that there is. */
export function footprint({ tree, slice }: JobContext, { paths }: { paths: readonly string[] }) {
  return slice(() => {
    const node = paths.map((path) => tree.nodeAt(path)).find((found) => found !== undefined);
    return node ? footprintOf(node) : null;
  });
}
