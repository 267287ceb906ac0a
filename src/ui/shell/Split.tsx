import type { ReactNode } from "react";
import { Group, Panel, Separator, useDefaultLayout } from "react-resizable-panels";
import { paneSizes } from "../../store/tabs";

interface SplitProps {
  /** Names the two sides, for the divider between them. */
  readonly label: string;
  readonly orientation: "horizontal" | "vertical";
  readonly firstPercent: number;
  readonly children: readonly [ReactNode, ReactNode];
}

export function Split({ label, orientation, firstPercent, children: [first, second] }: SplitProps) {
  const id = `${label} ${orientation}`.replaceAll(" ", "-");
  const { defaultLayout, onLayoutChanged } = useDefaultLayout({
    id,
    storage: paneSizes,
    onlySaveAfterUserInteractions: true,
  });
  if (!second) return first;
  return (
    <Group orientation={orientation} defaultLayout={defaultLayout} onLayoutChanged={onLayoutChanged}>
      <Panel id={`${id}-1`} defaultSize={`${firstPercent}%`} minSize={orientation === "horizontal" ? 160 : 70}>
        {first}
      </Panel>
      <Separator className="split-line" aria-label={`Resize ${label}`} />
      <Panel id={`${id}-2`} minSize={orientation === "horizontal" ? 120 : 35}>
        {second}
      </Panel>
    </Group>
  );
}
