import fc from "fast-check";
import { expect, test } from "vitest";
import { loadLayout, presetNamed } from "../api/layout";
import { memorySource } from "../bytes/source";
import { detectPreset } from "../inspect/detect";
import { presetSignatures, storedPreset } from "./models";
import { PRESETS, presetText } from "./presets";
import { detected, presetLayout, sampleOf } from "./testing";

/** Each object once, with its members, and the objects among those by number: equal only for graphs of one shape. */
function flattened(graph) {
  const numbers = new Map([[graph, 0]]);
  const reference = (value) => {
    if (typeof value !== "object" || value === null) return value;
    if (!numbers.has(value)) numbers.set(value, numbers.size);
    return [numbers.get(value)];
  };
  const objects = [];
  for (const [object] of numbers)
    objects.push([object.constructor.name, ...Object.entries(object).flatMap(([key, each]) => [key, reference(each)])]);
  return objects;
}

test.each(PRESETS)("the stored $id is what its text compiles to, and shares the same parts", async ({ id }) => {
  const { text, layout } = await storedPreset(id);
  expect(text).toBe(await presetText(id));
  expect(flattened(layout)).toEqual(flattened(await presetLayout(id)));
});

test("a preset is taken as stored, but compiled anew for a toggle", async () => {
  const request = await presetNamed("UTF16");
  expect((await loadLayout({ ...request, endian: undefined })).layout).toBe((await storedPreset("utf16")).layout);
  expect((await loadLayout({ ...request, endian: "big" })).layout.order.endian).toBe("big");
});

test("signatures choose as whole layouts do, for samples that are damaged or cut", async () => {
  const whole = await Promise.all(PRESETS.map(async ({ id }) => ({ id, layout: await presetLayout(id) })));
  const samples = await Promise.all(PRESETS.map(({ id }) => sampleOf(id)));
  const damage = fc.array(fc.tuple(fc.nat(24), fc.nat(255)), { maxLength: 2 });
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...samples),
      damage,
      fc.option(fc.nat(600), { freq: 2 }),
      async (sample, changes, end) => {
        const bytes = sample.slice(0, end ?? Infinity);
        for (const [at, byte] of changes) bytes[at] = byte;
        const expected = await detectPreset(whole, presetLayout, memorySource(bytes));
        expect(await detected(bytes)).toBe(expected);
        outcomes.add(expected);
      },
    ),
    { seed: 1, numRuns: 500 },
  );
  expect(outcomes.size).toBeGreaterThan(20);
});

test.each([
  ["zip", []],
  ["bmp", ["bmp"]],
])("detecting %s loads no other preset", async (id, loaded) => {
  const asked = [];
  const wholeLayout = (wanted) => (asked.push(wanted), presetLayout(wanted));
  expect(await detectPreset(presetSignatures(), wholeLayout, memorySource(await sampleOf(id)))).toBe(id);
  expect(asked).toEqual(loaded);
});
