import type { Plan } from "../../../api/edit";
import { refusalOf } from "../../../api/file";
import type { EditRequest } from "../../../edit/request";
import type { JobContext } from "../job";

const MAX_EDITED_BYTES = 256 * 1024;

/** A field's whole value, as it is typed. */
export function typedValue({ file, slice }: JobContext, { path }: { path: string }): Promise<string> {
  return slice(() => {
    const text = file.typedValue(path, MAX_EDITED_BYTES);
    if (text !== undefined) return text;
    throw new Error(
      `${path} is past the limit of ${MAX_EDITED_BYTES / 1024} KiB for one value: use the Hex or Text view.`,
    );
  });
}

/** Works out an edit without making it, and reports the fraction done. A refusal that `force` cannot lift rejects. */
export async function edit(
  { file, slice, report }: JobContext<number>,
  { request, repair, force }: { request: EditRequest; repair: boolean; force: boolean },
): Promise<Plan | { readonly damage: string }> {
  try {
    return await file.plan(request, { repair, force, run: slice, onProgress: report });
  } catch (error) {
    const refusal = refusalOf(error);
    if (refusal?.canForce) return { damage: refusal.message };
    throw error;
  }
}
