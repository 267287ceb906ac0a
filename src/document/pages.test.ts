import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { spliceBytes } from "./change";
import { byteIn, PageCache } from "./pages";
import { applyToArray, drafts, FILE } from "./testing";
import { PieceTree } from "./tree";

const opened = PieceTree.ofFile(FILE.length);
const valuesOf = (window) => Array.from(window.bytes, (_, index) => byteIn(window, window.from + index));
const arrival = (cache) => new Promise((resolve) => cache.subscribe(resolve));

test("every byte is either loading or right, and all arrive, even with fewer pages kept than shown", async () => {
  const property = fc.asyncProperty(drafts, fc.nat(100), async (draft, from) => {
    const { changes, after } = applyToArray(FILE, draft);
    const cache = new PageCache(new Blob([FILE]), { pageBytes: 8, pagesKept: 2 });
    const look = () => cache.window(opened.apply(changes), from, from + 60);
    for (; look().missing.length; await arrival(cache))
      expect(valuesOf(look()).every((value, index) => value === undefined || value === after[from + index])).toBe(true);
    expect(valuesOf(look())).toEqual(after.slice(from, from + 60));
  });
  await fc.assert(property, { seed: 5, numRuns: 40 });
});

test("an edit shows at once, with nothing to load again", async () => {
  const cache = new PageCache(new Blob([FILE]));
  expect(valuesOf(cache.window(opened, 0, 2))).toEqual([undefined, undefined]);
  await arrival(cache);
  expect(valuesOf(cache.window(opened.apply([spliceBytes(1, 1, Uint8Array.of(99))]), 0, 3))).toEqual([0, 99, 1]);
});

test("a file that cannot be read gives no bytes, and says so", async () => {
  const file = new Blob([FILE]);
  vi.spyOn(file, "slice").mockReturnValue({ arrayBuffer: () => Promise.reject(new Error("NotReadableError")) });
  const cache = new PageCache(file);
  cache.window(opened, 0, 2);
  await arrival(cache);
  expect(cache.window(opened, 0, 2)).toMatchObject({ missing: [{ from: 0, to: 2 }], isUnreadable: true });
});
