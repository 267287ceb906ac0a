import { blobSource } from "../../../api/blob";
import { OpenFile } from "../../../api/file";
import type { Tree } from "../../../decode/tree/tree";
import { childrenOf, FieldComparison, type FieldDifference } from "../../../inspect/compare";
import { FieldSearch, type FieldHit } from "../../../inspect/search";
import type { Batch } from "../../../scan/batch";
import type { JobContext } from "../job";

const soFar = <Item>({ items, count, progress }: Batch<Item>): Batch<Item> => ({ items, count, progress });

/** Another file, read by the same layout and in the same time slices. */
const treeLike = ({ layout, clock }: Tree, other: Blob) => OpenFile.of(layout, blobSource(other), { clock }).tree;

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
  await comparison.compare(tree.root, treeLike(tree, other).root);
  return soFar(comparison);
}

/** What lies inside a field of the file that is being compared with. */
export async function otherChildren(
  { tree, slice }: JobContext,
  { other, path }: { readonly other: Blob; readonly path: string },
) {
  const otherTree = treeLike(tree, other);
  return childrenOf(await slice(() => otherTree.nodeAt(path)), slice);
}
