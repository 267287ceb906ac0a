import { colourOf, CoverSearch, isInOddElement, type BitRange, type Cover } from "../../../inspect/spans";
import type { JobContext } from "../job";
import type { FieldSpan } from "../protocol";

export async function coversOf({ tree, findings, slice }: JobContext, range: BitRange): Promise<Cover[]> {
  const search = new CoverSearch(range);
  for (const path of [range.space, ...findings.positionedOver(range)]) {
    const top = await slice(() => tree.nodeAt(path));
    if (top) await slice(() => search.add(top));
  }
  return search.found();
}

export async function spans(context: JobContext, range: BitRange): Promise<{ space: string; spans: FieldSpan[] }> {
  const found: FieldSpan[] = [];
  for (const { node, start, end } of await coversOf(context, range)) {
    found.push({
      start,
      end,
      path: node.path,
      name: node.kind === "padding" ? "padding" : node.name,
      colour: await context.slice(() => colourOf(node)),
      isAlternate: isInOddElement(node),
      isPadding: node.kind === "padding",
      hasProblem: context.findings.hasProblemAt(node.path),
      bitOrder: (node.kind === "scalar" && "bitOrder" in node.type && node.type.bitOrder) || node.order.bitOrder,
    });
  }
  return { space: range.space, spans: found };
}
