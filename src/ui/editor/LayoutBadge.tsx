import { CircleX, TriangleAlert } from "lucide-react";
import { useSettledCompilation } from "./useSettled";

/** Tells, from behind another tab, that the layout does not compile, or has warnings. */
export function LayoutBadge() {
  const compiled = useSettledCompilation();
  if (!compiled || (compiled.order && compiled.diagnostics.length === 0)) return null;
  const [Icon, label, color] = compiled.order
    ? [TriangleAlert, "has a warning", "var(--warning)"]
    : [CircleX, "has an error", "var(--problem)"];
  return <Icon role="img" aria-hidden={false} aria-label={label} style={{ color, verticalAlign: -3 }} />;
}
