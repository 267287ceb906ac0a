import { expect, test } from "vitest";
import { PRESETS, presetText } from "../../src/formats/presets";
import { suggestionsAt } from "../../src/layout/assist/complete";
import { explainAt } from "../../src/layout/assist/explain";
import { analyse } from "../../src/layout/loupe/compile";
import { applyEdits } from "../../src/layout/source";
import { mutateText, runs, seededRandom } from "./mutate";

const SMALL = [
  'endian big; match 0 "BM"; enum K : u8 { a, b = 5 }; K k; if (k == a) u16 x; else if (k) f32 y[2][k];',
  "struct R(n) { u8 c[n]; align(4); }; typedef R(2) S size(8); S s[] until (it.c[0] == 'x'); u32 c = crc32(s);",
  "abi win32; typedef struct { unsigned a : 3, : 0; union { short b; char c[3]; }; } T;",
  'let N = 1 << 2; text(utf16, prefix: u8) t; switch (t) { case "a", "b": bytes d[N] via(xor(1)); default: {} }',
  "import bmp; [[summary(n)]] struct L { u8 n == sizeof(u8); if (peek(char[2], 1)) L next @ $pos + n; }; L l;",
];

/** Most changes to single characters end at the parser. Swapping words reaches the checks behind it. */
function swapWords(text, random) {
  const pieces = text.split(/(\w+)/);
  const anyWord = () => 1 + 2 * random((pieces.length - 1) / 2);
  for (let left = 1 + random(3); left > 0; left--) pieces[anyWord()] = pieces[anyWord()];
  return pieces.join("");
}

test("mutated layouts give a model or located errors, and the editor's help never fails", async () => {
  const random = seededRandom();
  const presets = await Promise.all(PRESETS.map(({ id }) => presetText(id)));
  for (let run = runs(600); run > 0; run--) {
    const seeds = random(12) ? SMALL : presets;
    const text = (random(2) ? mutateText : swapWords)(seeds[random(seeds.length)], random);
    const analysis = await analyse({ language: "loupe", text }, presetText);
    const { layout, diagnostics } = analysis.compilation;
    expect(layout === undefined, text).toBe(diagnostics.some(({ severity }) => severity === "error"));
    for (const { span, fix } of diagnostics.filter(({ span }) => span.file === undefined)) {
      expect(0 <= span.from && span.from <= span.to && span.to <= text.length, text).toBe(true);
      if (fix) expect(applyEdits(text, fix.edits)).not.toBe(text);
    }
    const offset = random(text.length + 1);
    explainAt(analysis, offset);
    await suggestionsAt(text, offset, offset, { names: [], text: presetText });
  }
});
