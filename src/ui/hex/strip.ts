import type { Order } from "../../bytes/order";
import type { Extent } from "../../document/piece";
import type { Range } from "../grid/bytes/cursor";

const MAX_STRIP_BYTES = 8;

interface Field {
  readonly path: string;
  readonly start: number;
  readonly end: number;
  readonly order: Order;
}

interface Strip extends Extent {
  /** Absent where the strip shows the selection. */
  readonly path?: string;
  /** More bytes follow than it has room for. */
  readonly isCut: boolean;
  /** False for a bit, numbered from the least significant, that belongs to a neighbouring field. */
  readonly holds: (byteOffset: number, bit: number) => boolean;
}

/** A field that holds the selection is shown whole, or if it is long, the part of it that the cursor is in. */
export function stripOf({ bitFrom, bitTo }: Range, field: Field | undefined, sizeBytes: number): Strip {
  const cursor = Math.floor(bitFrom / 8);
  const selectedTo = Math.max(Math.ceil(bitTo / 8), cursor + 1);
  const own =
    field && Math.floor(field.start / 8) <= cursor && selectedTo <= Math.ceil(field.end / 8) ? field : undefined;
  const from = own ? cursor - ((cursor - Math.floor(own.start / 8)) % MAX_STRIP_BYTES) : cursor;
  const end = Math.max(Math.min(own ? Math.ceil(own.end / 8) : selectedTo, sizeBytes), from);
  const holds = (byteOffset: number, bit: number) => {
    const position = byteOffset * 8 + (own?.order.bitOrder === "lsb" ? bit : 7 - bit);
    return !own || (position >= own.start && position < own.end);
  };
  return {
    from,
    to: Math.min(end, from + MAX_STRIP_BYTES),
    path: own?.path,
    isCut: end > from + MAX_STRIP_BYTES,
    holds,
  };
}
