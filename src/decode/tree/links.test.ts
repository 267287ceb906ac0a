import { expect, test } from "vitest";
import { layoutOf } from "../../layout/testing";
import { problemsIn, treeOver } from "../testing";

const layout = (text) => layoutOf(`meta: {id: sample}\n${text}`, { language: "ksy" });
const COUNT = 20_000;
const BYTES = Uint8Array.from({ length: COUNT }, (_, at) => at % 7);
const sumThrough = (index) => BYTES.subarray(0, index + 1).reduce((sum, byte) => sum + byte, 0);

test("a running total is found at any element first, whatever the size of the call stack", async () => {
  const text = `
seq: [{id: items, type: item(_index), repeat: eos}]
types:
  item:
    params: [{id: i, type: u4}]
    seq: [{id: n, type: u1}]
    instances: {total: {value: 'n + (i == 0 ? 0 : _parent.items[i - 1].total)'}}`;
  const tree = treeOver(await layout(text), BYTES);
  for (const index of [15_000, 3, COUNT - 1])
    expect(tree.nodeAt(`items[${index}].total`).value()).toBe(sumThrough(index));
});

test("elements that are made from the one before can be read again in any order", async () => {
  const text = `
seq: [{id: items, type: 'item(_index == 0 ? 0 : items[_index - 1].total)', repeat: eos}]
types:
  item:
    params: [{id: before, type: u4}]
    seq: [{id: n, type: u1}, {size: before * 0}]
    instances: {total: {value: before + n}}`;
  const tree = treeOver(await layout(text), BYTES);
  for (const index of [COUNT - 1, 100, 9000, 70])
    expect(tree.nodeAt(`items[${index}].total`).value()).toBe(sumThrough(index));
});

test("a long ring of values is a problem", async () => {
  const text = `
seq: [{id: items, type: item(_index), repeat: eos}]
types: {item: {params: [{id: i, type: u4}], seq: [{size: 1}], instances: {v: {value: '_parent.items[(i + 1) % 500].v'}}}}`;
  expect(problemsIn(treeOver(await layout(text), new Uint8Array(500)))[0].message).toMatch(/itself|in a ring/);
});

test("a table of views may be longer than the limit on empty fields", async () => {
  const text = `
seq: [{id: views, type: view(_index), repeat: expr, repeat-expr: 100000}]
types: {view: {params: [{id: i, type: u4}], instances: {v: {pos: i, type: u1}}}}`;
  expect(
    treeOver(await layout(text), new Uint8Array(100_000).fill(7))
      .nodeAt("views[99999].v")
      .value(),
  ).toBe(7);
});
