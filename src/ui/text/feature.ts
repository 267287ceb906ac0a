import { openDialog } from "../../store/dialogs";
import { hasFile } from "../../store/file";
import { showTab } from "../../store/tabs";
import { detectAgain, startDetectingText, useText } from "../../store/text";
import { encodingOf } from "../../text/encodings";
import type { Feature } from "../kit/feature";
import { lazyNamed } from "../kit/lazyNamed";

const COMMON = { group: "Text", enabled: hasFile };

const unitBytes = () => encodingOf(useText.getState().encoding).unitBytes;

function inTextView(action: () => unknown): () => unknown {
  return () => {
    showTab("text");
    return action();
  };
}

export const feature: Feature = {
  tabs: [
    {
      id: "text",
      pane: "views",
      title: "Text",
      order: 30,
      Panel: lazyNamed(() => import("./TextView"), "TextView"),
      Controls: lazyNamed(() => import("./TextControls"), "TextControls"),
    },
  ],
  commands: [
    {
      ...COMMON,
      id: "text.next-invalid",
      title: "Next invalid sequence",
      run: inTextView(async () => (await import("./actions")).nextInvalid()),
    },
    {
      ...COMMON,
      id: "text.compare",
      title: "Compare encodings, explain garbled text…",
      run: () => openDialog("compare-encodings"),
    },
    { ...COMMON, id: "text.convert", title: "Convert to another encoding…", run: () => openDialog("convert") },
    {
      ...COMMON,
      id: "text.detect",
      title: "Detect the encoding again",
      run: inTextView(detectAgain),
    },
    {
      ...COMMON,
      id: "text.bytes",
      title: "Show or hide the bytes under text",
      run: inTextView(() => useText.setState(({ showsBytes }) => ({ showsBytes: !showsBytes }))),
    },
    {
      ...COMMON,
      id: "text.shift",
      title: "Start UTF-16 or UTF-32 one byte later",
      enabled: () => hasFile() && unitBytes() > 1,
      run: inTextView(() => useText.setState(({ unitShift }) => ({ unitShift: (unitShift + 1) % unitBytes() }))),
    },
  ],
  dialogs: [
    { id: "convert", Dialog: lazyNamed(() => import("./ConvertDialog"), "ConvertDialog") },
    { id: "compare-encodings", Dialog: lazyNamed(() => import("./CompareDialog"), "CompareDialog") },
  ],
  start: startDetectingText,
};
