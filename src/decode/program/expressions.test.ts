import { expect, test } from "vitest";
import { memorySource } from "../../bytes/source";
import { layoutOf } from "../../layout/testing";
import { jsonOf } from "../../inspect/json";
import { Tree } from "../tree/tree";

async function valueOf(path, text, bytes) {
  const tree = new Tree(await layoutOf(text), memorySource(Uint8Array.from(bytes)));
  return JSON.parse([...jsonOf(tree.nodeAt(path))].join(""));
}

test("lookup gives the first element that suits, or nothing", async () => {
  const layout = `struct P { u8 key, value; }; P pairs[];
    let hit = lookup(pairs, it.key == 2); let miss = lookup(pairs, it.key == 9); let r = [hit.value, present(miss)];`;
  expect(await valueOf("r", layout, [1, 10, 2, 20, 2, 30])).toEqual([20, false]);
});

test("a list of texts finds any of them, and a list of integers is one needle", async () => {
  const layout = `let r = [find(["cd", "bc"], 0), find_last(["a", "c"], 4), find([99, 100], 0), find(["x", "de"], 0)]; bytes b[];`;
  expect(await valueOf("r", layout, Buffer.from("abcd"))).toEqual([1, 2, 2, -1]);
});

test("peeking at a struct that has a problem gives nothing", async () => {
  const layout =
    "struct S { u8 n; bytes d[n]; u8 end == 0; }; let r = [present(peek(S)), present(peek(S, 1)), present(peek(S, 4))]; bytes b[];";
  expect(await valueOf("r", layout, [1, 1, 0, 7, 9])).toEqual([true, false, false]);
});

test("an element may name those before it", async () => {
  const layout = "struct S { u8 step; let total = step + ($index > 0 ? steps[$index - 1].total : 0); }; S steps[];";
  expect(await valueOf("steps[2].total", layout, [1, 2, 4])).toBe(7);
});

test("the condition of an array with a size looks no further than that size", async () => {
  expect(await valueOf("xs", "u16 xs[] while (remaining() >= 2) size(3); u8 rest[];", [1, 0, 2, 0, 3])).toEqual([1]);
  expect(await valueOf("xs", "u8 xs[] while (present(peek(u16))) size(3); u8 rest[];", [1, 2, 3, 4])).toEqual([1, 2]);
});
