import { expect, test } from "vitest";
import { surveyBytes } from "./overview";
import { collect, inputOf } from "./testing";

test("zeros, text and evenly spread bytes each show as what they are", async () => {
  const part = 1 << 16;
  const bytes = Uint8Array.from({ length: 4 * part }, (_, at) => [0, 0x61 + (at % 4), at, at][Math.floor(at / part)]);
  const cells = await collect(surveyBytes(inputOf(bytes, 1000), { isWhole: false }));
  expect(cells.map(({ from }) => from)).toEqual(Array.from({ length: 512 }, (_, index) => index * 512));
  expect(cells[0]).toMatchObject({ entropy: 0, classes: [1, 0, 0, 0], isSampled: false });
  expect(cells[128]).toMatchObject({ entropy: 2, classes: [0, 1, 0, 0] });
  expect(cells[511]).toMatchObject({ entropy: 8, disorder: 1 });
});

test("a huge file is sampled, coarsely first", async () => {
  let read = 0;
  const input = { size: 24 * 2 ** 30, read: async (_, length) => new Uint8Array(((read += length), length)) };
  const cells = await collect(surveyBytes(input, { isWhole: false }));
  expect([cells.length, cells[63].to, cells.at(-1).to]).toEqual([64 + 512, input.size, input.size]);
  expect(read).toBeLessThan(5 << 20);
});
