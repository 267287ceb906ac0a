import { expect, test } from "vitest";
import { readOffsetRange } from "./offset";

const place = { cursor: 100, size: 24 * 2 ** 30 };

test.each([
  ["1254", 1254],
  [" 0X4e6 ", 1254],
  ["4E6", 1254],
  ["10h", 16],
  ["$10", 16],
  ["00000010", 16],
  ["0000001b:", 27],
  ["0b101", 5],
  ["0x100000010", 4294967312],
  ["+0x10", 116],
  ["−4", 96],
  ["END - 1", 25769803775],
  ["0x36 + 3*60", 234],
  ["50%", 12884901888],
  ["4 GiB", 4294967296],
  ["１２", 12],
])("%s is offset %d", (text, offset) => expect(readOffsetRange(text, place)).toEqual({ from: offset, to: offset }));

test("the end of a range may count from its start", () => {
  expect(readOffsetRange("0x10..+4", place)).toEqual({ from: 16, to: 20 });
});

test.each([
  ["", "missing"],
  ["12z", "“12z” is not a number"],
  ["-101", "1 before the start"],
  ["end+1", "past the end"],
  ["9..3", "ends before"],
  ["9".repeat(30), "too large"],
  ["1".repeat(201), "at most 200"],
])("%s is refused", (text, reason) => expect(() => readOffsetRange(text, place)).toThrow(reason));
