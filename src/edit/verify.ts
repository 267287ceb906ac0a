/** Checks, on a fresh decode, that an edit came out as it was planned. Each refuses if it did not. */
import type { FieldNode, ScalarNode, Value } from "../decode/node";
import type { Tree } from "../decode/tree";
import { lengthOf } from "../decode/values";
import type { Renumbering } from "./renumbering";
import { EditDamages } from "./request";
import type { Revision } from "./revision";
import { readsAs } from "./same";

/** A repaired length may turn a condition, so that the layout reads the field from elsewhere. An empty one may vanish. */
export function verifyValue({ path, frame }: ScalarNode, value: Value, after: Tree, revision: Revision): void {
  if (!frame || revision.repairs.size === 0) return;
  const node = after.nodeAt(path);
  if (node?.kind === "scalar" ? readsAs(node, value) : !node && lengthOf(value) === 0) return;
  throw new EditDamages(path, "the layout would read it differently at this length");
}

export function verifyPlace(node: FieldNode, moved: FieldNode | undefined, revision: Revision): void {
  const sizeOf = (each: FieldNode) => each.end() - each.start;
  if (!moved) return;
  // A struct that ends inside a byte may take up more or fewer of its spare bits.
  const slack = node.kind === "scalar" ? 0 : node.kind === "struct" ? 7 : Infinity;
  const hasItsSize = slack === Infinity || Math.abs(sizeOf(moved) - sizeOf(node) - revision.growthOf(node)) <= slack;
  if (hasItsSize && moved.start === node.start + revision.shiftOf(node)) return;
  throw new EditDamages(node.path, "would be misread after this edit, and no field says where it lies");
}

export function verifyCount({ array, from, to, count }: Renumbering, after: Tree): void {
  const node: FieldNode | undefined = after.nodeAt(array.path);
  const wanted = array.count() + count - (to - from);
  const found = node?.kind === "array" ? node.count() : 0;
  const fault = node?.kind === "array" && array.faults.length === 0 ? node.faults[0] : undefined;
  if (found === wanted && !fault) return;
  if (found === wanted && fault)
    throw new EditDamages(array.path, `would be left without its proper end: ${fault.message}`);
  const { kind } = array.type.repeat;
  const why =
    kind === "until" || kind === "while"
      ? "its condition would end it elsewhere"
      : "the layout would read its bytes differently";
  throw new EditDamages(array.path, `would have ${found} elements instead of ${wanted}: ${why}`);
}
