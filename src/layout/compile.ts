import { loadEncoding } from "../text/encodings";
import type { PresetText } from "./loupe/compile";
import type { Compilation, Language, LayoutSource } from "./source";

type Compile = (source: LayoutSource, presetText: PresetText) => Promise<Compilation>;

/** Each language is loaded on first use. */
const COMPILERS: Record<Language, Compile> = {
  loupe: async (source, presetText) => (await import("./loupe/compile")).compileLoupe(source, presetText),
  c: async (source) => (await import("./import/c/compile")).compileC(source),
  ksy: async (source) => (await import("./import/ksy/compile")).compileKsy(source),
};

/** Compiles layout text in any language, and loads the encodings that decoding will need. */
export async function compileLayout(source: LayoutSource, presetText: PresetText): Promise<Compilation> {
  const compilation = await COMPILERS[source.language](source, presetText);
  await Promise.all(compilation.layout?.encodings.map((id) => loadEncoding(id)) ?? []);
  return compilation;
}
