import "./ResultList.css";
import { useEffect, useId, type CSSProperties, type KeyboardEvent, type ReactNode } from "react";
import { rowAfterKey } from "./scroll";
import { useVirtualRows } from "./useVirtualRows";
import { VirtualRows } from "./VirtualRows";

const ROW_HEIGHT = 24;

interface Props<Item> {
  readonly label: string;
  readonly items: readonly Item[];
  /** The index of the chosen item; -1 for none. */
  readonly chosen: number;
  readonly onChoose: (item: Item, index: number) => void;
  /** Enter, or a double click, on the chosen item. */
  readonly onAction?: (item: Item) => void;
  /** Enter or a click, unlike the keys that only move. */
  readonly onPress?: (item: Item) => void;
  /** A CSS `grid-template-columns`. */
  readonly columns: string;
  /** The cells of one row. */
  readonly children: (item: Item) => ReactNode;
}

/** A list of what a pass has found, of any length. The keys and a click choose an item at once. */
export function ResultList<Item>({
  label,
  items,
  chosen,
  onChoose,
  onAction,
  onPress,
  columns,
  children,
}: Props<Item>) {
  const id = useId();
  const scroll = useVirtualRows({ count: items.length, rowHeight: ROW_HEIGHT });
  const { reveal, viewHeight } = scroll;
  useEffect(() => {
    if (chosen >= 0 && viewHeight > 0) reveal(chosen, "nearest");
  }, [chosen, reveal, viewHeight]);

  function onKeyDown(event: KeyboardEvent) {
    if (event.target !== event.currentTarget) return;
    const index = event.key === "Enter" ? Math.max(chosen, 0) : rowAfterKey(event.key, chosen, scroll);
    const item = index === undefined ? undefined : items[index];
    if (index === undefined || item === undefined) return;
    event.preventDefault();
    onChoose(item, index);
    if (event.key !== "Enter") return;
    onPress?.(item);
    onAction?.(item);
  }

  const style: CSSProperties = { height: ROW_HEIGHT, gridTemplateColumns: columns };
  return (
    <VirtualRows
      scroll={scroll}
      label={label}
      role="grid"
      className="results"
      tabIndex={0}
      aria-rowcount={items.length}
      aria-activedescendant={scroll.rows.includes(chosen) ? `${id}-${chosen}` : undefined}
      onKeyDown={onKeyDown}
    >
      {scroll.rows.map((index) => {
        const item = items[index];
        return (
          item !== undefined && (
            <div
              key={index}
              id={`${id}-${index}`}
              role="row"
              aria-rowindex={index + 1}
              aria-selected={index === chosen}
              style={style}
              onClick={({ detail }) => {
                onChoose(item, index);
                if (detail < 2) onPress?.(item);
              }}
              onDoubleClick={() => onAction?.(item)}
            >
              {children(item)}
            </div>
          )
        );
      })}
    </VirtualRows>
  );
}

export function Cell({
  className = "",
  title,
  children,
}: {
  className?: string;
  title?: string;
  children?: ReactNode;
}) {
  return (
    <div role="gridcell" className={`truncate ${className}`} title={title}>
      {children}
    </div>
  );
}

/** The width of a column of offsets into a file of this size. */
export function offsetWidth(size: number): string {
  return `${(size.toString(16).length + 2) * 7.9}px`;
}
