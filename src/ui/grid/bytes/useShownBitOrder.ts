import type { BitOrder } from "../../../bytes/order";
import { useDecoder } from "../../../store/decoder";
import { useView } from "../../../store/view";

export function useShownBitOrder(): BitOrder {
  const ofLayout = useDecoder(({ order }) => order?.bitOrder);
  return useView(({ shownBitOrder }) => shownBitOrder) ?? ofLayout ?? "msb";
}
