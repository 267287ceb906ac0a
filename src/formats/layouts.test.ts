import { expect, test } from "vitest";
import { compileLayout } from "../layout/compile";
import { PRESETS, presetText } from "./presets";
import { START_SAMPLES } from "./start-samples";
import { decoded, detected, sampleOf } from "./testing";

async function complaintsAbout(text) {
  const { diagnostics } = await compileLayout({ language: "loupe", text }, presetText);
  return diagnostics.map(
    ({ span, message }) => `${span.file ?? ""}:${text.slice(0, span.from).split("\n").length}: ${message}`,
  );
}

test.each(PRESETS)("$id compiles without a warning", async ({ id }) => {
  expect(await complaintsAbout(await presetText(id))).toEqual([]);
});

test.each(START_SAMPLES)("the layout of the start sample $id compiles without a warning", async ({ load }) => {
  expect(await complaintsAbout((await load()).layout)).toEqual([]);
});

test.each(PRESETS)("the sample of $id is detected and has no problem", async ({ id }) => {
  await decoded(id, await sampleOf(id));
});

test.each([
  ["an empty file", ""],
  ["zeros", "\0".repeat(1024)],
  ["all ones", "\xff".repeat(1024)],
  ["prose", "0 is a digit, and $5 is a price. ".repeat(16)],
  ["prose that starts like a bitmap", "BMW and Volvo both make estate cars."],
  ["prose that starts like a DOS program", "MZ is the code for Mozambique. ".repeat(4)],
  ["a Mach-O universal binary", "\xca\xfe\xba\xbe\0\0\0\x02\x01\0\0\x07"],
  ["an AVI file", "RIFF\x04\0\0\0AVI "],
  ["small integers", "\x01\0\0\0\x02\0\0\0\x03\0\0\0\x04\0\0\0"],
  ["a ramp of 16-bit numbers", "\x10\0\x11\0\x12\0\x13\0\x14\0\x15\0"],
  ["UTF-32 text", "\xff\xfe\0\0a\0\0\0b\0\0\0"],
])("%s is no preset's", async (_, text) => {
  expect(await detected(Buffer.from(text, "latin1"))).toBeUndefined();
});

test.each(START_SAMPLES)("the start sample $id is detected as its preset, if any", async ({ load, preset }) => {
  expect(await detected((await load()).bytes)).toBe(preset);
});
