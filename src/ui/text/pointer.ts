import type { PointerEvent } from "react";
import type { ByteRange } from "../../text/spans";
import type { VirtualScroll } from "../grid/useVirtualRows";
import { currentCursor, selectBetween } from "./cursor";

const AUTOSCROLL_MS = 60;

function nearest(elements: Iterable<Element>, distance: (box: DOMRect) => number): Element | undefined {
  const ranked = Array.from(elements, (element) => ({ element, distance: distance(element.getBoundingClientRect()) }));
  return ranked.sort((a, b) => a.distance - b.distance)[0]?.element;
}

/** The character under a point, or the nearest one. */
function characterAt(viewport: Element, x: number, y: number): ByteRange | undefined {
  const row = nearest(viewport.querySelectorAll("[role=row]"), (box) => Math.max(box.top - y, y - box.bottom));
  const cell = nearest(row?.querySelectorAll("[data-start]") ?? [], (box) => Math.max(box.left - x, x - box.right));
  if (!cell) return undefined;
  const start = Number(cell.getAttribute("data-start"));
  return { start, end: start + Number(cell.getAttribute("data-length")) };
}

/** A press puts the cursor on a character. A drag, or a press with Shift, selects whole characters. */
export function startSelecting(event: PointerEvent, { viewport, model }: VirtualScroll): void {
  const pressed = viewport && event.button === 0 ? characterAt(viewport, event.clientX, event.clientY) : undefined;
  if (!viewport || !pressed) return;
  const { anchor } = currentCursor();
  const first = event.shiftKey ? { start: anchor, end: anchor } : pressed;
  let hasLeft = event.shiftKey;
  let { clientX: x, clientY: y } = event;

  const follow = () => {
    const last = characterAt(viewport, x, y);
    if (!last) return;
    hasLeft ||= last.start !== pressed.start;
    if (!hasLeft) selectBetween(first.start, first.start, false);
    else if (last.start < first.start) selectBetween(first.end, last.start, false);
    else selectBetween(first.start, last.end, false);
  };
  follow();
  if (event.pointerType === "touch") return;

  const timer = setInterval(() => {
    const { top, bottom } = viewport.getBoundingClientRect();
    if (y >= top && y <= bottom) return;
    model.scrollTo(model.top + (y < top ? -1 : 1));
    follow();
  }, AUTOSCROLL_MS);
  const drag = new AbortController();
  const stop = () => {
    clearInterval(timer);
    drag.abort();
  };
  const move = (moved: globalThis.PointerEvent) => {
    ({ clientX: x, clientY: y } = moved);
    follow();
  };
  window.addEventListener("pointermove", move, { signal: drag.signal });
  window.addEventListener("pointerup", stop, { signal: drag.signal });
  window.addEventListener("pointercancel", stop, { signal: drag.signal });
}
