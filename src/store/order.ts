/** The toolbar's toggles, which replace the layout's own top-level byte order and bit order. */
import type { Order } from "../bytes/order";
import type { LayoutSource } from "../layout/source";
import { useDecoder } from "./decoder";
import { updateLayout, useLayout } from "./layout";

function orderOf({ endian, bitOrder }: LayoutSource, compiled: Order | undefined): Order {
  return { endian: endian ?? compiled?.endian ?? "little", bitOrder: bitOrder ?? compiled?.bitOrder ?? "msb" };
}

export function useOrder(): Order {
  return orderOf(
    useLayout(({ source }) => source),
    useDecoder(({ order }) => order),
  );
}

function presentOrder(): Order {
  return orderOf(useLayout.getState().source, useDecoder.getState().order);
}

export function flipEndian(): void {
  updateLayout({ endian: presentOrder().endian === "little" ? "big" : "little" });
}

export function flipBitOrder(): void {
  updateLayout({ bitOrder: presentOrder().bitOrder === "msb" ? "lsb" : "msb" });
}

export function isOrderOverridden({ source } = useLayout.getState()): boolean {
  return source.endian !== undefined || source.bitOrder !== undefined;
}

export function resetOrder(): void {
  updateLayout({ endian: undefined, bitOrder: undefined });
}
