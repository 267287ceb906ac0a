import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { Reader } from "../bytes/reader";
import { memorySource } from "../bytes/source";
import { documentBlob, readDocument } from "./blob";
import { pieceLength, spliceBytes } from "./change";
import { packPieces, unpackPieces } from "./packed";
import { mapPosition, reachOf } from "./position";
import { join, ropeOf, slice } from "./rope";
import { changedSource, documentSource } from "./source";
import { applyToArray, contentOf, drafts, FILE } from "./testing";
import { PieceTree } from "./tree";

const opened = PieceTree.ofFile(FILE.length);
const GIB = 2 ** 30;

test("a document equals a plain array under thousands of mixed edits, read through tiny pages", () => {
  let document = opened;
  let expected = [...FILE];
  for (const draft of fc.sample(drafts, { seed: 1, numRuns: 2000 })) {
    const trimmed = expected.length > 400 ? draft.map((splice) => ({ ...splice, insert: [] })) : draft;
    const { changes, after } = applyToArray(expected, trimmed);
    const next = document.apply(changes);
    expect(contentOf(next.apply(document.invert(changes))).join()).toBe(expected.join());
    const reader = new Reader(documentSource(next, memorySource(FILE)), { pageBytes: 8 });
    expect(Array.from({ length: next.size }, (_, at) => reader.byte(at)).join()).toBe(after.join());
    [document, expected] = [next, after];
  }
});

test("a Blob, an overlay and the reach of a change set agree with the array", async () => {
  const property = fc.asyncProperty(drafts, fc.nat(100), fc.nat(300), async (draft, from, to) => {
    const { changes, after } = applyToArray(FILE, draft);
    expect([...(await readDocument(opened.apply(changes), new Blob([FILE]), from, to))]).toEqual(after.slice(from, to));
    expect([...changedSource(memorySource(FILE), changes).read(0, after.length)]).toEqual(after);
    const reach = reachOf(changes);
    expect(after.slice(0, reach.from)).toEqual([...FILE.slice(0, reach.from)]);
    expect(after.slice(reach.newTo)).toEqual([...FILE.slice(reach.oldTo)]);
  });
  await fc.assert(property, { seed: 2 });
});

test("a long fill keeps its phase from one block of a Blob to the next", async () => {
  const document = PieceTree.of([{ kind: "fill", pattern: Uint8Array.of(0, 1, 2), length: 9_000_001 }]);
  const bytes = new Uint8Array(await (await documentBlob(document, new Blob())).arrayBuffer());
  expect(bytes.length).toBe(9_000_001);
  expect(bytes.every((byte, at) => byte === at % 3)).toBe(true);
});

test("the rope stays balanced when every edit is at one place", () => {
  const one = ropeOf([{ kind: "bytes", bytes: Uint8Array.of(1) }]);
  let rope = one;
  for (let count = 1; count < 4096; count++) rope = join(join(slice(rope, 0, 1), one), slice(rope, 1, count));
  expect(rope.length).toBe(4096);
  expect(rope.height).toBeLessThanOrEqual(1.45 * 12);
});

test("gigabytes are deleted without being read, and offsets pass 2^32", () => {
  const document = PieceTree.ofFile(24 * GIB).apply([{ from: 1, to: 20 * GIB, insert: [] }]);
  expect(document.pieces(1, 3)).toEqual([{ kind: "file", offset: 20 * GIB, length: 2 }]);
});

test("changed ranges are joined and clipped", () => {
  const document = opened.apply([4, 5, 9].map((at) => spliceBytes(at, at + 1, Uint8Array.of(0))));
  expect(document.changedRanges()).toEqual([
    { from: 4, to: 6 },
    { from: 9, to: 10 },
  ]);
  expect(document.changedRanges(5, 9)).toEqual([{ from: 5, to: 6 }]);
});

