import { useId, type ComponentProps, type ReactNode } from "react";
import { Scrollbar } from "./Scrollbar";
import { windowStart, type VirtualScroll } from "./useVirtualRows";
import "./VirtualRows.css";

interface Props extends ComponentProps<"div"> {
  readonly scroll: VirtualScroll;
  /** The accessible name. */
  readonly label: string;
  /** Stays above the rows, and scrolls sideways with them. */
  readonly header?: ReactNode;
  /** Drawn behind the thumb, over the whole height of the scrollbar. */
  readonly track?: ReactNode;
}

/**
 * Fills its parent with a list and its scrollbar. The children are the rows of `scroll.rows`, in normal flow and each
 * `scroll.rowHeight` tall. Other props go to the element that holds the header and the rows.
 */
export function VirtualRows({ scroll, label, header, track, children, className = "", ...list }: Props) {
  const ownId = useId();
  const { id = ownId } = list;
  const { first, top, rowHeight, attach } = scroll;
  // Rows keep their place in a layer that moves, so the browser paints only those that come into view.
  const origin = windowStart(first);
  const shift = Math.round((origin - top) * rowHeight * devicePixelRatio) / devicePixelRatio;
  const layer = { paddingTop: (first - origin) * rowHeight, transform: `translateY(${shift}px)` };
  return (
    <div className="virtual">
      <div {...list} id={id} aria-label={label} className={`virtual-list ${className}`}>
        {header}
        <div ref={attach} className="virtual-viewport" role="presentation">
          <div className="virtual-rows" role="presentation" style={layer}>
            {children}
          </div>
        </div>
      </div>
      <Scrollbar scroll={scroll} label={label} controls={id} track={track} isTabStop={list.role === undefined} />
    </div>
  );
}
