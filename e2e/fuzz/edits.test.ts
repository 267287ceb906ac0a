import { expect, test } from "vitest";
import { toHex } from "../../src/bytes/hex";
import { problemsIn, treeOf, treeOver } from "../../src/decode/testing";
import { Walk } from "../../src/decode/walk";
import { EditRefused } from "../../src/edit/request";
import { edited } from "../../src/edit/testing";
import { PRESETS } from "../../src/formats/presets";
import { presetLayout, sampleOf } from "../../src/formats/testing";
import { bytesOf, randomLayout } from "./layouts";
import { runs, seededRandom } from "./mutate";

test("an edit and its repairs give the bytes that writing the new values afresh gives", async () => {
  const random = seededRandom();
  for (let run = 0; run < runs(150); run++) {
    const layout = randomLayout(random);
    const value = layout.random();
    let tree = await treeOf(layout.text, Buffer.from(bytesOf(layout, value)));
    for (let step = 0; step < 6; step++) {
      const edits = layout.edits(value, "");
      const { request, apply } = edits[random(edits.length)];
      const story = `${layout.text}\n${toHex(Buffer.from(bytesOf(layout, value)))}\n${JSON.stringify(request)}`;
      const result = await edited(tree, request).catch((error) => ({ hex: error.stack }));
      apply();
      expect(result.hex, story).toBe(toHex(Buffer.from(bytesOf(layout, value))));
      tree = result.tree;
    }
  }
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
