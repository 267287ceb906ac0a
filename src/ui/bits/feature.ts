import { settingCommands } from "../grid/bytes/setting";
import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";
import { BIT_ORDER, BITS_ROW } from "./settings";

export const feature: Feature = {
  tabs: [
    {
      id: "bits",
      pane: "views",
      title: "Bits",
      order: 1,
      keepMounted: true,
      Panel: lazyNamed(() => import("./BitsView"), "BitsView"),
      Controls: lazyNamed(() => import("./BitsControls"), "BitsControls"),
    },
  ],
  commands: [BITS_ROW, BIT_ORDER].flatMap((setting) => settingCommands("Bits", setting)),
};
