import "./ItemList.css";
import type { MouseEvent, ReactNode } from "react";

/** The first click of a double click may have removed its item, and brought the next under the pointer. */
function dropSecondClick(event: MouseEvent): void {
  if (event.detail > 1) event.stopPropagation();
}

/** A boxed list of things, each with its own buttons. */
export function ItemList({ label, children }: { readonly label: string; readonly children: ReactNode }) {
  return (
    <ul className="item-list" aria-label={label} onClickCapture={dropSecondClick}>
      {children}
    </ul>
  );
}

export function Item({
  title,
  note,
  children,
}: {
  readonly title: string;
  readonly note: string;
  readonly children: ReactNode;
}) {
  return (
    <li>
      <div className="item-text">
        <bdi className="truncate">{title}</bdi>
        <span className="muted">{note}</span>
      </div>
      {children}
    </li>
  );
}
