import { inMebibytes, MAX_COPY_BYTES } from "../../notation/limits";
import type { CopyForm } from "../../notation/write";
import { copyText } from "../../store/clipboard";
import { notify } from "../../store/notices";
import { readShown, shown, shownSelection } from "../../store/shown";
import { counted } from "../../text/counted";

/** The selection, or all the bytes if nothing is selected. */
export function copyAsRange(): { readonly from: number; readonly to: number } {
  const selection = shownSelection();
  return selection.to > selection.from ? selection : { from: 0, to: shown().size };
}

export function copyAsRefusal(): string | undefined {
  const { from, to } = copyAsRange();
  if (to - from <= MAX_COPY_BYTES) return undefined;
  return `At most ${inMebibytes(MAX_COPY_BYTES)} can be copied as text, and this is ${counted(to - from, "byte")}. Select less.`;
}

export async function copyAs(form: CopyForm): Promise<void> {
  const refusal = copyAsRefusal();
  if (refusal) throw new Error(refusal);
  const { from, to } = copyAsRange();
  const bytes = await readShown(from, to);
  await copyText(form.write(bytes, from), { kind: "bytes", bytes });
  notify({ key: "clipboard", tone: "success", message: `Copied ${counted(bytes.length, "byte")} as: ${form.label}.` });
}
