/** The built-in presets. Each is a folder here that holds `layout.loupe`, `preset.json` and one `sample.*`. */
import { bundledBytes, bundledText } from "./bundled";

export const PRESET_KINDS = ["Images", "Sound and video", "Archives", "Programs", "Data", "Streams", "Text"] as const;

export interface Preset {
  /** The folder's name, and the name under which layouts, links and the command line know the preset. */
  readonly id: string;
  readonly title: string;
  readonly kind: (typeof PRESET_KINDS)[number];
  readonly description: string;
  /** The name to open the sample under. */
  readonly sample: string;
}

const METADATA = import.meta.glob<Omit<Preset, "id">>("./*/preset.json", { eager: true, import: "default" });

/** By kind, then by id. */
export const PRESETS: readonly Preset[] = Object.entries(METADATA)
  .map(([path, metadata]) => ({ id: path.slice("./".length, -"/preset.json".length), ...metadata }))
  .sort((a, b) => PRESET_KINDS.indexOf(a.kind) - PRESET_KINDS.indexOf(b.kind) || (a.id < b.id ? -1 : 1));

/** Undefined where no preset has that id. */
export async function presetText(id: string): Promise<string | undefined> {
  return PRESETS.some((preset) => preset.id === id) ? bundledText(`${id}/layout.loupe`) : undefined;
}

export async function presetSample(id: string): Promise<{ name: string; bytes: Uint8Array<ArrayBuffer> }> {
  const preset = PRESETS.find((candidate) => candidate.id === id);
  if (!preset) throw new Error(`there is no preset named ${id}`);
  const extension = preset.sample.slice(preset.sample.lastIndexOf("."));
  return { name: preset.sample, bytes: await bundledBytes(`${id}/sample${extension}`) };
}
