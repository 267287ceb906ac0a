import { expect, test } from "vitest";
import { fingerprint } from "./fingerprint";

test("size, time, and the first and last bytes each tell two files apart", async () => {
  const size = 1_000_003;
  const withByte = (at) => new Blob([new Uint8Array(size).fill(1, at, at + 1)]);
  const zeros = new Blob([new Uint8Array(size)]);
  const files = [
    [zeros, 1],
    [zeros, 2],
    [zeros.slice(1), 1],
    [withByte(0), 1],
    [withByte(size - 1), 1],
    [new Blob(), 1],
  ];
  const prints = await Promise.all(files.map(([blob, time]) => fingerprint(blob, time)));
  expect(new Set(prints).size).toBe(files.length);
  expect(await fingerprint(new Blob([new Uint8Array(size)]), 1)).toBe(prints[0]);
});
