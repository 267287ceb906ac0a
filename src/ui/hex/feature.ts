import { followEdits } from "../../store/follow";
import { settingCommands } from "../grid/bytes/setting";
import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";
import { COMMANDS, FORM_IDS } from "./commands";
import { GROUPS, HEX_ROW, OFFSETS } from "./settings";
import { ModeStatus, SelectionStatus } from "./Status";

const Dialog = lazyNamed(() => import("./FormDialog"), "FormDialog");

export const feature: Feature = {
  tabs: [
    {
      id: "hex",
      pane: "views",
      title: "Hex",
      order: 0,
      keepMounted: true,
      Panel: lazyNamed(() => import("./HexView"), "HexView"),
      Controls: lazyNamed(() => import("./HexControls"), "HexControls"),
    },
  ],
  commands: [...COMMANDS, ...[HEX_ROW, GROUPS, OFFSETS].flatMap((setting) => settingCommands("Hex", setting))],
  dialogs: FORM_IDS.map((id) => ({ id, Dialog })),
  slots: [
    { slot: "statusLeft", order: 50, Item: SelectionStatus },
    { slot: "statusRight", order: 50, Item: ModeStatus },
  ],
  start: followEdits,
};
