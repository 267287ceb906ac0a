import { presetText } from "../../formats/presets";
import { explainAt, type Explanation } from "../../layout/assist/explain";
import { analyse, type Analysis } from "../../layout/loupe/compile";
import type { LayoutSource } from "../../layout/source";
import { useLayout } from "../../store/layout";

const analyses = new WeakMap<LayoutSource, Promise<Analysis>>();

/** What the word at an offset of the present layout text means. */
export async function meaningAt(offset: number): Promise<Explanation | undefined> {
  const { source } = useLayout.getState();
  if (source.language !== "loupe") return undefined;
  const analysis = analyses.get(source) ?? analyse(source, presetText);
  analyses.set(source, analysis);
  return explainAt(await analysis, offset);
}
