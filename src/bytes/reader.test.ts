import { expect, test } from "vitest";
import { Reader } from "./reader";

test("a long pass reads each page once, and leaves the cache's later pages in it", () => {
  const reads = [];
  const read = (offset, length) => (reads.push(offset), Uint8Array.from({ length }, (_, at) => offset + at));
  const reader = new Reader({ size: 800, read }, { pageBytes: 8, pagesKept: 16 });
  for (let offset = 0; offset < 800; offset++) expect(reader.byte(offset)).toBe(offset % 256);
  expect(reader.byte(64)).toBe(64);
  expect(reads).toEqual(Array.from({ length: 100 }, (_, page) => page * 8));
});
