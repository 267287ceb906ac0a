import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";

export const feature: Feature = {
  tabs: [
    {
      id: "hashes",
      pane: "tools",
      title: "Hashes",
      order: 50,
      Panel: lazyNamed(() => import("./HashesPanel"), "HashesPanel"),
    },
  ],
};
