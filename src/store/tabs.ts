import { create } from "zustand";

/** The tabs that have been chosen, the latest first. Each pane shows the latest of its own, else its first. */
export const useTabs = create<{ readonly recent: readonly string[] }>(() => ({ recent: [] }));

export function showTab(id: string): void {
  useTabs.setState(({ recent }) => ({ recent: [id, ...recent.filter((other) => other !== id)] }));
}

export function activeTab(recent: readonly string[], paneTabs: readonly string[]): string | undefined {
  return recent.find((id) => paneTabs.includes(id)) ?? paneTabs[0];
}
