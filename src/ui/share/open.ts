/** The ways in which a link reaches the page: its address, and a paste. */
import { followLink, fragmentOfLink } from "../../store/link-text";

/** Where a link is a value like any other: a field's text, or something to find. */
const TAKES_ANY_TEXT = [
  "input:not([type=radio], [type=checkbox], [type=file], [type=range])",
  "textarea:not([data-column], .paste-text *)",
].join();

function openAddress(): void {
  if (location.hash) followLink(location.hash);
}

function openPasted(event: ClipboardEvent): void {
  if (document.activeElement?.matches(TAKES_ANY_TEXT)) return;
  const fragment = fragmentOfLink(event.clipboardData?.getData("text/plain") ?? "");
  if (fragment === undefined) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  followLink(fragment);
}

export function listenForLinks(): void {
  openAddress();
  window.addEventListener("hashchange", openAddress);
  window.addEventListener("paste", openPasted, { capture: true });
}
