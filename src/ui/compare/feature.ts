import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";

export const feature: Feature = {
  tabs: [
    {
      id: "compare",
      pane: "tools",
      title: "Compare",
      order: 60,
      Panel: lazyNamed(() => import("./ComparePanel"), "ComparePanel"),
    },
  ],
};
