import fc from "fast-check";
import { expect, test } from "vitest";
import { collect, inputOf, noise } from "../testing";
import { compareBytes } from "./bytes";

const compare = async (a, b, request = {}) =>
  (await collect(compareBytes(inputOf(a, 5000), inputOf(b, 777), { realigns: true, ...request }))).map(Object.values);
const spliced = (bytes, at, removed, added = []) =>
  Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + removed)]);

test("equal files and empty files have no difference", async () => {
  expect(await compare(noise(9000), noise(9000))).toEqual([]);
  expect(await compare([], [])).toEqual([]);
  expect(await compare([], [1, 2])).toEqual([[0, 0, 0, 2]]);
});

test("the files stay aligned after an insertion and a removal", async () => {
  const a = noise(50_000);
  const b = spliced(spliced(spliced(a, 40_000, 1, [a[40_000] ^ 1]), 20_000, 300), 100, 0, noise(7, 9));
  expect(await compare(a, b)).toEqual([
    [100, 100, 100, 107],
    [20_000, 20_300, 20_007, 20_007],
    [40_000, 40_001, 39_707, 39_708],
  ]);
});

test("a record put among records that look alike is one difference", async () => {
  const records = (ids) =>
    Buffer.concat(
      ids.map((id) => Buffer.from(`${String(id).padStart(4, "0")} the same words in every record of this file;`)),
    );
  const ids = Array.from({ length: 300 }, (_, index) => index);
  const [[fromA, toA, fromB, toB], ...others] = await compare(records(ids), records(ids.toSpliced(50, 0, 9999)));
  expect([toA - fromA, toB - fromB, others]).toEqual([0, records([0]).length, []]);
});

test("bytes changed among zeros are changes, not insertions", async () => {
  const a = new Uint8Array(9000);
  expect(await compare(a, spliced(spliced(a, 10, 2, [1, 2]), 20, 1, [3]))).toEqual([
    [10, 12, 10, 12],
    [20, 21, 20, 21],
  ]);
});

test("one insertion may be longer than the look-ahead", async () => {
  const a = noise(30_000);
  expect(await compare(a, spliced(a, 5000, 0, noise(20_000, 5)), { lookAheadBytes: 4096 })).toEqual([
    [5000, 5000, 5000, 25_000],
  ]);
});

test("without realigning, each offset is compared with itself", async () => {
  expect(await compare([1, 2, 3], [1, 9, 2, 3], { realigns: false })).toEqual([[1, 3, 1, 4]]);
});

test("applying the differences to one file gives the other", async () => {
  const edits = fc.array(fc.tuple(fc.nat(9000), fc.nat(200), fc.uint8Array({ maxLength: 200 })), { maxLength: 30 });
  const restores = async (mask, changes, lookAheadBytes) => {
    const a = noise(9000).map((byte) => byte & mask);
    const b = changes.reduce((bytes, change) => spliced(bytes, ...change), Buffer.from(a));
    const differences = await compare(a, b, { lookAheadBytes });
    const result = differences.reduceRight(
      (bytes, [fromA, toA, fromB, toB]) => spliced(bytes, fromA, toA - fromA, b.subarray(fromB, toB)),
      Buffer.from(a),
    );
    expect(result.equals(b)).toBe(true);
  };
  await fc.assert(fc.asyncProperty(fc.constantFrom(0, 1, 255), edits, fc.constantFrom(64, 3000, undefined), restores), {
    seed: 1,
  });
});
