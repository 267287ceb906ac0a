import { expect, test } from "vitest";
import { toHex } from "../../src/bytes/hex";
import { problemsIn, treeOver } from "../../src/decode/testing";
import { Walk } from "../../src/decode/walk";
import { EditRefused } from "../../src/edit/request";
import { edited } from "../../src/edit/testing";
import { PRESETS } from "../../src/formats/presets";
import { presetLayout, sampleOf } from "../../src/formats/testing";
import { layoutOf } from "../../src/layout/testing";
import { constructsIn, declaredConstructs } from "./layouts/constructs";
import { randomLoupe } from "./layouts/loupe";
import { bytesOf } from "./layouts/parts";
import { runs, seededRandom } from "./mutate";

/** The same layouts at each call. */
function* randomLayouts() {
  const random = seededRandom();
  for (let run = 0; run < Math.max(runs(0), 120); run++) yield randomLoupe(seededRandom(random(2 ** 30)));
}

test("an edit and its repairs give the bytes that writing the new values afresh gives", async () => {
  const random = seededRandom();
  let [tried, made] = [0, 0];
  for (const layout of randomLayouts()) {
    const value = layout.random();
    const wanted = () => toHex(Buffer.from(bytesOf(layout, value)));
    let tree = treeOver(await layoutOf(layout.text), wanted());
    for (let step = 0; step < 6; step++, tried++) {
      const edits = layout.edits(value, "");
      const { request, apply, mayBeRefused } = edits[random(edits.length)];
      const story = `${layout.text}\n${wanted()}\n${JSON.stringify(request)}`;
      const result = await edited(tree, request).catch((error) => ({ error, hex: error.stack }));
      if (mayBeRefused && result.error instanceof EditRefused) continue;
      apply();
      expect(result.hex, story).toBe(wanted());
      tree = result.tree;
      made++;
    }
  }
  expect(made / tried).toBeGreaterThan(0.8);
});

test("those layouts reach every construct of the model", async () => {
  const reached = new Set();
  for (const layout of randomLayouts())
    for (const construct of constructsIn(await layoutOf(layout.text))) reached.add(construct);
  const declared = declaredConstructs();
  expect(declared).toEqual(expect.arrayContaining(["kind choice", "key onDemand", "Repeat resync", "role parent"]));
  expect(declared.filter((construct) => !reached.has(construct))).toEqual([]);
});

/** Requests on the first elements of each array, and on all text. */
function requestsFor(root, random) {
  const requests = [];
  function enter(node) {
    const { path } = node;
    if (node.kind === "scalar" && node.type.kind === "text")
      requests.push({ kind: "set", path, value: "x".repeat(random(40)) });
    if (node.parent?.kind === "array") requests.push({ kind: "remove", path }, { kind: "duplicate", path });
    if (node.kind === "array") requests.push({ kind: "insert", path });
    if (node.kind === "array") return Math.max(0, node.count() - 3);
    return node.kind === "struct" ? 0 : undefined;
  }
  new Walk(root, { enter, leave() {} }).run();
  return requests;
}

test.each(PRESETS)("$id makes any edit of its sample, or refuses it with a reason", async ({ id }) => {
  const random = seededRandom();
  const tree = treeOver(await presetLayout(id), await sampleOf(id));
  const requests = requestsFor(tree.root, random);
  for (let run = 0; run < Math.min(runs(6), requests.length); run++) {
    const [request] = requests.splice(random(requests.length), 1);
    const messages = await edited(tree, request).then(
      (result) => problemsIn(result.tree).map(({ message }) => message),
      (error) => (error instanceof EditRefused ? [error.message] : Promise.reject(error)),
    );
    expect(
      messages.filter((message) => !message || /undefined|NaN/.test(message)),
      JSON.stringify(request),
    ).toEqual([]);
  }
});
