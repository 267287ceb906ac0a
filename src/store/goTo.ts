import { create } from "zustand";
import { showTab } from "./tabs";

/** Set until the "Go to offset" box has taken the focus. */
export const useGoTo = create(() => ({ isWanted: false, boxCount: 0 }));

export function focusGoTo(): void {
  if (useGoTo.getState().boxCount === 0) showTab("hex");
  useGoTo.setState({ isWanted: true });
}
