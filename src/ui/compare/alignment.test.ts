import { expect, test } from "vitest";
import { Alignment } from "./alignment";

test("equal bytes share a position, and the shorter side of a difference has gaps", () => {
  const differences = [
    { fromA: 1, toA: 1, fromB: 1, toB: 3 },
    { fromA: 2, toA: 4, fromB: 4, toB: 5 },
  ];
  const alignment = new Alignment(differences, 5);
  const slots = Array.from({ length: alignment.length }, (_, position) => alignment.at(position));
  expect(slots.map(({ a = "-", b = "-", isDifferent }) => `${a}${isDifferent ? "≠" : "="}${b}`).join(" ")).toBe(
    "0=0 -≠1 -≠2 1=3 2≠4 3≠- 4=5",
  );
  expect(alignment.offsetsFrom(2)).toEqual({ a: 1, b: 2 });
});
