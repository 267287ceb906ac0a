import { colourOf } from "../../../inspect/spans";
import type { FieldNode } from "../../../decode/node";
import type { JobContext } from "../job";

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
