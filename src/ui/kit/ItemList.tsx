import "./ItemList.css";
import type { ReactNode } from "react";

/** A boxed list of things, each with its own buttons. */
export function ItemList({ label, children }: { readonly label: string; readonly children: ReactNode }) {
  return (
    <ul className="item-list" aria-label={label}>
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
