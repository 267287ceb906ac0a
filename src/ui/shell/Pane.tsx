import "./Pane.css";
import { Maximize2, Minimize2 } from "lucide-react";
import { type ReactNode, useEffect, useLayoutEffect, useRef, useState } from "react";
import { Tab, TabList, TabPanel, Tabs } from "react-aria-components";
import { activeTab, showTab, toggleEnlarged, useTabs } from "../../store/tabs";
import { IconButton } from "../kit/Button";
import { ErrorBoundary } from "../kit/ErrorBoundary";
import type { FeatureTab } from "../kit/feature";

interface PaneProps {
  readonly label: string;
  readonly tabs: readonly FeatureTab[];
  readonly under?: ReactNode;
}

export function Pane({ label, tabs, under }: PaneProps) {
  const ids = tabs.map(({ id }) => id);
  const active = useTabs(({ recent }) => activeTab(recent, ids));
  const isEnlarged = useTabs((state) => state.isEnlarged && state.recent[0] === active);
  const [visited, setVisited] = useState<readonly string[]>([]);
  if (active && !visited.includes(active)) setVisited([...visited, active]);
  const Controls = tabs.find(({ id }) => id === active)?.Controls;
  const list = useRef<HTMLDivElement>(null);
  const takesFocus = useTabs(({ toFocus }) => toFocus !== undefined && toFocus === active);
  useEffect(() => {
    if (!takesFocus) return;
    list.current?.querySelector<HTMLElement>("[data-selected]")?.focus();
    useTabs.setState({ toFocus: undefined });
  }, [takesFocus]);
  // A `:has()` on `main` would restyle the whole page each time that scrolling adds a row.
  useLayoutEffect(() => {
    const main = isEnlarged ? document.querySelector("main") : null;
    main?.setAttribute("data-has-enlarged", "");
    return () => main?.removeAttribute("data-has-enlarged");
  }, [isEnlarged]);
  if (!active) return null;
  return (
    <Tabs
      className="pane"
      data-tab={active}
      data-enlarged={isEnlarged || undefined}
      selectedKey={active}
      onSelectionChange={(key) => showTab(String(key))}
    >
      <div className="pane-head">
        <TabList ref={list} aria-label={label} className="pane-tabs">
          {tabs.map(({ id, title, Badge }) => (
            <Tab key={id} id={id} className="pane-tab">
              {title}
              {Badge && (
                <ErrorBoundary name={title} compact>
                  {" "}
                  <Badge />
                </ErrorBoundary>
              )}
            </Tab>
          ))}
        </TabList>
        <div className="pane-controls">
          <ErrorBoundary key={active} name="This control" compact>
            {Controls && <Controls />}
          </ErrorBoundary>
        </div>
        <IconButton
          className="pane-enlarge"
          icon={isEnlarged ? Minimize2 : Maximize2}
          label={isEnlarged ? "Show all panes" : "Enlarge this pane"}
          onPress={() => toggleEnlarged(active)}
        />
      </div>
      <div className="pane-body">
        {tabs.map(({ id, title, Panel, keepMounted }) => (
          <TabPanel key={id} id={id} className="pane-panel" shouldForceMount={keepMounted && visited.includes(id)}>
            <ErrorBoundary name={`The ${title} panel`}>
              <Panel />
            </ErrorBoundary>
          </TabPanel>
        ))}
      </div>
      {under}
    </Tabs>
  );
}
