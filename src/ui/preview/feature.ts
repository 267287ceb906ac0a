import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";

export const feature: Feature = {
  tabs: [
    {
      id: "preview",
      pane: "preview",
      title: "Preview",
      order: 10,
      Panel: lazyNamed(() => import("./PreviewPanel"), "PreviewPanel"),
    },
    {
      id: "pixels",
      pane: "preview",
      title: "Pixels",
      order: 20,
      Panel: lazyNamed(() => import("./PixelsPanel"), "PixelsPanel"),
    },
  ],
};
