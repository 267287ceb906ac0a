import { expect, test } from "vitest";
import { tickLabels } from "./ticks";

test.each([
  [
    [1718971200, 1718971210],
    ["1718971200", "1718971210"],
  ],
  [
    [0.1, 0.2, 0.1 + 0.2],
    ["0.1", "0.2", "0.3"],
  ],
  [
    [0, 5e17, 1e18],
    ["0", "5e17", "1e18"],
  ],
  [
    [-2e-9, 0, 2e-9],
    ["-2e-9", "0", "2e-9"],
  ],
])("the ticks %j are told apart", (ticks, labels) => expect(tickLabels(ticks)).toEqual(labels));
