import { describe, expect, test } from "vitest";
import { presetText } from "../../formats/presets";
import { analyse } from "../loupe/compile";
import { suggestionsAt } from "./complete";
import { spellingInWords } from "./describe";
import { explainAt } from "./explain";

async function labelsAt(marked) {
  const [before, after] = marked.split("‸");
  const from = before.replace(/[$\w]*$/, "").length;
  const imports = { names: ["shapes"], text: async () => "struct Circle { u8 radius; };" };
  return (await suggestionsAt(before + after, from, before.length, imports)).map(({ label }) => label);
}

describe("completion", () => {
  test.each([
    ["struct Point { u8 x; };\n‸", ["Point", "u32", "struct", "endian"], ["x", "crc32"]],
    ["u8 count;\nu8 items[c‸\nu8 later;", ["count", "crc32", "$index"], ["later", "u32"]],
    ["struct P {\n  u8 n;\n  u1‸", ["u16", "if"], ["n"]],
    ["struct P { // {\n  u8 n;\n  if (n) {\n  u8 x[‸]", ["n"], ["u16"]],
    ["u32 crc = ‸\nu8 later;", ["later"], []],
    ["u8 outer; struct B { u8 other; }; struct A { u8 own; u8 x[‸]; }; A a;", ["own", "outer"], ["other"]],
    ["struct H { u8 width; union { u8 height; }; }; H h[2]; u8 x[h[0].‸];", ["width", "height"], ["h", "crc32"]],
    ["struct C { u8 tag; }; C cs[] until (it.‸", ["tag"], ["cs"]],
    ["enum K : u8 { on, off }; K k; if (k == K.‸)\n", ["on", "off"], ["k"]],
    ["u8 xs[] ‸", ["until", "size", "via"], ["u8"]],
    ["u8 k; switch (k) { ‸ }", ["case", "default"], ["u8"]],
    ["u8 k; union (k) { case 1: ‸ } u;", ["u8"], ["k", "endian"]],
    ["struct A { u8 a; }; union (1) { case 1: A; default: struct { u8 b; }; } u; let v = u.‸", ["a", "b"], ["u"]],
    ["u8 x[‸]; u8 later; let late = 1 on_demand;", ["late", "floor_div"], ["later"]],
    ["u8 x @ 0 ‸", ["within", "on_demand"], ["u8"]],
    ["u8 x [[‸]];", ["hex"], ["u8"]],
    ["text(‸)", ["utf8", "cp1251"], ["crc32"]],
    ["text(utf8, ‸) s;", ["prefix", "end"], ["utf8"]],
    ["bytes b via(‸)", ["zlib"], ["crc32"]],
    ["endian ‸", ["little", "big"], ["u8"]],
    ["abi ‸", ["win64"], []],
    ["import ‸", ["shapes"], []],
    ["import shapes; Circle c; let r = c.‸", ["radius"], []],
    ["u8 ] broken; u8 count; u8 x[‸];", ["count"], []],
  ])("%s", async (marked, wanted, unwanted) => {
    const labels = await labelsAt(marked);
    expect(labels).toEqual(expect.arrayContaining(wanted));
    expect(labels.filter((label) => unwanted.includes(label))).toEqual([]);
  });

  test("a new field's name is the user's to choose", async () => expect(await labelsAt("u32 s‸")).toEqual([]));
});

describe("hover", () => {
  test.each([
    ["text(utf8) ‸s[32];", "UTF-8 text in 32 bytes"],
    ["text(utf8, end: 0) ‸s[32];", "An array of 32, each UTF-8 text ended by NUL"],
    ["struct A { u16 a; u32 ‸b; };", "Size 4 bytes, offset 2 in its struct."],
    ["abi x86_64; struct A { char a; double ‸b; };", "offset 8"],
    ["/// How many.\nu8 n; u8 x[‸n];", "How many."],
    ["u8 ‸a; /// First.\nu8 b;", "First."],
    ["‸i16 a;", "-32768 to 32767"],
    ["struct A { u24 x[2]; }; ‸A a;", "Size 6 bytes"],
    ["enum K : u8 { a, b }; K k == K.‸b;", "K.b = 1"],
    ["u8 a; u32 c = ‸crc32(a);", "ZIP"],
    ["let a = ‸floor_div(1, 2);", "rounded down"],
    ["u8 a @ 0 ‸on_demand;", "first wanted"],
    ["union (1) { case 1: u8; } ‸a;", "One of several types"],
    ["‸align(4);", "multiple"],
  ])("%s", async (marked, wanted) => {
    const analysis = await analyse({ language: "loupe", text: marked.replace("‸", "") }, presetText);
    const { title, notes } = explainAt(analysis, marked.indexOf("‸"));
    expect([title, ...notes].join("\n")).toContain(wanted);
  });
});

test.each([
  ["i16be", 16, "signed, big-endian, 2 bytes"],
  ["f32[2]", 64, "float, little-endian, 8 bytes"],
  ["u3", 3, "unsigned, 3 bits"],
  ["text(utf16le)[6]", 48, "text, 6 bytes"],
  ["bytes[1]", 8, "1 byte"],
])("%s is put in words", (spelling, bits, words) => expect(spellingInWords(spelling, bits, "little")).toBe(words));
