/** The presets as the build has compiled them. */
import type { Layout } from "../layout/model";
import { PRESETS } from "./presets";

export interface StoredPreset {
  readonly text: string;
  readonly layout: Layout;
}

/** For Node alone, where each run starts anew. A model is six times as large as its text, which a browser downloads. */
const MODELS = import.meta.env.SSR
  ? import.meta.glob<StoredPreset>("./*/layout.loupe", { query: "?model", import: "default" })
  : {};

/** Undefined in a browser, and where no preset has that id. */
export async function storedPreset(id: string): Promise<StoredPreset | undefined> {
  return PRESETS.some((preset) => preset.id === id) ? MODELS[`./${id}/layout.loupe`]?.() : undefined;
}

const SIGNATURES = import.meta.glob<Layout>("./*/layout.loupe", {
  query: "?signature",
  import: "default",
  eager: true,
});

/** In the order of `PRESETS`. */
export function presetSignatures(): { id: string; layout: Layout }[] {
  return PRESETS.flatMap(({ id }) => {
    const layout = SIGNATURES[`./${id}/layout.loupe`];
    return layout ? [{ id, layout }] : [];
  });
}
