import { startDecoder } from "../../store/decoder";
import { startFollowingSelection } from "../../store/field";
import { startFollowingSpace } from "../../store/space";
import { startSurveying } from "../../store/survey";
import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";
import { FIELD_COMMANDS } from "./commands";
import { startEditing } from "./editing";
import { Coverage, SelectedPath } from "./StatusItems";
import { startFieldView } from "./view";

export const feature: Feature = {
  tabs: [
    {
      id: "fields",
      pane: "fields",
      title: "Fields",
      order: 0,
      keepMounted: true,
      Panel: lazyNamed(() => import("./FieldsPanel"), "FieldsPanel"),
      Controls: lazyNamed(() => import("./FieldControls"), "FieldControls"),
    },
  ],
  commands: FIELD_COMMANDS,
  dialogs: [{ id: "go-to-field", Dialog: lazyNamed(() => import("./GoToFieldDialog"), "GoToFieldDialog") }],
  slots: [
    { slot: "statusLeft", order: 0, Item: SelectedPath },
    { slot: "statusRight", order: 0, Item: Coverage },
  ],
  start() {
    startEditing();
    startSurveying();
    startFollowingSelection();
    startFollowingSpace();
    startFieldView();
    startDecoder();
  },
};
