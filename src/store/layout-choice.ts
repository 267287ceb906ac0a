/** Which layout a file gets. */
import { create } from "zustand";
import { documentBlob } from "../document/blob";
import { presetText } from "../formats/presets";
import type { LayoutSource } from "../layout/source";
import { detectPreset } from "./decoder";
import { useFile } from "./file";
import {
  isLayoutEdited,
  layoutFrom,
  type LayoutInUse,
  layoutTitle,
  setLayout,
  switchLayout,
  useLayout,
} from "./layout";
import { notify } from "./notices";

export const STARTER: LayoutSource = {
  language: "loupe",
  text: `// Paste a C header or a struct.unpack line, or type fields as in C:
//   char magic[4];
//   u32 count;
//   f32 values[count];
endian little;
`,
};

export const useDetection = create(() => ({ isDetecting: false }));

export function startBlankLayout(): void {
  setLayout(STARTER, { kind: "starter" });
}

export async function presetLayout(id: string, choices: Partial<LayoutSource> = {}): Promise<LayoutInUse> {
  const text = await presetText(id);
  if (text === undefined) throw new Error(`There is no preset named "${id}" in this version of Byteloupe.`);
  return layoutFrom({ ...choices, language: "loupe", text }, { kind: "preset", id });
}

export async function applyPreset(id: string): Promise<void> {
  switchLayout(await presetLayout(id));
}

/** The file's preset. Undefined also if the user has meanwhile opened another file or touched the layout. */
async function detect(blob: Blob): Promise<LayoutInUse | undefined> {
  const { text } = useLayout.getState().source;
  const fileId = useFile.getState().file?.id;
  const isSameFile = () => useFile.getState().file?.id === fileId;
  useDetection.setState({ isDetecting: true });
  try {
    const id = await detectPreset(blob);
    const found = id === undefined ? undefined : await presetLayout(id);
    return isSameFile() && useLayout.getState().source.text === text ? found : undefined;
  } finally {
    if (isSameFile()) useDetection.setState({ isDetecting: false });
  }
}

/**
 * A known format gets its preset. Any other file keeps a layout of the user's own, since it is likely the next of
 * the same kind, or else gets the starter.
 */
export async function chooseLayoutFor(blob: Blob): Promise<void> {
  const before = useLayout.getState();
  const isUsers = isLayoutEdited(before) || ["own", "file", "link"].includes(before.origin.kind);
  if (!isUsers) startBlankLayout();
  const found = await detect(blob);
  const isUsersVersionOfIt = isUsers && before.pristine.text === found?.source.text;
  if (!found || isUsersVersionOfIt) return;
  switchLayout(found);
  if (!isUsers) return;
  notify({
    key: "layout",
    message: `Showing this file as ${layoutTitle(found.origin)}.`,
    actions: [{ label: "Use my layout instead", run: () => switchLayout(before) }],
  });
}

export async function detectAgain(): Promise<void> {
  const { file, document } = useFile.getState();
  const found = file && (await detect(await documentBlob(document, file.blob)));
  if (found) switchLayout(found);
  else notify({ key: "layout", message: "No preset recognizes this file." });
}
