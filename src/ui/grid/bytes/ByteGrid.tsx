import { useLayoutEffect, useState, type KeyboardEvent, type MouseEvent, type ReactNode, type RefObject } from "react";
import { useSelection } from "../../../store/selection";
import { Slot } from "../../kit/Slot";
import { useRecycledRows } from "../useRecycledRows";
import type { VirtualScroll } from "../useVirtualRows";
import { VirtualRows } from "../VirtualRows";
import { ByteMenu } from "./ByteMenu";
import { ByteRow, type RowContent } from "./ByteRow";
import type { Column, Lane, Marks } from "./cells";
import { cursorAt, type Geometry } from "./cursor";
import { nearestCell, type Hit, type Point } from "./hit";
import { HoverNote } from "./HoverNote";
import { handleGridKey } from "./keys";
import { usePointer } from "./usePointer";
import "./ByteGrid.css";

interface Props {
  readonly view: string;
  readonly label: string;
  readonly gridRef: RefObject<HTMLDivElement | null>;
  readonly scroll: VirtualScroll;
  readonly geometry: Geometry;
  readonly marks: Marks;
  readonly headings: readonly [Lane, ...Lane[]];
  readonly rows: readonly RowContent[];
  /** The id of the active cell, while it is in view. */
  readonly activeId?: string;
  /** Leads from a cell to the position that it draws, and back, where the two differ. */
  readonly mirror?: (position: number) => number;
  readonly onHover: (position: number | undefined) => void;
  /** Is to give the focus to that column. */
  readonly onPress: (hit: Hit, isTouch: boolean) => void;
  readonly onTap: Parameters<typeof usePointer>[0]["onTap"];
  readonly onDoubleClick?: (hit: Hit) => void;
  /** Sees a key first; the keys that move and delete are handled after it. */
  readonly onKeyDown: (event: KeyboardEvent) => void;
  readonly onFocus?: () => void;
  /** Follows the grid, and shares its keys. */
  readonly input?: ReactNode;
}

/** What the Hex and Bits views have in common: rows of cells under headings, with selection, hover and a menu. */
export function ByteGrid(props: Props) {
  const { view, gridRef, scroll, geometry, marks, headings, rows, activeId, onHover, onPress, onTap } = props;
  const { mirror = (position) => position } = props;
  const [menuAt, setMenuAt] = useState<Point>();
  const [hoverAt, setHoverAt] = useState<Point>();

  function hitAt(point: Point, only?: Column): Hit | undefined {
    const hit = nearestCell(point, only ? [only] : headings.map(({ column }) => column), scroll, geometry);
    return hit && { ...hit, position: mirror(hit.position) };
  }
  const pointer = usePointer({ view, scroll, geometry, hitAt, onPress, onTap });

  function hover(point?: Point) {
    const hit = point && hitAt(point);
    const position = hit?.isInside ? hit.position : undefined;
    if (position === marks.hovered) return;
    onHover(position);
    setHoverAt(point && { clientX: point.clientX, clientY: point.clientY });
  }

  function openMenu(event: MouseEvent) {
    event.preventDefault();
    const isPressed = pointer.cancel();
    const hit = isPressed || event.button === 2 ? hitAt(event) : undefined;
    const { bitFrom, bitTo } = marks.selection;
    if (hit && (hit.position + geometry.cellBits <= bitFrom || hit.position >= bitTo))
      pointer.choose(cursorAt(hit.position));
    if (hit) onPress(hit, isPressed);
    const cell = hit ? undefined : boxOf(activeId);
    setMenuAt({ clientX: cell?.left ?? event.clientX, clientY: cell?.bottom ?? event.clientY });
    hover();
  }

  const { slots, isRacing } = useRecycledRows(scroll);
  const request = useSelection((state) => state.reveal);
  useLayoutEffect(() => revealSideways(gridRef.current, activeId), [gridRef, activeId, request]);
  useLayoutEffect(() => onHover(undefined), [onHover, scroll.top]);

  return (
    <div
      className="byte-grid"
      onContextMenu={openMenu}
      onKeyDown={(event) => {
        // Keys pressed in the menu bubble here through its portal.
        if (menuAt) return;
        props.onKeyDown(event);
        handleGridKey(event, geometry, scroll, mirror);
        hover();
      }}
    >
      <VirtualRows
        ref={gridRef}
        id={`${view}-grid`}
        scroll={scroll}
        label={props.label}
        role="grid"
        tabIndex={0}
        aria-multiselectable
        aria-rowcount={scroll.count + 1}
        aria-activedescendant={activeId}
        data-column={headings[0].column}
        style={{ lineHeight: `${scroll.rowHeight}px` }}
        header={<Headings lanes={headings} />}
        track={<Slot id="scrollTrack" />}
        onFocus={props.onFocus}
        onMouseDown={(event) => event.preventDefault()}
        onPointerDown={pointer.onPointerDown}
        onPointerMove={(event) =>
          hover(pointer.onPointerMove(event) || event.pointerType === "touch" ? undefined : event)
        }
        onPointerUp={pointer.onPointerUp}
        onPointerCancel={pointer.cancel}
        onPointerLeave={() => hover()}
        onDoubleClick={(event) => {
          const hit = hitAt(event);
          if (hit?.isInside) props.onDoubleClick?.(hit);
        }}
      >
        {slots.map(({ row, key, order }) => {
          const content = rows[row - scroll.first];
          return content && <ByteRow key={key} order={order} isRacing={isRacing} {...content} />;
        })}
      </VirtualRows>
      {props.input}
      {hoverAt && <HoverNote marks={marks} cellBits={geometry.cellBits} at={hoverAt} />}
      {menuAt && <ByteMenu at={menuAt} onClose={() => setMenuAt(undefined)} />}
    </div>
  );
}

function Headings({ lanes }: { readonly lanes: readonly Lane[] }) {
  return (
    <div role="row" aria-rowindex={1} className="byte-row byte-head">
      <span role="columnheader" className="byte-offset">
        <span className="visually-hidden">Offset</span>
      </span>
      {lanes.map(({ column, cells }) => (
        <div key={column} className={`lane lane-${column}`}>
          {cells.map(({ text, className }, index) => (
            <span key={index} role="columnheader" className={className}>
              {text}
            </span>
          ))}
        </div>
      ))}
    </div>
  );
}

function boxOf(cellId?: string): DOMRect | undefined {
  return cellId ? document.getElementById(cellId)?.getBoundingClientRect() : undefined;
}

function revealSideways(grid: HTMLElement | null, cellId?: string): void {
  const cell = boxOf(cellId);
  if (!grid || !cell) return;
  const { left, right } = grid.getBoundingClientRect();
  if (cell.right > right) grid.scrollLeft += cell.right - right;
  else if (cell.left < left) grid.scrollLeft -= left - cell.left + grid.clientWidth / 2;
}
