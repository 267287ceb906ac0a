import { readFileSync } from "node:fs";
import { extname } from "node:path";
import { expect, test } from "vitest";
import { PRESET_KINDS, PRESETS, presetSample, presetText } from "./presets";
import { START_SAMPLES } from "./start-samples";

const onDisk = (path) => readFileSync(new URL(path, import.meta.url));

test.each(PRESETS)("$id gives the layout and the sample in its folder", async ({ id, kind, sample }) => {
  expect(PRESET_KINDS).toContain(kind);
  expect(await presetText(id)).toBe(onDisk(`${id}/layout.loupe`).toString());
  expect(onDisk(`${id}/sample${extname(sample)}`).equals((await presetSample(id)).bytes)).toBe(true);
});

test.each(["", "examples", "__proto__", "../formats/bmp"])("%j names no preset", async (id) => {
  expect(await presetText(id)).toBeUndefined();
});

test.each(START_SAMPLES)("the start sample $id loads with its layout", async ({ load }) => {
  const { bytes, layout } = await load();
  expect(bytes.length).toBeGreaterThan(100);
  expect(layout).toContain("struct");
});
