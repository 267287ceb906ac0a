/** Detection that compiles the presets' `match` rules alone, since compiling every preset whole would delay each open. */
import { memorySource, type ByteSource } from "../bytes/source";
import { compileLayout } from "../layout/compile";
import type { Layout } from "../layout/model";
import { guessUtf16, JUDGED_BYTES } from "../text/utf16";
import { detect } from "./detect";

type PresetText = (id: string) => Promise<string | undefined>;

/** A preset's rules each start a line, and hold no semicolon before their last. */
const BYTE_RULES = /^match \d[^;]*;/gm;
const EXPRESSION_RULES = /^(?:match \([^;]*|endian \w+);/gm;

const layouts = new Map<string, Layout | undefined>();

/** Gives the id that `detect` would choose among the presets, in their order. */
export async function detectPreset(
  presets: readonly { readonly id: string }[],
  presetText: PresetText,
  source: ByteSource,
): Promise<string | undefined> {
  async function compiled(text: string): Promise<Layout | undefined> {
    if (!layouts.has(text)) layouts.set(text, (await compileLayout({ language: "loupe", text }, presetText)).layout);
    return layouts.get(text);
  }

  /** Rules that name a type or a field do not compile alone, and bring the whole layout. */
  async function candidate(id: string, pattern: RegExp): Promise<{ id: string; layout: Layout }[]> {
    const text = (await presetText(id)) ?? "";
    const rules = text.match(pattern) ?? [];
    if (!rules.some((rule) => rule.startsWith("match"))) return [];
    const layout = (await compiled(`${rules.join("\n")} bytes content[];`)) ?? (await compiled(text));
    return layout ? [{ id, layout }] : [];
  }

  const byBytes = detect((await Promise.all(presets.map(({ id }) => candidate(id, BYTE_RULES)))).flat(), source);
  if (byBytes) return byBytes.id;
  for (const { id } of presets) if (detect(await candidate(id, EXPRESSION_RULES), source)) return id;
  const utf16 = presets.some(({ id }) => id === "utf16") ? await presetText("utf16") : undefined;
  const start = source.read(0, Math.min(source.size, JUDGED_BYTES));
  const guess = utf16 === undefined ? undefined : guessUtf16(start);
  if (utf16 === undefined || guess?.confidence !== "sure") return undefined;
  // Statistics are beyond a `match` rule. The preset finds the order for itself, so it has to find the same.
  const unit = `peek(u16${guess.id.slice(-2)})`;
  const rule = `match (present(characters[0].high_surrogate) ? characters[0].high_surrogate == ${unit} : characters[0].code_point == ${unit});`;
  const layout = await compiled(`${utf16.replace(BYTE_RULES, "").replace(EXPRESSION_RULES, "")}\n${rule}`);
  return layout && detect([{ id: "utf16", layout }], memorySource(start))?.id;
}
