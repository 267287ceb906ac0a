import { PRESETS } from "../formats/presets";
import { newFileBytes } from "./decoder";
import { type LayoutInUse, layoutFrom, typedLayout, useLayout } from "./layout";
import { presetLayout, STARTER } from "./layout-choice";
import { inMemory, openContent } from "./open";
import { showTab } from "./tabs";

export type NewFileStart =
  | { readonly kind: "typed"; readonly text: string }
  | { readonly kind: "preset"; readonly id: string }
  | { readonly kind: "present" | "empty" };

async function layoutOf(start: NewFileStart): Promise<LayoutInUse> {
  switch (start.kind) {
    case "typed":
      return typedLayout({ language: "loupe", text: start.text });
    case "preset":
      return presetLayout(start.id);
    case "present":
      return useLayout.getState();
    case "empty":
      return layoutFrom(STARTER, { kind: "starter" });
  }
}

function defaultName({ origin }: LayoutInUse): string {
  const sample = PRESETS.find(({ id }) => origin.kind === "preset" && id === origin.id)?.sample;
  return `untitled${sample?.slice(sample.lastIndexOf(".")) ?? ".bin"}`;
}

/**
 * Opens the smallest file that fits a layout, with its constants, counts and checksums filled in. False if the user
 * would rather keep the present file.
 */
export async function newFile(name: string, start: NewFileStart): Promise<boolean> {
  const layout = await layoutOf(start);
  const bytes = start.kind === "empty" ? new Uint8Array() : await newFileBytes(layout.source);
  const isOpened = await openContent(inMemory(name.trim() || defaultName(layout), bytes), layout);
  if (isOpened) showTab("fields");
  return isOpened;
}
