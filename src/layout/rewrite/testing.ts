import { presetText } from "../../formats/presets";
import { rewriteLayout } from "./text";

/** Runs a rewrite on text in which ‹ and › mark a span. Gives the new text, or the refusal. */
export async function rewritten(marked, rewriteAt) {
  const span = { from: marked.indexOf("‹"), to: marked.indexOf("›") - 1 };
  const source = { language: "loupe", text: marked.replace(/[‹›]/g, "") };
  const result = await rewriteLayout(source, presetText, rewriteAt(span));
  return result.text ?? `refused: ${result.refusal}`;
}
