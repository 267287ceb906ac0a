import type { BitOrder } from "../../bytes/order";
import { useLayout } from "../../store/layout";
import { useView } from "../../store/view";

export function useShownBitOrder(): BitOrder {
  const ofLayout = useLayout(({ source }) => source.bitOrder);
  return useView(({ shownBitOrder }) => shownBitOrder) ?? ofLayout ?? "msb";
}
