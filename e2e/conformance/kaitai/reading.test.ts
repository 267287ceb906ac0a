import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { problemsIn, treeOver } from "../../../src/decode/testing";
import { layoutOf } from "../../../src/layout/testing";
import { runs, seededRandom } from "../../fuzz/mutate";
import { comparable, referenceReader, referenceValues } from "./reference";

const read = (path) => readFileSync(new URL(path, import.meta.url));

function valuesOrError(reader, bytes) {
  try {
    return referenceValues(reader(bytes));
  } catch (error) {
    return error;
  }
}

describe("random bytes give Kaitai Struct's values, or a problem where it throws", () => {
  test.each(Object.entries(parse(read("features.yaml").toString())))("%s", { timeout: 60_000 }, async (_, body) => {
    const text = stringify({ meta: { id: "sample", endian: "le", encoding: "ISO-8859-1" }, ...body });
    const [reader, layout] = [await referenceReader(text), await layoutOf(text, { language: "ksy" })];
    const random = seededRandom();
    let compared = 0;
    for (let run = runs(100); run > 0; run--) {
      const bytes = Buffer.from(Array.from({ length: 8 + random(24) }, () => random(random(4) ? 4 : 256)));
      const [theirs, tree, hex] = [valuesOrError(reader, bytes), treeOver(layout, bytes), bytes.toString("hex")];
      const problems = problemsIn(tree).map(({ path, message }) => `${path}: ${message}`);
      expect(problems.length > 0, `${hex} ${problems} ${theirs}`).toBe(theirs instanceof Error);
      if (theirs instanceof Error) continue;
      expect(comparable(tree.root, theirs), hex).toEqual(theirs);
      compared++;
    }
    expect(compared).toBeGreaterThan(10);
  });
});

test.each([
  ["executable", "elf/sample.elf"],
  ["constants", "java-class/sample.class"],
  ["sound", "wav/sample.wav"],
  ["archive", "zip/sample.zip"],
  ["picture", "png/sample.png"],
])("%s.ksy reads %s as Kaitai Struct does", { timeout: 60_000 }, async (name, sample) => {
  const [text, imports] = [read(`${name}.ksy`).toString(), { container: read("container.ksy").toString() }];
  const bytes = read(`../../../src/formats/${sample}`);
  const theirs = referenceValues((await referenceReader(text, imports))(bytes));
  const tree = treeOver(await layoutOf(text, { language: "ksy", imports }), bytes);
  expect(problemsIn(tree)).toEqual([]);
  expect(comparable(tree.root, theirs)).toEqual(theirs);
});
