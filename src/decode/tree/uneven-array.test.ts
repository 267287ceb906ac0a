import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { memorySource } from "../../bytes/source";
import { spliceBytes } from "../../document/change";
import { changedSource } from "../../document/source";
import { layoutOf } from "../../layout/testing";
import { cellNode, cellOf, columnsOf, RowReader } from "../../inspect/columns";
import { MAX_PROBLEMS_KEPT } from "../fault";
import { problemsOf } from "../problems/problems";
import { Survey } from "../problems/survey";
import { valuesOf } from "../testing";
import { Tree } from "./tree";
import { Walk } from "../walk";

/** Each body is the members of a record; the root has `u8 width` before the records. */
const BODIES = [
  "u2 n; u6 rest; bytes d[n];",
  "u8 tag; if (tag & 1) u16 a; else if (tag > 200) { u8 n; u8 xs[n % 3]; } u8 last;",
  "u8 tag; switch (tag % 4) { case 0: u8 a; case 1, 2: u32be b; default: {} } align(2);",
  "uleb128 a; text(ascii, end: 0) s;",
  "u8 a; bytes d[a % 4]; u8 b; bytes e[(a + b) % 3 + width % 2]; align(4);",
  "struct { u6 x; u2 n; } head; struct { u7 y; u1 more; if (more) u8 z; } items[head.n];",
  "u8 n; let size = n / 64; u8 inner[] size(size); text(latin1, prefix: u8) s;",
  "i8 n; bytes d[n / 100 + 1]; f32 v;",
  "u64 big; if (big % 2) u8 x;",
  "u8 flags; u3 n; u5 rest; text(utf8) s[n]; if (flags & 1) u32 extra; bytes d[flags > 9 ? n : 1];",
  "u8 tag; if (tag & 1) { u2 n; u6 m; bytes d[n]; } else if (tag & 2) text(cp037) s[2]; text(ascii) t[2][1];",
  "u8 n; text(cp1252, end: 0) names[n % 3]; i3 k; u5 m; bytes d[k + 4];",
];
const skimmed = (body) => layoutOf(`struct R { ${body} }; u8 width; R rs[];`);
/** A condition that looks at the cursor keeps the records from being skimmed. */
const unskimmed = (body) => layoutOf(`struct R { if (remaining() < 0) u8 never; ${body} }; u8 width; R rs[];`);
const treeOver = (layout, bytes) => new Tree(layout, memorySource(bytes), { pageBytes: 64 });
const bytes = fc
  .array(fc.oneof(fc.nat(255), fc.nat(3)), { minLength: 4000, maxLength: 6000 })
  .map((all) => Uint8Array.from(all));
const seeded = { seed: 7, numRuns: 2, endOnFailure: true };

function outline(tree, indexes) {
  const array = tree.nodeAt("rs");
  const count = array.count();
  return {
    count,
    end: array.end(),
    starts: indexes.map((index) => array.child(index % count).start),
    at: array.indexAt(20_000),
  };
}

describe.each(BODIES)("%s", (body) => {
  const indexes = fc.array(fc.nat(), { minLength: 20 });

  test("skimming finds the elements that reading each one finds", async () => {
    const [fast, slow] = [await skimmed(body), await unskimmed(body)];
    fc.assert(
      fc.property(bytes, indexes, (data, some) => {
        expect(outline(treeOver(fast, data), some)).toEqual(outline(treeOver(slow, data), some));
      }),
      seeded,
    );
  });

  test("an index carried over edits agrees with a fresh one", async () => {
    const layout = await skimmed(body);
    const splice = fc.tuple(fc.nat(3900), fc.nat(6), fc.uint8Array({ maxLength: 6 }));
    fc.assert(
      fc.property(
        bytes,
        fc.array(fc.array(splice, { minLength: 1, maxLength: 3 }), { minLength: 4 }),
        indexes,
        (data, edits, some) => {
          let tree = treeOver(layout, data);
          for (const [step, splices] of edits.entries()) {
            if (step % 3 !== 2) expect(outline(tree, some)).toEqual(outline(new Tree(layout, tree.source), some));
            const changes = splices.map(([at, removed, added]) =>
              spliceBytes(at >> (step % 2 ? 0 : 9), (at >> (step % 2 ? 0 : 9)) + removed, added),
            );
            tree = tree.after(changes, changedSource(tree.source, changes));
          }
        },
      ),
      seeded,
    );
  });

  test("rows hold what the nodes hold", async () => {
    const array = treeOver(await skimmed(body), fc.sample(bytes, seeded)[0]).nodeAt("rs");
    const columns = columnsOf(array).filter(({ type }) => type);
    const rows = [];
    new RowReader(array, columns).read(0, 1e9, (cells) => rows.push(cells.map(String)));
    expect(rows).toEqual(
      Array.from({ length: array.count() }, (_, index) =>
        columns.map((column) => String(cellOf(cellNode(array.child(index), column)))),
      ),
    );
  });

  test("skimming finds the problems that reading each element finds", async () => {
    const [data, fast, slow] = [fc.sample(bytes, seeded)[0], await skimmed(body), await unskimmed(body)];
    const paused = treeOver(fast, data);
    const survey = new Survey(paused.root);
    while (!paused.clock.slice(-1, () => survey.run()));
    const everyNode = [];
    new Walk(treeOver(slow, data).root, { enter: () => 0, leave: (node) => everyNode.push(...problemsOf(node)) }).run();
    expect(survey.problems).toEqual(everyNode.slice(0, MAX_PROBLEMS_KEPT));
  });

  test("pausing at every chance changes nothing", async () => {
    const [layout, data] = [await unskimmed(body), fc.sample(bytes, seeded)[0]];
    const [paused, straight] = [treeOver(layout, data), treeOver(layout, data)];
    const survey = new Survey(paused.root);
    while (!paused.clock.slice(-1, () => survey.run()));
    expect([survey.problems, valuesOf(paused.root)]).toEqual([
      new Survey(straight.root).run().problems,
      valuesOf(straight.root),
    ]);
  });
});

test("after an edit among many records, only the pages near it are read again", async () => {
  const data = Buffer.alloc(3_000_000, "\x02ab");
  const layout = await layoutOf("struct R { u8 n; bytes d[n]; };");
  const tree = new Tree(layout, memorySource(data));
  expect(tree.nodeAt("records").count()).toBe(1_000_000);
  const changes = [spliceBytes(1_500_000, 1_500_000, Uint8Array.of(1, 9))];
  let read = 0;
  const source = changedSource(tree.source, changes);
  const after = tree.after(changes, {
    size: source.size,
    read: (from, length) => ((read += length), source.read(from, length)),
  });
  expect(after.nodeAt("records").count()).toBe(1_000_001);
  expect(read).toBeLessThan(4 * 65536);
});

test("looking back over elements that each take many time slices comes to an end", async () => {
  const layout = await layoutOf("struct T { u8 n; T inner[n]; }; T trees[];");
  const full = (depth) => (depth === 0 ? [0] : [2, ...full(depth - 1), ...full(depth - 1)]);
  const one = full(8);
  const tree = new Tree(layout, memorySource(Uint8Array.from(Array(200).fill(one).flat())));
  const trees = tree.nodeAt("trees");
  trees.count();
  let found;
  for (let slices = 0; !found && slices < 10_000; slices++) found = tree.clock.slice(-1, () => trees.child(93).start);
  expect(found?.value).toBe(93 * one.length * 8);
});
