import { useSyncExternalStore } from "react";
import type { PaneId } from "../kit/feature";
import { TABS } from "./features";
import { Pane } from "./Pane";
import { Slot } from "../kit/Slot";
import { Split } from "./Split";

const NARROW = matchMedia("(width < 860px)");

function watchWidth(listener: () => void) {
  NARROW.addEventListener("change", listener);
  return () => NARROW.removeEventListener("change", listener);
}

function tabsOf(...panes: PaneId[]) {
  return panes.flatMap((id) => TABS.filter(({ pane }) => pane === id));
}

export function Workspace() {
  const isNarrow = useSyncExternalStore(watchWidth, () => NARROW.matches);
  const views = (
    <Pane label="Views" tabs={tabsOf("views")} beside={<Slot id="besideViews" />} under={<Slot id="underViews" />} />
  );
  if (isNarrow) {
    return (
      <Split key="narrow" label="views and tools" orientation="vertical" firstPercent={48}>
        {views}
        <Pane label="Tools" tabs={tabsOf("fields", "tools", "value", "preview")} />
      </Split>
    );
  }
  const previews = tabsOf("preview");
  return (
    <Split label="the columns" orientation="horizontal" firstPercent={55}>
      <Split label="views and tools" orientation="vertical" firstPercent={63}>
        {views}
        <Pane label="Tools" tabs={tabsOf("tools")} />
      </Split>
      <Split label="the structure and the value" orientation="vertical" firstPercent={63}>
        <Pane label="Structure" tabs={tabsOf("fields")} />
        <Split label="the value and the picture" orientation="horizontal" firstPercent={62}>
          <Pane label="Readings" tabs={tabsOf("value")} />
          {previews.length > 0 && <Pane label="Pictures" tabs={previews} />}
        </Split>
      </Split>
    </Split>
  );
}
