import { showNode } from "../../../decode/display";
import { plainValue } from "../../../inspect/reading";
import { EditDamages, type EditRequest, type EditResult } from "../../../edit/request";
import type { JobContext } from "../job";

export interface Plan extends EditResult {
  /** For an edit of one value, what that was. */
  readonly before?: string;
}

/** Works out an edit without making it, and reports the fraction done. A refusal that `force` cannot lift rejects. */
export async function edit(
  context: JobContext<number>,
  input: { request: EditRequest; repair: boolean; force: boolean },
): Promise<Plan | { readonly damage: string }> {
  const { tree, slice, report } = context;
  const { planEdit } = await import("../../../edit/plan");
  const asked = input.request;
  const node = asked.kind === "set" ? await slice(() => tree.nodeAt(asked.path)) : undefined;
  const isTyped = asked.kind === "set" && typeof asked.value === "string";
  const request = isTyped && node ? { ...asked, value: plainValue(node, String(asked.value)) } : asked;
  try {
    const { repair, force } = input;
    const result = await planEdit(tree, request, { repair, force, run: slice, onProgress: report });
    return { ...result, before: node && (await slice(() => showNode(node))) };
  } catch (error) {
    if (error instanceof EditDamages) return { damage: error.message };
    throw error;
  }
}
