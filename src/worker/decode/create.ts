import { presetText } from "../../formats/presets";
import { compileLayout } from "../../layout/compile";
import type { LayoutSource } from "../../layout/source";

/** The bytes of a new file. Rejects with the reason where the layout has an error, or cannot be filled in. */
export async function createFrom(source: LayoutSource): Promise<Uint8Array> {
  const { layout, diagnostics } = await compileLayout(source, presetText);
  const mistake = diagnostics.find(({ severity }) => severity === "error");
  if (!layout) throw new Error(`The layout has an error: ${mistake?.message}`);
  const { createFile } = await import("../../edit/create");
  return createFile(layout);
}
