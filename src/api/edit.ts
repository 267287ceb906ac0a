/** Plans an edit as people type it. This brings much code, so `OpenFile` loads it on first use. */
import { parseDecimal } from "../bytes/float";
import { fromHex } from "../bytes/hex";
import { showNode } from "../decode/display";
import type { FieldNode } from "../decode/node";
import type { Tree } from "../decode/tree/tree";
import { planEdit } from "../edit/plan/plan";
import { EditRefused, type EditOptions, type EditRequest, type EditResult } from "../edit/request";
import { plainValue } from "../inspect/reading";

export interface Plan extends EditResult {
  /** For an edit of one value, what that was. */
  readonly before?: string;
}

/** Bytes in the order stored, where a GUID's own form swaps some of them. */
const SIXTEEN_BYTES = /^(\w\w[:-]){15}\w\w$/;

/** A typed time, address or GUID as the number or the bytes that its field stores. */
function storedForm(node: FieldNode, typed: string): string {
  if (node.kind !== "scalar" || SIXTEEN_BYTES.test(typed)) return typed;
  try {
    return plainValue(node, typed);
  } catch (error) {
    const isStoredForm = node.type.kind === "bytes" ? fromHex(typed) : parseDecimal(typed) !== undefined;
    if (isStoredForm) return typed;
    throw error instanceof Error ? new EditRefused(node.path, error.message) : error;
  }
}

export async function plan(tree: Tree, request: EditRequest, options: EditOptions): Promise<Plan> {
  if (request.kind !== "set" || typeof request.value !== "string") return planEdit(tree, request, options);
  const { run = async (work) => work() } = options;
  const result = await planEdit(tree, request, { ...options, storedForm });
  const node = await run(() => tree.nodeAt(request.path));
  return { ...result, before: node && (await run(() => showNode(node))) };
}
