import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";

export const feature: Feature = {
  tabs: [
    { id: "plot", pane: "tools", title: "Plot", order: 25, Panel: lazyNamed(() => import("./PlotPanel"), "PlotPanel") },
  ],
};
