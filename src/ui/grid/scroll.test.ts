import { expect, test } from "vitest";
import { rowAfterKey, ScrollModel } from "./scroll";

function list(count, top = 0) {
  const model = new ScrollModel(top);
  model.resize({ count, rowHeight: 20, viewHeight: 210 });
  return model;
}

test("one row's height is exactly one row at the end of three billion", () => {
  const model = list(3e9, Infinity);
  expect(model.top).toBe(3e9 - 10.5);
  model.scrollByPixels(-20);
  expect(model.top).toBe(3e9 - 11.5);
});

test("revealing moves as little as it must, and not at all for a row in view", () => {
  const model = list(1000, 100);
  const topAfter = (row, alignment) => (model.reveal(row, alignment), model.top);
  expect([topAfter(109, "center"), topAfter(110), topAfter(50), topAfter(500, "center")]).toEqual([
    100, 100.5, 50, 496,
  ]);
});

test("a row revealed before the list has a height is shown once it has one", () => {
  const model = new ScrollModel();
  model.reveal(70, "start");
  model.resize({ count: 100, rowHeight: 20, viewHeight: 200 });
  expect(model.top).toBe(70);
});

test("a list that shrinks pulls the view back", () => {
  const model = list(1000, 900);
  model.resize({ count: 5, rowHeight: 20, viewHeight: 210 });
  expect(model.top).toBe(0);
});

test("keys stop at the ends", () => {
  const keys = ["ArrowUp", "ArrowDown", "PageUp", "PageDown", "Home", "End", "a"];
  expect(keys.map((key) => rowAfterKey(key, 3, { count: 8, pageRows: 5 }))).toEqual([2, 4, 0, 7, 0, 7, undefined]);
});
