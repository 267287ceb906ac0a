import { expect, test } from "vitest";
import { PRESETS, presetText } from "../../src/formats/presets";
import { sampleOf } from "../../src/formats/testing";
import { decoding, FRESH_VIEW } from "../../src/worker/decode/testing";
import { mutateBytes, runs, seededRandom } from "./mutate";

test.each(PRESETS)("$id gives sound rows and spans for its sample, whole and damaged", async ({ id }) => {
  const [text, sample, random] = [await presetText(id), await sampleOf(id), seededRandom()];
  for (let round = 0; round < runs(3); round++) {
    const bytes =
      round === 0 ? sample : Buffer.concat([mutateBytes(sample.subarray(0, 300), random), sample.subarray(300)]);
    const { run, page } = await decoding(text, bytes);
    await run("survey");
    const view = { ...FRESH_VIEW, toggled: (await run("pathsToOpen", { path: "" })).map((path) => [path, true]) };
    const { rows, total } = await page(view, 0, 400);
    expect(new Set(rows.map((row) => row.id)).size).toBe(Math.min(total, 400));
    const index = random(rows.length);
    if (rows[index])
      expect((await run("rowNear", { view, notation: "auto", id: rows[index].id, by: 0 })).index).toBe(index);

    const { spans } = await run("spans", { space: "", start: 0, end: 4096 });
    expect(spans.filter(({ start, end }, at) => start >= end || start < (spans[at - 1]?.end ?? 0))).toEqual([]);
    const span = spans[random(spans.length)];
    const found = span && (await run("fieldAt", { space: "", bit: span.start }));
    if (span) expect([found.start <= span.start, found.end > span.start]).toEqual([true, true]);
  }
});
