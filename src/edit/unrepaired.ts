/** The warning for checksums that the layout's language has no way to compute. */
import type { Tree } from "../decode/tree";
import type { StructDef } from "../layout/model";
import { lineage } from "./seek";

const LISTED = 3;

/** `path` is what was edited in `tree`. The checksums around it come first, by their paths; the others by their types. */
export function unrepairedChecksums(tree: Tree, path: string): string[] {
  const { unrepairedChecksums: all = [] } = tree.layout;
  const edited = all.length > 0 ? tree.nodeAt(path) : undefined;
  if (!edited) return [];
  const around = new Map<StructDef, string>();
  for (const node of lineage(edited))
    if (node.kind === "struct" && !around.has(node.type.def)) around.set(node.type.def, node.path);
  const near = [...around].flatMap(([def, prefix]) =>
    all.filter(({ owner }) => owner === def).map(({ name }) => (prefix ? `${prefix}.${name}` : name)),
  );
  // Whoever sets a checksum is repairing it by hand.
  if (near.includes(edited.path)) return [];
  const names = [
    ...near,
    ...all.filter(({ owner }) => !around.has(owner)).map(({ owner, name }) => `${name} in ${owner.name}`),
  ];
  const listed = names.slice(0, LISTED).join(", ") + (names.length > LISTED ? " and others" : "");
  return [`a .ksy cannot repair a checksum, so ${listed} may now be wrong`];
}
