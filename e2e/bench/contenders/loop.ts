/** The least that reaching the last record can cost: written by hand for this one layout, and checking nothing. */
import { digest, measure } from "./measure";

function skip(view: DataView, at: number, count: number): number {
  for (let left = count; left > 0; left--) at += 16 + view.getUint8(at + 15) + (view.getUint8(at + 6) & 1) * 4;
  return at;
}

measure({
  reach(source) {
    const bytes = source.read(0, source.size);
    const view = new DataView(bytes.buffer);
    const at = skip(view, 4, view.getUint32(0, true) - 1);
    const nameEnd = at + 16 + bytes[at + 15];
    return digest(
      view.getUint32(at, true),
      view.getUint16(at + 4, true),
      bytes[at + 6],
      view.getInt32(at + 7, true),
      view.getFloat32(at + 11, true),
      String.fromCharCode(...bytes.subarray(at + 16, nameEnd)),
      bytes[at + 6] & 1 ? view.getUint32(nameEnd, true) : undefined,
    );
  },
});
