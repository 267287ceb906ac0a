import { toHex } from "../bytes/hex";
import { changedSource } from "../document/source";
import { planEdit } from "./plan";

/** Carries out a request, and gives the tree and the bytes after it. */
export async function edited(before, request, options) {
  const { changes, repairs, warnings } = await planEdit(before, request, options);
  const tree = before.after(changes, changedSource(before.source, changes));
  const bytes = Buffer.from(tree.source.read(0, tree.source.size));
  return { tree, changes, repairs, warnings, bytes, hex: toHex(bytes) };
}
