/** Chooses a layout for a file by `match` rules. */
import { Reader } from "../bytes/reader";
import { memorySource, sameBytes, type ByteSource } from "../bytes/source";
import { holds } from "../decode/evaluate";
import { faultMessage } from "../decode/fault";
import { Tree } from "../decode/tree";
import { compileLayout } from "../layout/compile";
import type { Layout } from "../layout/model";
import { guessUtf16, JUDGED_BYTES } from "../text/utf16";

/** A `match` expression that takes longer than this does not hold. */
const EXPRESSION_MILLISECONDS = 1000;

function longestBytes({ matches }: Layout, source: ByteSource): number {
  const lengths = matches.map((match) => {
    if (match.kind !== "bytes" || match.offset + match.bytes.length > source.size) return 0;
    return sameBytes(source.read(match.offset, match.bytes.length), match.bytes) ? match.bytes.length : 0;
  });
  return Math.max(0, ...lengths);
}

function expressionHolds(layout: Layout, source: ByteSource): boolean {
  return layout.matches.some((match) => {
    if (match.kind !== "expression") return false;
    const { root, clock } = new Tree(layout, source);
    try {
      const test = () => holds(match.test, { struct: root, visible: Infinity, position: 0 });
      return clock.slice(EXPRESSION_MILLISECONDS, test)?.value ?? false;
    } catch (error) {
      faultMessage(error);
      return false;
    }
  });
}

/** Fixed bytes first, the longest match winning; then expressions. Among equals the earlier candidate wins. */
export function detect<Candidate extends { readonly layout: Layout }>(
  candidates: readonly Candidate[],
  source: ByteSource,
): Candidate | undefined {
  const reader = new Reader(source);
  const lengths = candidates.map(({ layout }) => longestBytes(layout, reader));
  const longest = Math.max(0, ...lengths);
  return longest > 0
    ? candidates[lengths.indexOf(longest)]
    : candidates.find(({ layout }) => expressionHolds(layout, reader));
}

type PresetText = (id: string) => Promise<string | undefined>;

/** A preset's rules each start a line, and hold no semicolon before their last. */
const BYTE_RULES = /^match \d[^;]*;/gm;
const EXPRESSION_RULES = /^(?:match \([^;]*|endian \w+);/gm;
/** A file that fails a rule even without this is spared compiling the whole layout. */
const LAST_CONDITION_ON_A_TYPE = / && present\(peek\(\w+\)\)\);/g;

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
    const alone = `${rules.join("\n")} bytes content[];`;
    const loosened = alone.replace(LAST_CONDITION_ON_A_TYPE, ");");
    const sieve = loosened === alone ? undefined : await compiled(loosened);
    if (sieve && !detect([{ layout: sieve }], source)) return [];
    const layout = (await compiled(alone)) ?? (await compiled(text));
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
