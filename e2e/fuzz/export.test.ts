import ts from "typescript";
import { expect, test } from "vitest";
import { exportLayout } from "../../src/codegen/export";
import { TARGET_IDS } from "../../src/codegen/targets";
import { compilationOf } from "../../src/layout/testing";
import { CASES } from "../conformance/export-cases";
import { output } from "../conformance/tools";
import { runs, seededRandom } from "./mutate";

const WORD = /\$?\w+|[-+*/%&|^<>=]+/g;
const WORDS = CASES.flatMap(({ layout }) => layout.match(WORD));

/** Swaps one word for another, which leaves far more layouts valid than a change of characters does. */
function swapWord(text, random) {
  const words = text.match(WORD);
  const replacement = random(2) ? words[random(words.length)] : WORDS[random(WORDS.length)];
  let left = random(words.length);
  return text.replace(WORD, (word) => (left-- === 0 ? replacement : word));
}

test("a layout that compiles gives well-formed code, or a refusal", async () => {
  const random = seededRandom();
  const pythons = [];
  for (let left = runs(200); left > 0; left--) {
    const text = swapWord(CASES[random(CASES.length)].layout, random);
    const { layout } = await compilationOf(text);
    for (const target of layout ? TARGET_IDS : []) {
      const { code, error } = exportLayout(layout, target, "a");
      const own = code?.split("The rest is the same")[0];
      if (error) expect(error.message, text).toMatch(/cannot express/);
      else if (target === "python") pythons.push(own);
      else if (target === "typescript")
        expect(ts.createSourceFile("a.ts", own, ts.ScriptTarget.Latest).parseDiagnostics, own).toEqual([]);
    }
  }
  const script = "import ast, json, sys; print(len([ast.parse(code) for code in json.load(sys.stdin)]))";
  expect(Number(output("python3", ["-c", script], JSON.stringify(pythons)))).toBeGreaterThan(0);
});
