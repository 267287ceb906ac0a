import { create } from "zustand";
import type { BitOrder } from "../bytes/order";

/** How the Hex and Bits views show bytes and take typing. */
export interface ViewState {
  readonly isInserting: boolean;
  /** Without one, as many as fit. */
  readonly hexRowBytes?: number;
  readonly bitsRowBytes?: number;
  readonly groupBytes: number;
  readonly offsetRadix: 10 | 16;
  /** Which bit of a byte is drawn first. Without one, the layout's. */
  readonly shownBitOrder?: BitOrder;
}

export const useView = create<ViewState>(() => ({
  isInserting: false,
  groupBytes: 1,
  offsetRadix: 16,
}));

export function toggleInserting(): void {
  useView.setState(({ isInserting }) => ({ isInserting: !isInserting }));
}
