import type { BitOrder } from "../../../bytes/order";
import { useDecoder } from "../../../store/decoder";
import { useView } from "../../../store/view";

export function shownBitOrder(
  chosen = useView.getState().shownBitOrder,
  inUse = useDecoder.getState().order,
): BitOrder {
  return chosen ?? inUse?.bitOrder ?? "msb";
}

export function useShownBitOrder(): BitOrder {
  return shownBitOrder(
    useView((state) => state.shownBitOrder),
    useDecoder((state) => state.order),
  );
}
