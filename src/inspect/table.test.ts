import { expect, test } from "vitest";
import { Tally } from "./table";

function tallied(values) {
  const tally = new Tally();
  for (const value of values) tally.add(value);
  if (tally.startRecount()) for (const value of values) tally.recount(value);
  return tally;
}

test.each([
  [Array.from({ length: 40 }, (_, at) => 1_700_000_001 + at), "1700000020.5"],
  [[2n ** 64n - 1n, 2n ** 64n - 2n], "18446744073709551614.5"],
  [[2 ** 53 - 1, 2 ** 53 - 1, 2 ** 53 - 4], "9007199254740990"],
  [[-1, -2, -2], "-1.6666667"],
  [[0, 0, 1], "0.33333333"],
  [[1_700_000_000.25, 1_700_000_000.5], "1700000000.375"],
  [[Math.fround(0.1), Math.fround(0.2), NaN], "0.15"],
  [[1e308, 1.5e308], "1.25e+308"],
  [[1, Infinity], "Infinity"],
  [["text"], ""],
])("the mean of %s is %s", (values, mean) => expect(tallied(values).mean).toBe(mean));

test("a common value is counted exactly, though it first comes after too many others", () => {
  const values = Array.from({ length: 200_000 }, (_, at) => (at >= 150_000 ? -1 : at));
  expect(tallied(values).commonest).toEqual([[-1, 50_000]]);
});
