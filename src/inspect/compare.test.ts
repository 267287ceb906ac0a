import { expect, test } from "vitest";
import { memorySource } from "../bytes/source";
import { layoutOf } from "../layout/testing";
import { FieldComparison } from "./compare";
import { Tree } from "../decode/tree";

async function compare(text, a, b) {
  const layout = await layoutOf(text);
  const rootOf = (bytes) => new Tree(layout, memorySource(Uint8Array.from(bytes))).root;
  const comparison = new FieldComparison(async (work) => work());
  await comparison.compare(rootOf(a), rootOf(b));
  return comparison.items.map(({ a, b }) =>
    a && b ? `${a.path} ${a.value} → ${b.value}` : a ? `- ${a.path}` : `+ ${b.path}`,
  );
}

const PEOPLE = "struct Person { u8 id; text(utf8, end: 0) name; u8 age; }; u8 count; Person people[count]; u8 tail;";
const people = (rows, tail = 0) => [
  rows.length,
  ...rows.flatMap(([id, name, age]) => [id, ...Buffer.from(name), 0, age]),
  tail,
];
const [ANN, BOB, CY, DEE] = [
  [1, "Ann", 30],
  [2, "Robert", 41],
  [3, "Cy", 52],
  [4, "Deirdre", 63],
];

test("fields stay paired after a longer string", async () => {
  expect(await compare(PEOPLE, people([ANN, BOB, CY]), people([[1, "Annabel", 30], BOB, CY], 9))).toEqual([
    'people[0].name "Ann" → "Annabel"',
    "tail 0 → 9",
  ]);
});

test("an inserted or removed element is one difference", async () => {
  expect(await compare(PEOPLE, people([ANN, CY, DEE]), people([ANN, BOB, CY, [4, "Deirdre", 64]]))).toEqual([
    "count 3 → 4",
    "+ people[1]",
    "people[2].age 63 → 64",
  ]);
  expect(await compare(PEOPLE, people([ANN, BOB, CY, DEE]), people([CY, DEE]))).toEqual([
    "count 4 → 2",
    "- people[0]",
    "- people[1]",
  ]);
});

test("elements stay paired when an insertion renumbers them", async () => {
  const after = people([ANN, [2, "Zachariah", 9], [3, "Robert", 41], [4, "Cy", 52]]);
  expect(await compare(PEOPLE, people([ANN, BOB, CY]), after)).toEqual([
    "count 3 → 4",
    "+ people[1]",
    "people[1].id 2 → 3",
    "people[2].id 3 → 4",
  ]);
});

test("numbers changed among equal ones are changes, and inserted ones are insertions", async () => {
  const zeros = new Uint8Array(100_000);
  expect(await compare("u16 xs[];", zeros, zeros.with(70_000, 1).with(70_002, 2))).toEqual([
    "xs[35000] 0 → 1",
    "xs[35001] 0 → 2",
  ]);
  const counting = Array.from({ length: 200 }, (_, index) => index);
  expect(await compare("u8 xs[];", counting, counting.toSpliced(50, 0, 255))).toEqual(["+ xs[50]"]);
});

test("a field that appears, one at an offset, and a byte deep in a long field are all found", async () => {
  expect(await compare("u8 tag; if (tag) u8 extra; u8 last;", [0, 5], [1, 9, 5])).toEqual(["tag 0 → 1", "+ extra"]);
  expect(await compare("struct Entry { u8 at; u8 target @ at; }; Entry entries[1];", [1, 7], [1, 8])).toEqual([
    "entries[0].target 7 → 8",
  ]);
  expect(await compare("bytes data[];", new Uint8Array(300), new Uint8Array(300).with(299, 1))).toEqual([
    "data byte 299: 00 → byte 299: 01",
  ]);
});