test("a grain hides no change, and claims none that is further away than itself", () => {
  const property = fc.property(drafts, fc.nat(100), fc.nat(300), fc.nat(40), (draft, from, to, grain) => {
    const document = opened.apply(applyToArray(FILE, draft).changes);
    const isTyped = document.pieces().flatMap((piece) => Array(pieceLength(piece)).fill(piece.kind !== "file"));
    const anyTyped = (start, end) => isTyped.slice(Math.max(start, 0), end).includes(true);
    expect(document.isChanged(from, to)).toBe(anyTyped(from, to));
    const ranges = document.changedRanges(0, document.size, grain);
    isTyped.forEach((typed, at) => {
      const isClaimed = ranges.some((range) => at >= range.from && at < range.to);
      expect(isClaimed ? anyTyped(at - grain, at + grain + 1) : !typed).toBe(true);
    });
  });
  fc.assert(property, { seed: 3 });
});

test("bytes typed one after another share their pieces", () => {
  let document = PieceTree.ofFile(0);
  for (let at = 0; at < 5000; at++) document = document.apply([spliceBytes(at, at, Uint8Array.of(at))]);
  expect(document.pieces().length).toBeLessThan(25);
  expect(contentOf(document)).toEqual(Array.from({ length: 5000 }, (_, at) => at % 256));
});

test("a Blob of thousands of edits, dense and sparse, takes few slices for the dense ones", async () => {
  const file = Uint8Array.from({ length: 14_000_000 }, (_, at) => at % 251);
  const dense = Array.from({ length: 5000 }, (_, index) => index * 20);
  const sparse = Array.from({ length: 300 }, (_, index) => 1_000_000 + index * 40_000);
  const offsets = [...dense, ...sparse];
  const document = PieceTree.ofFile(file.length).apply(
    offsets.map((at) => spliceBytes(at, at + 1, Uint8Array.of(255))),
  );
  const blob = new Blob([file]);
  const slices = vi.spyOn(blob, "slice");
  const bytes = Buffer.from(await (await documentBlob(document, blob)).arrayBuffer());
  for (const at of offsets) file[at] = 255;
  expect(bytes.equals(file)).toBe(true);
  expect(slices.mock.calls.length).toBeLessThan(sparse.length + 10);
});

test("packed pieces unpack to the same pieces", () => {
  const property = fc.property(drafts, (draft) => {
    const long = { kind: "bytes", bytes: new Uint8Array(2000) };
    const pieces = [long, ...opened.apply(applyToArray(FILE, draft).changes).pieces()];
    expect(unpackPieces(structuredClone(packPieces(pieces)))).toEqual(pieces);
  });
  fc.assert(property, { seed: 4 });
});

test("many splices from the last to the first give what they give in a plain array", () => {
  const splice = fc.record({ gap: fc.nat(1), removed: fc.nat(1), bytes: fc.uint8Array({ maxLength: 2 }) });
  const property = fc.property(fc.array(splice, { minLength: 70, maxLength: 95 }), (steps) => {
    const expected = [...FILE];
    let at = FILE.length;
    const changes = steps.map(({ gap, removed, bytes }) => {
      at -= gap + removed;
      expected.splice(at, removed, ...bytes);
      return spliceBytes(at, at + removed, bytes);
    });
    expect(contentOf(opened.apply(changes))).toEqual(expected);
  });
  fc.assert(property, { seed: 5 });
});

test("a splice outside the document is refused", () => {
  expect(() => opened.apply([{ from: 199, to: 201, insert: [] }])).toThrow("Cannot replace bytes 199 to 201 of 200");
});

test("positions follow insertions, deletions and overwrites", () => {
  const map = (splice, side) => [3, 4, 5, 6, 7].map((position) => mapPosition(position, [splice], side));
  expect(map(spliceBytes(4, 4, new Uint8Array(2)), "after")).toEqual([3, 6, 7, 8, 9]);
  expect(map(spliceBytes(4, 4, new Uint8Array(2)), "before")).toEqual([3, 4, 7, 8, 9]);
  expect(map(spliceBytes(4, 6, new Uint8Array(0)), "after")).toEqual([3, 4, 4, 4, 5]);
  expect(map(spliceBytes(4, 6, new Uint8Array(2)), "after")).toEqual([3, 4, 5, 6, 7]);
  expect(map(spliceBytes(4, 6, new Uint8Array(5)), "before")).toEqual([3, 4, 5, 9, 10]);
  expect(mapPosition(8 * GIB + 3, [spliceBytes(0, 0, new Uint8Array(1))], "after", 8)).toBe(8 * GIB + 11);
});
