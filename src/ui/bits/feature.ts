import { selectedField } from "../../store/field";
import { selectionIn, shown, shownSelection } from "../../store/shown";
import { inTurn } from "../../store/turns";
import { flipBit } from "../../store/typing";
import { activeCell } from "../grid/bytes/cursor";
import { settingCommands } from "../grid/bytes/setting";
import { shownBitOrder } from "../grid/bytes/useShownBitOrder";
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
  commands: [
    {
      id: "bits.flip",
      title: "Flip the bit at the cursor",
      group: "Edit",
      shortcut: "Space",
      localShortcut: true,
      enabled: () => shownSelection().from < shown().size,
      run: () =>
        inTurn(() => flipBit(activeCell(selectionIn(shown()), 1), selectedField()?.order.bitOrder ?? shownBitOrder())),
    },
    ...[BITS_ROW, BIT_ORDER].flatMap((setting) => settingCommands("Bits", setting)),
  ],
};
