import { create } from "zustand";

interface OverviewSettings {
  readonly shows: "entropy" | "classes" | "marks";
  /** The file that the user has asked to have measured whole, however large it is. */
  readonly wholeFileId?: number;
}

export const useOverview = create<OverviewSettings>(() => ({ shows: "entropy" }));
