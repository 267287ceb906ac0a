import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";

const Panel = lazyNamed(() => import("./ChangesPanel"), "ChangesPanel");

export const feature: Feature = { tabs: [{ id: "changes", pane: "tools", title: "Changes", order: 90, Panel }] };
