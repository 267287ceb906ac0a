import { showTab } from "../../store/tabs";

export const FILTER_BOX_ID = "field-filter";
export const TREE_ID = "field-tree";

/** Waits for a frame, in which the pane is shown and a closing dialog or menu gives the focus back. */
export function focusLater(id: string): void {
  showTab("fields");
  requestAnimationFrame(() => setTimeout(() => document.getElementById(id)?.focus()));
}

export function focusTree(): void {
  document.getElementById(TREE_ID)?.focus();
}

let isFocusOwed = false;

/** Gives the focus to the tree of the file that `open` opens, if it does, as soon as that tree is shown. */
export async function focusTreeAfter(open: () => Promise<boolean>): Promise<void> {
  isFocusOwed = true;
  let isOpened = false;
  try {
    isOpened = await open();
  } finally {
    isFocusOwed &&= isOpened;
  }
}

export function takeOwedFocus(): void {
  if (isFocusOwed) focusLater(TREE_ID);
  isFocusOwed = false;
}
