import { useSyncExternalStore } from "react";
import { useFile } from "../../store/file";
import { useLayout } from "../../store/layout";
import type { PaneId } from "../kit/feature";
import { Slot } from "../kit/Slot";
import { TABS } from "./features";
import { Pane } from "./Pane";
import { Split } from "./Split";
import { StartPage } from "./StartPage";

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
  const hasFile = useFile(({ file }) => file !== undefined);
  return hasFile ? <WithFile isNarrow={isNarrow} /> : <WithoutFile isNarrow={isNarrow} />;
}

function WithoutFile({ isNarrow }: { readonly isNarrow: boolean }) {
  const hasLayout = useLayout(({ origin }) => origin.kind !== "none");
  if (!hasLayout) return <StartPage />;
  return (
    <Split label="the start and the tools" orientation={isNarrow ? "vertical" : "horizontal"} firstPercent={52}>
      <StartPage />
      <Pane label="Tools" tabs={TABS.filter(({ worksWithoutFile }) => worksWithoutFile)} />
    </Split>
  );
}

function WithFile({ isNarrow }: { readonly isNarrow: boolean }) {
  const views = (
    <Pane
      label="Views"
      tabs={isNarrow ? tabsOf("views", "preview") : tabsOf("views")}
      under={<Slot id="underViews" />}
    />
  );
  if (isNarrow) {
    return (
      <Split key="narrow" label="the views and the rest" orientation="vertical" firstPercent={48}>
        {views}
        <Pane label="Tools" tabs={tabsOf("fields", "tools", "value")} />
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
