import { useRef, type KeyboardEvent, type PointerEvent, type ReactNode } from "react";
import { rowAfterKey } from "./scroll";
import type { VirtualScroll } from "./useVirtualRows";

const MIN_THUMB_PIXELS = 28;

interface Props {
  readonly scroll: VirtualScroll;
  readonly label: string;
  /** The id of what it scrolls. */
  readonly controls: string;
  readonly track?: ReactNode;
  /** False where the list answers the same keys itself. */
  readonly isTabStop: boolean;
}

export function Scrollbar({ scroll, label, controls, track, isTabStop }: Props) {
  const { count, top, rowHeight, viewHeight, scrollTo } = scroll;
  const thumb = useRef<HTMLDivElement>(null);
  /** Where the thumb is held, in pixels from its top. */
  const grip = useRef(0);
  const maxTop = Math.max(count - viewHeight / rowHeight, 0);
  const fraction = maxTop ? Math.min(top / maxTop, 1) : 0;

  function dragTo({ currentTarget, clientY }: PointerEvent) {
    const box = currentTarget.getBoundingClientRect();
    const travel = box.height - (thumb.current?.offsetHeight ?? 0);
    const reached = (clientY - grip.current - box.top) / travel;
    if (travel > 0) scrollTo(reached >= 1 ? maxTop : Math.round(reached * maxTop));
  }

  function onPointerDown(event: PointerEvent) {
    if (event.button !== 0 || !thumb.current) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    const box = thumb.current.getBoundingClientRect();
    const isOnThumb = event.clientY >= box.top && event.clientY <= box.bottom;
    grip.current = isOnThumb ? event.clientY - box.top : box.height / 2;
    if (!isOnThumb) dragTo(event);
  }

  function onKeyDown(event: KeyboardEvent) {
    const row = rowAfterKey(event.key, top, scroll);
    if (row === undefined) return;
    event.preventDefault();
    scrollTo(row);
  }

  return (
    <div
      className="scrollbar"
      role="scrollbar"
      tabIndex={maxTop && isTabStop ? 0 : -1}
      aria-label={`Scroll ${label.toLowerCase()}`}
      aria-controls={controls}
      aria-orientation="vertical"
      aria-valuemin={0}
      aria-valuemax={100}
      aria-valuenow={Math.round(fraction * 100)}
      aria-valuetext={`Row ${Math.min(Math.floor(top) + 1, count)} of ${count}`}
      data-idle={maxTop === 0 || undefined}
      onPointerDown={onPointerDown}
      onPointerMove={(event) => event.currentTarget.hasPointerCapture(event.pointerId) && dragTo(event)}
      onMouseDown={(event) => event.preventDefault()}
      onKeyDown={onKeyDown}
    >
      <div className="scrollbar-track">{track}</div>
      <div
        ref={thumb}
        className="scrollbar-thumb"
        style={{
          height: `max(${MIN_THUMB_PIXELS}px, ${(100 * (count - maxTop)) / Math.max(count, 1)}%)`,
          top: `${fraction * 100}%`,
          translate: `0 ${-fraction * 100}%`,
        }}
      />
    </div>
  );
}
