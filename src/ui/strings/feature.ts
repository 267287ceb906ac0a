import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";

export const feature: Feature = {
  tabs: [
    {
      id: "strings",
      pane: "tools",
      title: "Strings",
      order: 40,
      Panel: lazyNamed(() => import("./StringsPanel"), "StringsPanel"),
    },
  ],
};
