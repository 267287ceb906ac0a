import { openDialog } from "../../store/dialogs";
import { hasFile } from "../../store/file";
import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";

export const feature: Feature = {
  slots: [{ slot: "underViews", order: 90, Item: lazyNamed(() => import("./GuessOffer"), "GuessOffer") }],
  dialogs: [{ id: "guess", Dialog: lazyNamed(() => import("./GuessDialog"), "GuessDialog") }],
  commands: [
    {
      id: "guess-records",
      title: "Guess the records",
      group: "Layout",
      enabled: hasFile,
      run: () => openDialog("guess"),
    },
  ],
};
