import type { RowContent } from "./ByteRow";
import type { Lane } from "./cells";
import { formatOffset, type OffsetFormat } from "./offsets";

export interface RowLayout {
  readonly rowBytes: number;
  readonly sizeBytes: number;
  readonly offsets: OffsetFormat;
}

/** The rows `first` up to `end`. `lanesOf` gets each row's bytes, and the place to append where it falls in that row. */
export function buildRows(
  first: number,
  end: number,
  { rowBytes, sizeBytes, offsets }: RowLayout,
  lanesOf: (byteOffsets: readonly number[]) => Lane[],
): RowContent[] {
  return Array.from({ length: end - first }, (_, index) => {
    const row = first + index;
    const byteOffset = row * rowBytes;
    const byteCount = Math.min(rowBytes, sizeBytes - byteOffset);
    const byteOffsets = Array.from({ length: Math.min(byteCount + 1, rowBytes) }, (_, at) => byteOffset + at);
    return { row, byteOffset, byteCount, heading: formatOffset(byteOffset, offsets), lanes: lanesOf(byteOffsets) };
  });
}
