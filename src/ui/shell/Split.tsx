import type { ReactNode } from "react";
import { Group, Panel, Separator } from "react-resizable-panels";

interface SplitProps {
  /** Names the two sides, for the divider between them. */
  readonly label: string;
  readonly orientation: "horizontal" | "vertical";
  readonly firstPercent: number;
  readonly children: readonly [ReactNode, ReactNode];
}

export function Split({ label, orientation, firstPercent, children: [first, second] }: SplitProps) {
  if (!second) return first;
  return (
    <Group orientation={orientation}>
      <Panel defaultSize={`${firstPercent}%`} minSize={orientation === "horizontal" ? 160 : 70}>
        {first}
      </Panel>
      <Separator className="split-line" aria-label={`Resize ${label}`} />
      <Panel minSize={orientation === "horizontal" ? 120 : 35}>{second}</Panel>
    </Group>
  );
}
