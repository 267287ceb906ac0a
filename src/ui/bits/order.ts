import type { BitOrder } from "../../bytes/order";
import type { FieldSpan } from "../../worker/decode/protocol";
import { spanIn } from "../grid/bytes/cells";

/** The order in which positions count the bits of a byte: that of its field, and else that of the view. */
export function orderAt(spans: readonly FieldSpan[], position: number, shownOrder: BitOrder): BitOrder {
  const byteStart = position - (position % 8);
  return spanIn(spans, byteStart, byteStart + 8)?.bitOrder ?? shownOrder;
}

/** The position that a cell draws, and equally the cell that draws a position. */
export function mirrored(spans: readonly FieldSpan[], position: number, shownOrder: BitOrder): number {
  return orderAt(spans, position, shownOrder) === shownOrder ? position : position + 7 - 2 * (position % 8);
}

/** A bit's number within its byte, with 0 the least significant. */
export function bitNumber(position: number, order: BitOrder): number {
  return order === "msb" ? 7 - (position % 8) : position % 8;
}
