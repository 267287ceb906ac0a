import "./PanelToolbar.css";
import type { ReactNode } from "react";

/** A wrapping row of controls across the top of a panel. */
export function PanelToolbar({ children }: { readonly children: ReactNode }) {
  return <div className="panel-toolbar">{children}</div>;
}
