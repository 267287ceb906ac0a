import { startTables } from "../../store/arrays";
import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";

export const feature: Feature = {
  tabs: [
    {
      id: "table",
      pane: "tools",
      title: "Table",
      order: 20,
      Panel: lazyNamed(() => import("./TablePanel"), "TablePanel"),
    },
  ],
  start: startTables,
};
