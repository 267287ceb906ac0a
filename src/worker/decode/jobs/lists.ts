import { childrenOf, FieldComparison, type FieldDifference } from "../../../inspect/compare";
import { FieldSearch, type FieldHit } from "../../../inspect/search";
import { Tree } from "../../../decode/tree";
import type { Batch } from "../../../scan/batch";
import { blobSource } from "../../../api/blob";
import type { JobContext } from "../job";

const soFar = <Item>({ items, count, progress }: Batch<Item>): Batch<Item> => ({ items, count, progress });

export async function searchFields(
  { tree, slice, report }: JobContext<Batch<FieldHit>>,
  { text }: { readonly text: string },
) {
  const search = new FieldSearch(tree.root, text);
  await slice(
    () => search.run(),
    () => report(soFar(search)),
  );
  return soFar(search);
}

export async function compareFields(context: JobContext<Batch<FieldDifference>>, { other }: { readonly other: Blob }) {
  const { tree, slice, report } = context;
  if (!tree.hasFields) throw new Error("The layout has no fields yet. Choose or write one, or compare by bytes.");
  let reads = 0;
  const tell = () => report(soFar(comparison));
  const comparison: FieldComparison = new FieldComparison((work) => {
    if (++reads % 1024 === 0) tell();
    return slice(work, tell);
  });
  await comparison.compare(tree.root, new Tree(tree.layout, blobSource(other), undefined, tree.clock).root);
  return soFar(comparison);
}

/** What lies inside a field of the file that is being compared with. */
export async function otherChildren(
  { tree, slice }: JobContext,
  { other, path }: { readonly other: Blob; readonly path: string },
) {
  const otherTree = new Tree(tree.layout, blobSource(other), undefined, tree.clock);
  return childrenOf(await slice(() => otherTree.nodeAt(path)), slice);
}
