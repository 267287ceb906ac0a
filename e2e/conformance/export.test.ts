/** Runs exported Python and TypeScript against the decoder. */
import { beforeAll, describe, expect, test } from "vitest";
import { memorySource } from "../../src/bytes/source";
import { jsonOf } from "../../src/inspect/json";
import { Tree } from "../../src/decode/tree/tree";
import { presetSample, presetText } from "../../src/formats/presets";
import { layoutOf } from "../../src/layout/testing";
import { BUILDS, CASES, PATCHES } from "./export-cases";
import { RUNNERS, stepsOf } from "./export-runners";
import { scratchFolder } from "./tools";

const PRESET_IDS = ["bmp", "gif", "gzip", "java-class", "midi", "png", "sqlite", "tar", "tiff", "wav", "zip"];

const presets = await Promise.all(
  PRESET_IDS.map(async (name) => ({
    name,
    layout: await presetText(name),
    bytes: Buffer.from((await presetSample(name)).bytes),
  })),
);
const reads = [...CASES, ...presets];
const refusals = [
  { name: "a short file", layout: "u8 n; u32 xs[n];", bytes: Buffer.from("ff01", "hex"), wanted: /at byte 1/ },
];
const changeOf = ([, verb, path, json]) => [verb, stepsOf(path), JSON.parse(json ?? "null")];
const patches = PATCHES.map(([name, layout, hex, ...edits]) => ({
  name: `patching ${name}`,
  layout,
  trials: [["", hex], ["copy", hex], ...edits].map(([script, wanted]) => ({
    title: script || "nothing",
    bytes: Buffer.from(hex.replaceAll(" ", ""), "hex"),
    patches: true,
    isCopied: script.startsWith("copy"),
    changes: Array.from(script.matchAll(/(set|remove|insert|duplicate|reverse) (\S+?)(?: ([^;]+))?(?:;|$)/g), changeOf),
    wanted,
  })),
}));
const jobs = await Promise.all(
  [...reads, ...BUILDS, ...refusals, ...patches].map(async (job) => ({
    trials: [{ bytes: job.bytes, value: job.value }],
    ...job,
    model: await layoutOf(job.layout),
  })),
);
const folder = scratchFolder();

/** What the decoder reads, with each enum label as its number. */
function decoded({ model, bytes }) {
  const unlabelled = (part, seen = new Set()) => {
    if (typeof part !== "object" || part === null || seen.has(part)) return;
    seen.add(part);
    if (part.members?.[0]?.label) part.members = [];
    Object.values(part).forEach((each) => unlabelled(each, seen));
  };
  const copy = structuredClone(model);
  unlabelled(copy);
  const json = [...jsonOf(new Tree(copy, memorySource(bytes)).root)].join("");
  return JSON.parse(
    json.replace(/"(?:\\.|[^"\\])*"|(?<![\d.])-?\d{16,}(?![\d.])/g, (token) =>
      token.startsWith('"') ? token : `"${token}"`,
    ),
  );
}

/** Exported code also gives hidden fields, and a float at the width of a double. */
function asDecoded(got, wanted) {
  if (typeof wanted === "number" && !Number.isInteger(wanted)) return Math.abs(got / wanted - 1) < 0.01 ? wanted : got;
  if (typeof wanted === "number") return Number(got);
  if (typeof wanted === "string" && typeof got === "number") return String(got);
  if (Array.isArray(got)) return got.map((item, index) => asDecoded(item, wanted?.[index]));
  if (typeof wanted !== "object" || !wanted || !got) return got;
  return Object.fromEntries(Object.keys(wanted).map((name) => [name, asDecoded(got[name], wanted[name])]));
}

const expectOutcome = ({ hex, error }, wanted) =>
  typeof wanted === "string"
    ? expect(error ?? hex).toBe(wanted.replaceAll(" ", ""))
    : expect(error ?? hex).toMatch(new RegExp(`^LayoutError: .*${wanted.source}`));

describe.each(Object.keys(RUNNERS))("exported %s", (language) => {
  let results;
  beforeAll(async () => {
    const all = await RUNNERS[language](folder, jobs, { checksTypes: true });
    results = new Map(jobs.map(({ name }, index) => [name, all[index]]));
  }, 240_000);

  test.each(jobs.slice(0, reads.length))("reads $name as the decoder does, and writes the same bytes", (job) => {
    const [{ value, hex, error }] = results.get(job.name);
    expect(error).toBeUndefined();
    const wanted = decoded(job);
    expect(asDecoded(value, wanted)).toEqual(wanted);
    expect(hex).toBe(job.bytes.toString("hex"));
  });

  test.each([...BUILDS, ...refusals])("deals with $name", ({ name, wanted }) => {
    expectOutcome(results.get(name)[0], wanted);
  });

  describe.each(patches)("$name", ({ name, trials }) => {
    test.each(trials.map((trial, at) => ({ ...trial, at })))("$title", ({ at, wanted }) => {
      expectOutcome(results.get(name)[at], wanted);
    });
  });
});
