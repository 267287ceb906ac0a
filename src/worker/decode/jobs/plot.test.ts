import { expect, test } from "vitest";
import { decoding } from "../testing";

const WHOLE = { path: "values", column: "", buckets: 2 };

test("each bucket has its extremes, and where they are", async () => {
  const { run } = await decoding("i8 values[];", "01 09 FF 02 05 03");
  const { least, leastAt, greatest, greatestAt } = await run("plot", WHOLE);
  expect([least, leastAt, greatest, greatestAt].map((each) => [...each])).toEqual([
    [-1, 2],
    [2, 3],
    [9, 5],
    [1, 4],
  ]);
});

test("a plot that was stopped goes on where it was, and a finished one is not read again", async () => {
  const size = 2 ** 28;
  let bytesRead = 0;
  const read = (offset, length) => {
    bytesRead += length;
    if (stopsAt !== undefined && bytesRead > stopsAt) service.cancel(1);
    return new Uint8Array(length).fill(offset < size / 2 ? 1 : 2);
  };
  let stopsAt = size * 0.75;
  const { run, service } = await decoding("struct Item { u8 level; bytes rest[255]; }; Item values[];", { size, read });
  const request = { ...WHOLE, column: "level" };
  expect(await run("plot", request)).toBeUndefined();
  [stopsAt, bytesRead] = [undefined, 0];
  expect([...(await run("plot", request)).greatest]).toEqual([1, 2]);
  expect(bytesRead).toBeLessThan(size / 2);

  await run("plot", { ...request, range: { from: 0, to: 10 } });
  bytesRead = 0;
  expect([...(await run("plot", request)).least]).toEqual([1, 2]);
  expect(bytesRead).toBe(0);
});
