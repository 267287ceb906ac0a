import { toggleEnlarged } from "../../store/tabs";

const FOCUSABLE = '[tabindex="0"], [contenteditable=true], input, textarea, button';

/** Moves the focus into the neighbouring pane's panel, or onto its tab if the panel takes none. */
export function focusNextPane(step: 1 | -1): void {
  const panes = [...document.querySelectorAll(".pane")];
  const present = panes.findIndex((pane) => pane.contains(document.activeElement));
  const pane = panes.at((Math.max(present, step < 0 ? 0 : -1) + step) % panes.length);
  const panel = pane?.querySelector("[role=tabpanel]:not([inert])");
  (
    panel?.querySelector<HTMLElement>(FOCUSABLE) ?? pane?.querySelector<HTMLElement>("[role=tab][data-selected]")
  )?.focus();
}

/** Acts on the pane that has the focus, or else on the first. */
export function enlargeFocusedPane(): void {
  const pane =
    document.querySelector<HTMLElement>(".pane:focus-within") ?? document.querySelector<HTMLElement>(".pane");
  if (pane?.dataset.tab) toggleEnlarged(pane.dataset.tab);
}
