import { CircleX } from "lucide-react";
import { useSettledCompilation } from "./useSettled";

/** Tells, from behind another tab, that the layout does not compile. */
export function LayoutBadge() {
  const compiled = useSettledCompilation();
  if (!compiled || compiled.order) return null;
  const style = { color: "var(--problem)", verticalAlign: -3 };
  return <CircleX role="img" aria-hidden={false} aria-label="has an error" style={style} />;
}
