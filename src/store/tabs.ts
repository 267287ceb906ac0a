import { create } from "zustand";

export { preferences as paneSizes } from "../platform/preferences";

interface TabState {
  /** The tabs that have been chosen, the latest first. Each pane shows the latest of its own, else its first. */
  readonly recent: readonly string[];
  /** The pane of the latest tab fills the page. */
  readonly isEnlarged: boolean;
  /** A tab that is waiting to be given the focus. */
  readonly toFocus?: string;
}

export const useTabs = create<TabState>(() => ({ recent: [], isEnlarged: false }));

export function showTab(id: string): void {
  useTabs.setState(({ recent }) => ({ recent: [id, ...recent.filter((other) => other !== id)] }));
}

/** Shows a tab and moves the focus there, for a command or for a button that goes away once it is pressed. */
export function goToTab(id: string): void {
  showTab(id);
  useTabs.setState({ toFocus: id });
}

/** Makes the pane of this tab fill the page, or brings the other panes back. */
export function toggleEnlarged(id: string): void {
  showTab(id);
  useTabs.setState(({ isEnlarged }) => ({ isEnlarged: !isEnlarged }));
}

export function activeTab(recent: readonly string[], paneTabs: readonly string[]): string | undefined {
  return recent.find((id) => paneTabs.includes(id)) ?? paneTabs[0];
}
