import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";

export const feature: Feature = {
  tabs: [
    {
      id: "value",
      pane: "value",
      title: "Value",
      order: 10,
      Panel: lazyNamed(() => import("./ValuePanel"), "ValuePanel"),
      Badge: lazyNamed(() => import("./ValuePanel"), "ValueOffset"),
    },
  ],
};
