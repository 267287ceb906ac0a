/** A pass takes short cuts: runs, strides, learned sizes and forms, one node for many. Each must change nothing. */
import { expect, test } from "vitest";
import { memorySource } from "../../src/bytes/source";
import { checksOf } from "../../src/decode/problems/checks";
import { place } from "../../src/decode/tree/place";
import { problemsOf } from "../../src/decode/problems/problems";
import { Survey } from "../../src/decode/problems/survey";
import { valuesOf } from "../../src/decode/testing";
import { newDecoding, Tree } from "../../src/decode/tree/tree";
import { Walk } from "../../src/decode/walk";
import { spliceBytes } from "../../src/document/change";
import { changedSource } from "../../src/document/source";
import { layoutOf } from "../../src/layout/testing";
import { randomRecords } from "./layouts/records";
import { runs, seededRandom } from "./mutate";

/** A decoding that writes must meet every member as a node, so one that only places them takes no short cut. */
function plainRoot(layout, source) {
  const { type, order, stream } = new Tree(layout, source).root;
  return place(type, { decoding: newDecoding(place), index: 0, order, stream, start: 0, end: -1 });
}

function everyProblem(root) {
  const problems = [];
  const leave = (node) => {
    const own = problemsOf(node);
    if (checksOf(node).some(({ holds }) => !holds)) expect(own).not.toEqual([]);
    problems.push(...own);
  };
  new Walk(root, { enter: () => 0, leave }).run();
  return problems;
}

function outline(root) {
  const array = root.member("rs");
  const count = array.count();
  return [
    count,
    array.end(),
    array.indexAt(20_000),
    ...[0.9, 0.3].map((at) => array.child(Math.floor(count * at))?.start),
  ];
}

test("a pass finds the values, places and problems that node after node does", async () => {
  const random = seededRandom();
  let long = 0;
  for (let run = 0; run < runs(60); run++) {
    const { text, bytes } = randomRecords(seededRandom(random(2 ** 30)));
    const [layout, source] = [await layoutOf(text), memorySource(bytes)];
    const plain = plainRoot(layout, source);
    // A record that cannot be read stops an array, unless a stride says where the next begins.
    if (plain.isBroken()) continue;
    if (plain.member("rs").count() > 300) long++;
    const [tree, paused] = [new Tree(layout, source, { pageBytes: 256 }), new Tree(layout, source)];
    expect(JSON.stringify(valuesOf(tree.root)), text).toBe(JSON.stringify(valuesOf(plain)));
    const survey = new Survey(paused.root);
    while (!paused.clock.slice(-1, () => survey.run()));
    const problems = everyProblem(plain);
    expect([new Survey(tree.root).run().problems, survey.problems], text).toEqual([problems, problems]);

    const at = 3 + random(3000);
    const changes = [
      spliceBytes(
        at,
        at + random(3),
        Uint8Array.from({ length: random(3) }, () => random(4)),
      ),
    ];
    const after = tree.after(changes, changedSource(source, changes));
    expect(outline(after.root), text).toEqual(outline(new Tree(layout, after.source).root));
  }
  expect(long).toBeGreaterThan(runs(60) / 2);
}, 120_000);
