/** `build(value, original)` in exported code, against the decoder, the edit engine and the random layouts' own writer. */
import { beforeAll, describe, expect, test } from "vitest";
import { exportLayout } from "../../src/codegen/export";
import { problemsIn, treeOver } from "../../src/decode/testing";
import { Walk } from "../../src/decode/walk";
import { edited } from "../../src/edit/testing";
import { PRESETS } from "../../src/formats/presets";
import { presetLayout, sampleOf } from "../../src/formats/testing";
import { layoutOf } from "../../src/layout/testing";
import { RUNNERS, stepsOf } from "../conformance/export-runners";
import { scratchFolder } from "../conformance/tools";
import { randomLoupe } from "./layouts/loupe";
import { bytesOf } from "./layouts/parts";
import { runs, seededRandom } from "./mutate";

const folder = scratchFolder();
const random = seededRandom();
const hexOf = (bytes) => Buffer.from(bytes).toString("hex");
const exports = (model) => !exportLayout(model, "typescript", "a").error;

/** The file, a copy of its value, and files with one byte changed, which may well be one that no value shows. */
function roundTrips(bytes, count) {
  const changed = Array.from({ length: count }, () => Uint8Array.from(bytes).with(random(bytes.length), random(256)));
  return [{ bytes }, { bytes, isCopied: true }, ...changed.map((each) => ({ bytes: each, mayNotParse: true }))].map(
    (trial) => ({ ...trial, patches: true }),
  );
}

function expectRoundTrips({ name, trials }, results) {
  for (const [at, { bytes, changes, mayNotParse }] of trials.entries()) {
    const { hex, error, stage } = results[at];
    if (changes || (mayNotParse && stage === "parse")) continue;
    expect.soft(error ?? hex === hexOf(bytes), `${name}\n${hexOf(bytes).slice(0, 400)}`).toBe(true);
  }
}

/** Other numbers, longer and shorter text, and elements removed and duplicated. */
function requestsFor(root) {
  const requests = [];
  function enter(node) {
    const { path, type } = node;
    if (node.parent?.kind === "array") requests.push({ kind: "remove", path }, { kind: "duplicate", path });
    if (node.kind === "array") return Math.max(0, node.count() - 2);
    if (node.kind === "struct") return 0;
    if (type?.kind === "text") requests.push({ kind: "set", path, value: "x".repeat(1 + random(12)) });
    if (type?.kind === "int" && !type.enum && random(4) === 0)
      requests.push({ kind: "set", path, value: 1 + random(3) });
    return undefined;
  }
  new Walk(root, { enter, leave() {} }).run();
  return requests;
}

const changeOf = ({ kind, path, value }) => [kind, stepsOf(path), value];

const presets = [];
for (const { id } of PRESETS) {
  const [model, bytes] = [await presetLayout(id), await sampleOf(id)];
  if (!exports(model)) continue;
  const requests = requestsFor(treeOver(model, bytes).root);
  const edits = Array.from({ length: runs(4) }, () => requests[random(requests.length)]).map((request) => ({
    bytes,
    request,
    changes: [changeOf(request)],
    patches: true,
  }));
  presets.push({ name: id, model, trials: [...roundTrips(bytes, runs(2)), ...edits] });
}

const randoms = [];
for (let left = runs(60); left > 0; left--) {
  const layout = randomLoupe(seededRandom(random(2 ** 30)));
  const [model, value] = [await layoutOf(layout.text), layout.random()];
  if (!exports(model)) continue;
  const bytes = [...bytesOf(layout, value), 0xee, 0x77];
  const isTag = (path) => new RegExp(`(if|switch) \\(${stepsOf(path).at(-1)}\\b`).test(layout.text);
  const edits = Array.from({ length: 4 }, () => {
    const fresh = structuredClone(value);
    const choices = layout
      .edits(fresh, "")
      .filter(({ request, mayBeRefused }) => !mayBeRefused && request.kind !== "insert" && !isTag(request.path));
    if (choices.length === 0) return [];
    const { request, apply } = choices[random(choices.length)];
    const typed = apply();
    const changes = [changeOf({ ...request, value: request.kind === "set" ? typed : null })];
    return { bytes, changes, patches: true, wanted: hexOf([...bytesOf(layout, fresh), 0xee, 0x77]) };
  });
  randoms.push({ name: layout.text, model, trials: [...roundTrips(bytes, 6), ...edits.flat()] });
}

describe.each(Object.keys(RUNNERS))("exported %s", (language) => {
  let results;
  beforeAll(async () => {
    const run = RUNNERS[language];
    const all = [...(await run(folder, presets, { checksTypes: true })), ...(await run(folder, randoms))];
    results = new Map([...presets, ...randoms].map((job, at) => [job, all[at]]));
  }, 0);

  test("gives back each preset's sample, and each damaged copy that it can read", () => {
    expect(presets.length).toBeGreaterThanOrEqual(24);
    for (const job of presets) expectRoundTrips(job, results.get(job));
  });

  test("patches a preset's sample without a new problem, often to the very bytes that an edit gives", async () => {
    let [tried, agreed] = [0, 0];
    for (const job of presets) {
      for (const [at, { bytes, request }] of job.trials.entries()) {
        if (!request) continue;
        tried++;
        const { hex, error } = results.get(job)[at];
        const story = `${job.name} ${JSON.stringify(request)}`;
        if (error) continue;
        const edit = await edited(treeOver(job.model, bytes), { ...request, value: String(request.value) }).catch(
          () => ({}),
        );
        expect.soft(problemsIn(treeOver(job.model, hex)), story).toEqual([]);
        if (hex === edit.hex) agreed++;
      }
    }
    expect(agreed / tried).toBeGreaterThan(0.35);
  });

  test("gives back the files of random layouts, and each damaged copy that it can read", () => {
    for (const job of randoms) expectRoundTrips(job, results.get(job));
  });

  test("patches the files of random layouts to the bytes that writing the new values afresh gives", () => {
    let [tried, made] = [0, 0];
    for (const job of randoms) {
      for (const [at, { bytes, changes, wanted }] of job.trials.entries()) {
        if (!changes) continue;
        tried++;
        const { hex, error } = results.get(job)[at];
        const story = `${job.name}\n${hexOf(bytes)}\n${JSON.stringify(changes)}`;
        if (error) expect.soft(error, story).toMatch(/^LayoutError/);
        else if (!/ @ |via\((zlib|deflate|gzip)/.test(job.name)) expect.soft(hex, story).toBe(wanted);
        else expect.soft(problemsIn(treeOver(job.model, hex)), story).toEqual([]);
        if (hex === wanted) made++;
      }
    }
    expect(made / tried).toBeGreaterThan(0.65);
  });
});
