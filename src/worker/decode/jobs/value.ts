import { typedValue as typedValueOf } from "../../../decode/display";
import type { JobContext } from "../job";

const MAX_EDITED_BYTES = 256 * 1024;

/** A field's whole value, as it is typed. */
export function typedValue({ tree, slice }: JobContext, { path }: { path: string }): Promise<string> {
  return slice(() => {
    const node = tree.nodeAt(path);
    const text = node && typedValueOf(node, undefined, MAX_EDITED_BYTES);
    if (text !== undefined) return text;
    throw new Error(
      `${path} is past the limit of ${MAX_EDITED_BYTES / 1024} KiB for one value: use the Hex or Text view.`,
    );
  });
}
