/** Jobs that tell which fields lie over which bytes. */
import type { FieldNode } from "../../../decode/node";
import { unite, type Extent } from "../../../document/piece";
import { colourOf, CoverSearch, isInOddElement, storedTypeOf, type BitRange, type Cover } from "../../../inspect/spans";
import type { TypedField } from "../../../scan/find/query";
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

/** Extents this close are looked up as one. */
const NEAR_BYTES = 16;

/** The fields that give a type to bytes of these extents of the file, which are in order. Of two that overlap, the first does. */
export async function typedFields(context: JobContext, extents: readonly Extent[]): Promise<TypedField[]> {
  const fields: TypedField[] = [];
  for (const extent of unite(extents, NEAR_BYTES)) {
    for (const { node, end } of await coversOf(context, { space: "", start: extent.from * 8, end: extent.to * 8 })) {
      const [from, to, taken] = [Math.floor(node.start / 8), Math.ceil(end / 8), fields.at(-1)?.to ?? 0];
      const type = to > taken ? await context.slice(() => storedTypeOf(node)) : undefined;
      if (type)
        fields.push({
          path: node.path,
          from: Math.max(from, taken),
          to,
          type: from < taken ? { kind: "other" } : type,
        });
    }
  }
  return fields;
}

export interface Section {
  readonly path: string;
  /** In bits. */
  readonly start: number;
  readonly end: number;
  readonly colour: number;
}

const MAX_SECTIONS = 128;
const MAX_POSITIONED = 2048;
const COLOURS = 6;

/** The outermost fields; where one fills most of the file and has few parts, its parts. Then those at offsets. */
export async function sections(
  { tree, findings, slice }: JobContext,
  { minBits }: { readonly minBits: number },
): Promise<Section[]> {
  async function partsOf(node: FieldNode): Promise<Section[] | undefined> {
    if ((node.kind !== "struct" && node.kind !== "array") || node.region?.via) return undefined;
    if (node.parent && (await slice(() => node.child(MAX_SECTIONS)))) return undefined;
    const found: Section[] = [];
    for (let index = 0; index < MAX_SECTIONS; index++) {
      const child = await slice(() => node.child(index));
      if (!child) break;
      if (child.kind === "padding" || child.kind === "computed") continue;
      const { path, start } = child;
      const end = await slice(() => child.end());
      const inner = (end - start) * 2 > tree.root.stream.end && child.depth < 4 ? await partsOf(child) : undefined;
      const colour = node.kind === "array" ? index % 2 : await slice(() => colourOf(child));
      found.push(...(inner?.length ? inner : end - start >= minBits ? [{ path, start, end, colour }] : []));
    }
    return found;
  }
  const all = (await partsOf(tree.root)) ?? [];
  for (const path of findings.positionedOver({ space: "", start: 0, end: Infinity }).slice(0, MAX_POSITIONED)) {
    const node = await slice(() => tree.nodeAt(path));
    if (!node) continue;
    const end = await slice(() => node.end());
    if (end - node.start >= minBits) all.push({ path, start: node.start, end, colour: all.length % COLOURS });
  }
  return all;
}
