import { useEffect, useRef, type PointerEvent } from "react";
import { select } from "../../../store/selection";
import { selectionIn, shown } from "../../../store/shown";
import type { VirtualScroll } from "../useVirtualRows";
import type { Column } from "./cells";
import { activeCell, anchorCell, cellsBetween, cursorAt, type Geometry, type Range } from "./cursor";
import type { Hit, Point } from "./hit";

interface Options {
  readonly view: string;
  readonly scroll: VirtualScroll;
  readonly geometry: Geometry;
  /** The cell nearest to a point, in the given column if there is one. */
  readonly hitAt: (point: Point, column?: Column) => Hit | undefined;
  readonly onPress: (hit: Hit, isTouch: boolean) => void;
  /** A click or tap that selected nothing. `wasActive` if the cursor was on that cell already. */
  readonly onTap: (hit: Hit, tap: { readonly isTouch: boolean; readonly wasActive: boolean }) => void;
}

interface Press {
  readonly hit: Hit;
  readonly start: Point;
  readonly wasActive: boolean;
  /** Absent for a finger that scrolls. */
  readonly anchor?: number;
  point: Point;
  hasDragged: boolean;
}

const TAP_SLOP_PIXELS = 8;
/** The share of the pointer's distance beyond the edge that is scrolled in each frame. */
const AUTOSCROLL_RATE = 0.3;

/** A mouse selects wherever it drags. A finger scrolls, unless it starts on the cursor or at an end of the selection. */
export function usePointer({ view, scroll, geometry, hitAt, onPress, onTap }: Options) {
  const press = useRef<Press>(undefined);
  const frame = useRef(0);
  useEffect(() => () => cancelAnimationFrame(frame.current), []);

  const choose = (range: Range) => select({ ...range, space: shown().space }, { origin: view });

  function extend(current: Press, anchor: number) {
    const position = hitAt(current.point, current.hit.column)?.position ?? anchor;
    current.hasDragged ||= position !== current.hit.position;
    const range = cellsBetween(anchor, position, geometry);
    const { bitFrom, bitTo } = selectionIn(shown());
    if (current.hasDragged && (range.bitFrom !== bitFrom || range.bitTo !== bitTo)) choose(range);
  }

  function scrollAtEdges() {
    const current = press.current;
    const box = scroll.viewport?.getBoundingClientRect();
    if (current?.anchor === undefined || !box) return;
    const { clientY } = current.point;
    const beyond = clientY - Math.max(Math.min(clientY, box.bottom), box.top);
    if (scroll.model.scrollByPixels(beyond * AUTOSCROLL_RATE)) extend(current, current.anchor);
    frame.current = requestAnimationFrame(scrollAtEdges);
  }

  function onPointerDown(event: PointerEvent) {
    const hit = hitAt(event);
    const isOnRows = event.target instanceof Node && scroll.viewport?.contains(event.target);
    if (!hit || !isOnRows || event.button !== 0 || !event.isPrimary) return;
    const selection = selectionIn(shown());
    const active = activeCell(selection, geometry.cellBits);
    const fixed = anchorCell(selection, geometry.cellBits);
    const point = { clientX: event.clientX, clientY: event.clientY };
    const begun = { hit, start: point, point, wasActive: hit.position === active, hasDragged: event.shiftKey };
    if (event.pointerType === "touch") {
      press.current = { ...begun, anchor: begun.wasActive ? fixed : hit.position === fixed ? active : undefined };
    } else {
      press.current = { ...begun, anchor: event.shiftKey ? fixed : hit.position };
      choose(event.shiftKey ? cellsBetween(fixed, hit.position, geometry) : cursorAt(hit.position));
      onPress(hit, false);
    }
    event.currentTarget.setPointerCapture(event.pointerId);
    cancelAnimationFrame(frame.current);
    scrollAtEdges();
  }

  /** Returns whether a press is under way. */
  function onPointerMove(event: PointerEvent): boolean {
    const current = press.current;
    if (!current) return false;
    current.point = { clientX: event.clientX, clientY: event.clientY };
    if (current.anchor === undefined) {
      current.hasDragged ||= Math.abs(event.clientY - current.start.clientY) >= TAP_SLOP_PIXELS;
    } else {
      event.preventDefault();
      extend(current, current.anchor);
    }
    return true;
  }

  function onPointerUp(event: PointerEvent) {
    const current = press.current;
    press.current = undefined;
    if (!current || current.hasDragged) return;
    const isTouch = event.pointerType === "touch";
    if (isTouch) {
      choose(cursorAt(current.hit.position));
      onPress(current.hit, true);
    }
    onTap(current.hit, { isTouch, wasActive: current.wasActive });
  }

  /** Returns whether a press was under way. */
  function cancel(): boolean {
    const wasPressed = press.current !== undefined;
    press.current = undefined;
    return wasPressed;
  }

  return { onPointerDown, onPointerMove, onPointerUp, cancel, choose };
}
