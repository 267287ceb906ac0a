export type Endian = "little" | "big";

/** Which bit of a byte comes first. Bit position `p` is in byte `floor(p / 8)`, counted from that end. */
export type BitOrder = "msb" | "lsb";

export interface Order {
  readonly endian: Endian;
  readonly bitOrder: BitOrder;
}
