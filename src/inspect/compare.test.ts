import { createHash } from "node:crypto";
import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { memorySource } from "../bytes/source";
import { layoutOf } from "../layout/testing";
import { compareFiles, FieldComparison } from "./compare";
import { treeOver, valuesOf } from "../decode/testing";
import { Tree } from "../decode/tree/tree";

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

const FILES = "struct File { u16 offset; text(utf8, end: 0) name; u8 hash[4]; }; File files[];";
const NAMES = Array.from({ length: 24 }, (_, index) => `${"abcdefg"[index % 7].repeat(6)}/file${index}.txt`);
function directory(names) {
  let offset = 0;
  return names.flatMap((name) => {
    offset += name.length;
    const hash = createHash("md5").update(name).digest().subarray(0, 4);
    return [offset & 255, offset >> 8, ...Buffer.from(name), 0, ...hash];
  });
}
const wholeElements = (lines) => lines.filter((line) => /^[+-]/.test(line));

test("the element that is listed as removed is the one that was, not its like neighbour", async () => {
  for (const index of NAMES.keys()) {
    const lines = await compare(FILES, directory(NAMES), directory(NAMES.toSpliced(index, 1)));
    expect(wholeElements(lines)).toEqual([`- files[${index}]`]);
  }
});

test("a changed element beside a removed one is not paired with a like one further on", async () => {
  const lines = await compare(FILES, directory(NAMES), directory(["another name", ...NAMES.slice(2)]));
  expect(wholeElements(lines)).toEqual([expect.stringMatching(/^- files\[[01]\]$/)]);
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

async function differences(layout, a, b) {
  const found = [];
  const onDifference = (each) => void found.push(each);
  await compareFiles(treeOver(layout, a).root, treeOver(layout, b).root, { onDifference });
  return found;
}

const hex = (side) => (side ? `${Buffer.from(side.bytes).toString("hex")}@${side.offset}` : "none");
const SPELLING = "the same value, stored differently";
const GAP = "bytes that no field claims";
const packed = (level) => deflateSync(Buffer.alloc(4), { level });

test.each([
  ["u8 a;", "01 02", "01 03", [`${GAP} 02@1 03@1`]],
  ["u8 a;", "01", "02 00", ["a", `${GAP} none 00@1`]],
  ["u8 at; u8 a @ at;", "02 00 05 00", "02 07 06 00", ["a", `${GAP} 00@1 07@1`]],
  ["u8 a; skip(2); u8 b;", "01 0000 02", "01 0009 03", ["padding 00@2 09@2", "b"]],
  ["u3 a; align(1);", "20", "41", ["a", "padding 00@0 01@0"]],
  ["text(utf8, end: 0) s; align(4);", "6100 0000", "616200 00", ["s"]],
  ["struct S { u8 a; }; S s size(2);", "01 00", "02 05", ["s.a", "the unused end of the field 00@1 05@1"]],
  ["uleb128 n; u8 b;", "01 02", "8100 02", [`${SPELLING} 01@0 8100@0`]],
  ["char s[4];", "6100 0000", "6100 6200", [`${SPELLING} 0000@2 6200@2`]],
  ["f32be x;", "7fc00000", "7fc00001", [`${SPELLING} 00@3 01@3`]],
  ["struct S { u32 a; }; S s via(zlib);", packed(0), packed(9), [expect.stringContaining(SPELLING)]],
  ["u8 a [[hidden]];", "01", "02", ["a"]],
  ["u8 a; u32 b;", "01 02", "01 03", [`${GAP} 02@1 03@1`]],
  ["struct F { u8 sync == 0xAA; u8 v; }; F frames[] resync;", "aa01 05 aa02", "aa01 06 aa02", [`${GAP} 05@2 06@2`]],
  ["u8 key; bytes data[1] via(xor(key));", "01 05", "02 05", ["key", "data"]],
  ["u8 n; struct R { bytes b[n]; }; R rs[];", "01 0506", "02 0506", ["n", "rs[0].b", "rs[1]"]],
])("under %s, %s and %s differ", async (text, a, b, wanted) => {
  const found = await differences(await layoutOf(text), a, b);
  const line = (each) =>
    each.kind === "field" ? (each.a ?? each.b).path : `${each.note} ${hex(each.a)} ${hex(each.b)}`;
  expect(found.map(line)).toEqual(wanted);
});

test.each([
  PEOPLE,
  "struct R { u3 a; u2 b; align(1); uleb128 n; char s[2]; }; R rs[];",
  "struct S { u8 n; u4 xs[n]; }; struct R { u8 at; S s size(3); u8 far @ at; }; R rs[2];",
  "struct F { u8 sync == 1; u8 v; }; F frames[] resync;",
  "u3 xs[];",
])("under %s, files have a difference just when their bytes do", async (text) => {
  const layout = await layoutOf(text);
  const bytes = fc.uint8Array({ maxLength: 24, max: 3 });
  const edits = fc.tuple(fc.nat(24), fc.nat(2), fc.uint8Array({ maxLength: 2 }));
  const law = async (a, [at, removed, added]) => {
    const b = Uint8Array.from([...a].toSpliced(at, removed, ...added));
    expect((await differences(layout, a, b)).length === 0).toBe(Buffer.from(a).equals(b));
  };
  await fc.assert(fc.asyncProperty(bytes, edits, law), { seed: 1, numRuns: 150 });
});

test("passing over equal runs misses no changed value among records of uneven size", async () => {
  const layout = await layoutOf("struct R { u16 id; text(utf8, prefix: u8) name; u8 v; }; R rs[];");
  const file = (changed) =>
    Uint8Array.from(
      Array.from({ length: 6000 }, (_, id) => {
        const name = Buffer.from("n".repeat((id % 7) + Number(changed.has(id) && id % 2 === 0)));
        return [id % 256, id >> 8, name.length, ...name, Number(changed.has(id) && id % 2 === 1)];
      }).flat(),
    );
  const ids = [0, 1, 37, 2047, 2048, 2050, 4001, 5999];
  const found = await differences(layout, file(new Set()), file(new Set(ids)));
  expect(found.map(({ a, b }) => [b.path, valuesOf(a), valuesOf(b)])).toEqual(
    ids.map((id) =>
      id % 2 ? [`rs[${id}].v`, 0, 1] : [`rs[${id}].name`, "n".repeat(id % 7), "n".repeat((id % 7) + 1)],
    ),
  );
});
