import { hasFile, useFile } from "../../store/file";
import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";
import { useOverview } from "./settings";

const command = { group: "View", enabled: hasFile };

export const feature: Feature = {
  slots: [{ slot: "scrollTrack", order: 0, Item: lazyNamed(() => import("./Overview"), "Overview") }],
  commands: [
    {
      ...command,
      id: "overview-entropy",
      title: "Overview strip: entropy",
      run: () => useOverview.setState({ shows: "entropy" }),
    },
    {
      ...command,
      id: "overview-classes",
      title: "Overview strip: byte classes",
      run: () => useOverview.setState({ shows: "classes" }),
    },
    {
      ...command,
      id: "overview-marks",
      title: "Overview strip: marks only",
      run: () => useOverview.setState({ shows: "marks" }),
    },
    {
      ...command,
      id: "overview-whole",
      title: "Overview strip: read the whole file",
      run: () => useOverview.setState({ wholeFileId: useFile.getState().file?.id }),
    },
  ],
};
