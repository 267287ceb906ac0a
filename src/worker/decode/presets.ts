import type { ByteSource } from "../../bytes/source";
import { detect } from "../../decode/detect";
import { PRESETS, presetText } from "../../formats/presets";
import { compileLayout } from "../../layout/compile";
import type { Layout } from "../../layout/model";
import { nextTask } from "./slices";

let compiled: Promise<{ id: string; layout: Layout }[]> | undefined;

async function compileAll() {
  const texts = await Promise.all(PRESETS.map(async ({ id }) => ({ id, text: (await presetText(id)) ?? "" })));
  const candidates = [];
  for (const { id, text } of texts) {
    await nextTask();
    const { layout } = await compileLayout({ language: "loupe", text }, presetText);
    if (layout) candidates.push({ id, layout });
  }
  return candidates;
}

/** Compiles the presets once. After a failure to fetch them, the next call tries again. */
export function loadPresets() {
  return (compiled ??= compileAll().catch(() => ((compiled = undefined), [])));
}

export async function presetFor(source: ByteSource): Promise<string | undefined> {
  return detect(await loadPresets(), source)?.id;
}
