import { hexOffset } from "../../bytes/hex";
import { counted } from "../../text/counted";
import type { Range } from "../grid/bytes/cursor";

/** `0x12–0x15 (4 bytes)`, with both ends included. A bit follows its byte after a point: `0x12.3`. */
export function describeRange({ bitFrom, bitTo }: Range): string {
  const isBytes = bitFrom % 8 === 0 && bitTo % 8 === 0;
  const place = (position: number) => hexOffset(Math.floor(position / 8)) + (isBytes ? "" : `.${position % 8}`);
  if (bitFrom === bitTo) return isBytes ? `${place(bitFrom)} (${bitFrom / 8})` : place(bitFrom);
  const [first, last] = [place(bitFrom), place(bitTo - 1)];
  const length = isBytes ? counted((bitTo - bitFrom) / 8, "byte") : counted(bitTo - bitFrom, "bit");
  return `${first === last ? first : `${first}–${last}`} (${length})`;
}
