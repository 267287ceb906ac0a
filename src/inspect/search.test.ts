import { expect, test } from "vitest";
import { memorySource } from "../bytes/source";
import { layoutOf } from "../layout/testing";
import { FieldSearch } from "./search";
import { Tree } from "../decode/tree/tree";

const LAYOUT = `
  enum Kind : u8 { plain = 1, fancy = 2 };
  struct Item { u8 size; Kind kind; char name[4]; };
  u8 width, count; f32 scale; Item items[count]; u8 rest[];`;
const BYTES = Buffer.from("0702cdcccc3d" + "07015769647a" + "c80261626364" + "000700", "hex");

async function search(text, source = memorySource(BYTES), layout = LAYOUT) {
  const found = new FieldSearch(new Tree(await layoutOf(layout), source).root, text);
  found.run();
  return found.items.map(({ path }) => path);
}

test.each([
  ["WID", ["width", "items[0].name"]],
  ["7", ["width", "items[0].size", "rest[1]"]],
  ["0.1", ["scale"]],
  ["fancy", ["items[1].kind"]],
  ["rest", ["rest"]],
  ["items.size", ["items[0].size", "items[1].size"]],
  ["size > 0x10", ["items[1].size"]],
  ["kind = plain", ["items[0].kind"]],
  ["kind != 1", ["items[1].kind"]],
  ['name == "abcd"', ["items[1].name"]],
  ["rest >= 1", ["rest[1]"]],
  ["> 100", ["items[1].size"]],
])("%s finds %j", async (text, paths) => {
  expect(await search(text)).toEqual(paths);
});

test("a search by name does not read an array that cannot match", async () => {
  const huge = { size: 24 * 2 ** 30, read: (_, length) => new Uint8Array(length) };
  expect(await search("magic", huge, "u64 magic; f64 values[];")).toEqual(["magic"]);
});

test("text too long to be read whole does not stop a search", async () => {
  const huge = { size: 2 ** 24 + 2, read: (_, length) => new Uint8Array(length).fill(0x61) };
  expect(await search("97", huge, "text(utf8) body[0x1000001]; u8 last;")).toEqual(["last"]);
});
