import type { MouseEvent, PointerEvent } from "react";

const PHONE = "(max-width: 600px)";

let pressedWhileSelected: EventTarget | undefined;

/** Handlers for a row or a cell. With no keyboard at hand, a tap on what is already selected edits it. */
export function onSecondTap(isSelected: boolean, edit: () => void) {
  return {
    onPointerDown({ pointerType, currentTarget }: PointerEvent) {
      const isTap = pointerType !== "mouse" || matchMedia(PHONE).matches;
      pressedWhileSelected = isSelected && isTap ? currentTarget : undefined;
    },
    onClick({ currentTarget }: MouseEvent) {
      if (pressedWhileSelected === currentTarget) edit();
      pressedWhileSelected = undefined;
    },
  };
}
