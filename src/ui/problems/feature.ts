import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";
import { fixAll, hasFixable, showNextProblem } from "./actions";
import { ProblemCount } from "./ProblemCount";

export const feature: Feature = {
  tabs: [
    {
      id: "problems",
      pane: "tools",
      title: "Problems",
      order: 90,
      Panel: lazyNamed(() => import("./ProblemsPanel"), "ProblemsPanel"),
      Badge: ProblemCount,
    },
  ],
  commands: [
    { id: "next-problem", title: "Go to the next problem", group: "Fields", shortcut: "F8", run: showNextProblem },
    { id: "fix-all", title: "Fix all problems", group: "Fields", enabled: hasFixable, run: fixAll },
  ],
};
