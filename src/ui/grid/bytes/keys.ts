import type { KeyboardEvent } from "react";
import { CURSOR_ORIGIN, deleteSelection, selectShown } from "../../../store/raw";
import { select } from "../../../store/selection";
import { selectionIn, shown, shownSelection } from "../../../store/shown";
import { inTurn } from "../../../store/turns";
import { typeBackspace } from "../../../store/typing";
import { toggleInserting } from "../../../store/view";
import type { VirtualScroll } from "../useVirtualRows";
import { cursorAt, rangeAfterKey, type Geometry } from "./cursor";

/** The character that a key types, however the keyboard reaches it: with Shift, with AltGr, or on the keypad. */
export function typedCharacter(event: KeyboardEvent): string | undefined {
  const isShortcut = event.metaKey || (event.ctrlKey !== event.altKey && !event.getModifierState("AltGraph"));
  return isShortcut || [...event.key].length !== 1 ? undefined : event.key;
}

const EDITING_KEYS: Partial<Record<string, () => unknown>> = {
  Backspace: typeBackspace,
  Delete: () => deleteSelection("Delete"),
  Insert: toggleInserting,
  Escape: () => selectShown(shownSelection().from),
};

/** Handles the keys that all columns share. `mirror` leads from a position to the cell that draws it, and back. */
export function handleGridKey(
  event: KeyboardEvent,
  geometry: Geometry,
  scroll: VirtualScroll,
  mirror: (position: number) => number,
): void {
  if (event.defaultPrevented || event.altKey || event.nativeEvent.isComposing) return;
  const stroke = { key: event.key, isExtending: event.shiftKey, isLong: event.ctrlKey || event.metaKey };
  const edit = stroke.isLong || (stroke.isExtending && event.key !== "Backspace") ? undefined : EDITING_KEYS[event.key];
  if (!edit && !rangeAfterKey(cursorAt(0), stroke, geometry, scroll.pageRows)) return;
  event.preventDefault();
  void inTurn(edit ?? move);

  function move() {
    const { space, size } = shown();
    const from = selectionIn({ space, size });
    const isBare = from.bitFrom === from.bitTo && !stroke.isExtending;
    const start = isBare ? cursorAt(mirror(from.bitFrom)) : from;
    const to = rangeAfterKey(start, stroke, { ...geometry, sizeBits: size * 8 }, scroll.pageRows);
    if (!to) return;
    if (stroke.key === "PageUp") scroll.scrollTo(scroll.model.top - scroll.pageRows);
    if (stroke.key === "PageDown") scroll.scrollTo(scroll.model.top + scroll.pageRows);
    select({ ...(isBare ? cursorAt(mirror(to.bitFrom)) : to), space }, { origin: CURSOR_ORIGIN });
  }
}
