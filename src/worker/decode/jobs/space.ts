import { transformedSpace } from "../../../inspect/family";
import type { JobContext } from "../job";

/** Some of the bytes that come out of the `via` of the field at a path. Null where there is no such field. */
export function spaceBytes({ tree, slice }: JobContext, input: { path: string; byteOffset: number; length: number }) {
  return slice(() => {
    const node = tree.nodeAt(input.path);
    const reader = node && transformedSpace(node)?.reader;
    if (!reader) return null;
    const from = Math.min(input.byteOffset, reader.size);
    // A copy, since a message would carry the whole buffer behind a view.
    return { size: reader.size, bytes: reader.read(from, Math.min(input.length, reader.size - from)).slice() };
  });
}
