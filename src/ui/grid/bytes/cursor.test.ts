import { expect, test } from "vitest";
import { cellsBetween, cursorAt, rangeAfterKey } from "./cursor";

const BYTES = { cellBits: 8, rowBits: 16 * 8, sizeBits: 40 * 8 };

/** The selected bytes after keys such as "Shift+End". */
function after(range, keys, geometry = BYTES) {
  for (const key of keys) {
    const stroke = { key: key.split("+").at(-1), isExtending: key.includes("Shift"), isLong: key.includes("Ctrl") };
    range = rangeAfterKey(range, stroke, geometry, 2);
  }
  return [range.bitFrom / 8, range.bitTo / 8];
}

test.each([
  [["ArrowUp"], 5, 5],
  [["ArrowDown", "Home"], 16, 16],
  [["End"], 15, 15],
  [["PageDown", "PageDown"], 40, 40],
  [["Ctrl+End"], 39, 39],
  [["Ctrl+End", "ArrowRight", "ArrowRight"], 40, 40],
  [["Shift+End"], 5, 16],
  [["Shift+ArrowUp"], 0, 5],
  [["Shift+ArrowRight", "Shift+ArrowLeft", "Shift+ArrowLeft"], 4, 5],
  [["Shift+ArrowDown", "ArrowLeft"], 5, 5],
  [["Shift+ArrowDown", "ArrowRight"], 21, 21],
  [["Ctrl+Shift+End"], 5, 40],
])("from byte 5, %j leads to %d..%d", (keys, from, to) => expect(after(cursorAt(40), keys)).toEqual([from, to]));

test("no key leaves an empty file", () => {
  expect(after(cursorAt(0), ["Ctrl+End", "End", "ArrowLeft", "PageDown"], { ...BYTES, sizeBits: 0 })).toEqual([0, 0]);
});

test("bits move one at a time beyond 2^32", () => {
  const bits = { cellBits: 1, rowBits: 32, sizeBits: 2 ** 40 };
  expect(after(cursorAt(2 ** 36), ["Shift+ArrowRight"], bits)).toEqual([2 ** 33, 2 ** 33 + 1 / 8]);
});

test("a drag holds both of its ends, but not the place to append", () => {
  expect(cellsBetween(24, 8, BYTES)).toEqual({ bitFrom: 8, bitTo: 32, backward: true });
  expect(cellsBetween(8, 320, BYTES)).toMatchObject({ bitFrom: 8, bitTo: 320 });
});
