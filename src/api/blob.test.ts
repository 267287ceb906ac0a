import fc from "fast-check";
import { expect, test } from "vitest";
import { memorySource } from "../bytes/source";
import { withReadAhead } from "./blob";

test("any reads give the bytes of the source", () => {
  const bytes = Uint8Array.from({ length: 100 }, (_, at) => at);
  const property = fc.property(fc.array(fc.tuple(fc.nat(100), fc.nat(30))), (reads) => {
    const source = withReadAhead(memorySource(bytes));
    for (const [at, length] of reads)
      expect(source.read(at, Math.min(length, 100 - at))).toEqual(bytes.slice(at, at + length));
  });
  fc.assert(property, { seed: 1 });
});

test("two passes over 256 pages each take few reads, and a lone read fetches only itself", () => {
  const lengths = [];
  const source = withReadAhead({ size: 2 ** 40, read: (at, length) => (lengths.push(length), new Uint8Array(length)) });
  for (let page = 0; page < 256; page++) for (const base of [0, 2 ** 35]) source.read(base + page * 65536, 65536);
  expect(lengths[0]).toBe(65536);
  expect(lengths.length).toBeLessThan(30);
});
