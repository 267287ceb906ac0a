import fc from "fast-check";
import { expect, test } from "vitest";
import { memorySource } from "../bytes/source";
import { presetText } from "../formats/presets";
import { addField } from "../layout/rewrite/add";
import { rewriteLayout } from "../layout/rewrite/text";
import { layoutOf } from "../layout/testing";
import { vacancyAt } from "./room";
import { Tree } from "../decode/tree/tree";

const treeOf = async (text) => new Tree(await layoutOf(text), memorySource(new Uint8Array(32)));

async function added(text, bitOffset, bits = 16, name = "added") {
  const tree = await treeOf(text);
  const { room } = vacancyAt(tree.root, tree.space, bitOffset);
  const field = { name, type: `u${bits}`, bits, room, bitOffset };
  const result = await rewriteLayout({ language: "loupe", text }, presetText, addField(field));
  return result.text ?? result.refusal;
}

test.each([
  ["", 0, "u16 added;\n"],
  ["u8 a; // first", 4, "u8 a; // first\nskip(3);\nu16 added;\n"],
  ["u8 a;\nskip(7);\nu8 b;", 2, "u8 a;\nskip(1);\nu16 added;\nskip(4);\nu8 b;"],
  ["bytes data[];", 2, "bytes data[2];\nu16 added;\nbytes data_2[];"],
  ["bytes data[4]; u8 s = sum8(data);", 2, "bytes data[4]; u8 s = sum8(data);\nu16 added @ 0x2;\n"],
  [
    "struct S {\n  u8 a; // x\n};\nS s size(8);",
    2,
    "struct S {\n  u8 a; // x\n  skip(1);\n  u16 added;\n};\nS s size(8);",
  ],
  ["struct R { u8 a; skip(3); };", 6, "struct R { u8 a; skip(1); u16 added; };"],
  ["struct R { u32 a; };", 6, "struct R { u32 a; };\nR records[];\nu16 added @ 0x6;\n"],
  ["abi x86_64; u8 a;", 1, "abi x86_64; u8 a;\nu16 added @ 0x1;\n"],
  ["u8 added;", 1, "added is already declared in this struct"],
])("%j with a field at byte %i", async (text, offset, wanted) => expect(await added(text, offset * 8)).toBe(wanted));

test("fields added in any order all lie where they were selected", async () => {
  const places = fc.array(fc.tuple(fc.nat(27), fc.constantFrom(1, 2, 4)), { minLength: 1, maxLength: 6 });
  const law = fc.asyncProperty(
    fc.constantFrom("", "bytes data[];", "u8 a; bytes b[9]; skip(5);"),
    places,
    async (start, fields) => {
      let text = start;
      for (const [index, [offset, size]] of fields.entries())
        text = await added(text, offset * 8, size * 8, `f${index}`);
      const tree = await treeOf(text);
      expect(fields.map((_, index) => tree.nodeAt(`f${index}`).start / 8)).toEqual(fields.map(([offset]) => offset));
    },
  );
  await fc.assert(law, { seed: 1, numRuns: 60 });
});
