import { textColumnEncoding, useText } from "../../store/text";

/** Where the cursor is: a column of the Hex view, the Bits view, or the Text view. */
export type Column = "hex" | "bits" | "text" | "characters";

const COLUMNS: readonly Column[] = ["hex", "bits", "text", "characters"];

let lastFocused: Element | undefined;

/** Menus and the palette take the focus, so the column that had it last is kept. */
export function trackColumn(): void {
  document.addEventListener("focusin", ({ target }) => {
    if (target instanceof Element && target.hasAttribute("data-column")) lastFocused = target;
  });
}

export function currentColumn(): Column {
  const name = lastFocused?.isConnected ? lastFocused.getAttribute("data-column") : undefined;
  return COLUMNS.find((column) => column === name) ?? "hex";
}

/** The id of the encoding that a column shows, if it shows text. */
export function columnEncoding(column: Column): string | undefined {
  if (column === "characters") return useText.getState().encoding;
  return column === "text" ? textColumnEncoding() : undefined;
}
