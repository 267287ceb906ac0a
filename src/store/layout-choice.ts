/** Which layout a file gets. */
import { create } from "zustand";
import { documentBlob } from "../document/blob";
import { presetText } from "../formats/presets";
import type { LayoutSource } from "../layout/source";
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
  text: `// Describe the file as in C, one field after another. The views follow as you type:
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

/** A file keeps a layout of the user's own, since it is likely the next of the same kind, or else gets the starter. */
export async function chooseLayoutFor(_blob: Blob): Promise<void> {
  if (!isLayoutEdited() && !["own", "file", "link"].includes(useLayout.getState().origin.kind)) startBlankLayout();
}
