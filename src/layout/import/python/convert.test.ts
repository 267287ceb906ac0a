import { describe, expect, test } from "vitest";
import { layoutOf } from "../../testing";
import { recogniseLayout } from "../recognise";
import { recordIn } from "../testing";
import { pythonToLoupe } from "./convert";

const structToLoupe = (text) => pythonToLoupe(text, "struct");
const dtypeToLoupe = (text) => pythonToLoupe(text, "dtype");
const offsetsOf = async ({ text, error }) => {
  expect(error).toBeUndefined();
  return recordIn(await layoutOf(text)).offsets;
};
const errorIn = (text, { error }) => [text.slice(error.span.from, error.span.to), error.message];

describe("struct formats", () => {
  test("the layout reads as if written by hand", () => {
    expect(structToLoupe("magic, width, _ = struct.unpack('>4sH2xI', data)").text).toBe(
      "// Python struct format: >4sH2xI\nendian big;\n\n" +
        "struct Record {\n  text(latin1, pad: 0) magic[4];\n  u16 width;\n  skip(2);\n  u32 field2;\n};\n\nRecord records[];\n",
    );
  });

  test.each([
    ["(self.x, self.y) = unpack_from(b'<HH', buffer, 4)", { x: 0, y: 2 }],
    ['n, = struct.unpack("<I", f.read(4))', { n: 0 }],
    ["for x, y, z in struct.iter_unpack('<3f', data):", { x: 0, y: 4, z: 8 }],
    ["tag, *rest, crc = struct.unpack('<B3HI', data)", { tag: 0, rest: 1, crc: 7 }],
    ["tag, xyz = struct.unpack('<B3f', data)", { tag: 0, xyz: 1 }],
    ["import struct\r\nFMT = '<B' 'H'  # it's small\r\na, b = struct.unpack(FMT, data)", { a: 0, b: 1 }],
    ["S = struct.Struct('<BH')\nh['a'], h['b'] = S.unpack(data)", { a: 0, b: 1 }],
    ["f.write(struct.pack('<BH', kind, len(payload)))", { kind: 0, payload: 1 }],
    ["if_, size, größe = struct.unpack(‘<BBB’, data)", { if_: 0, size: 1, gro_e: 2 }],
    ["values = struct.unpack('<BH', data)", { field0: 0, field1: 1 }],
  ])("%j names its fields", async (text, wanted) => expect(await offsetsOf(structToLoupe(text))).toEqual(wanted));

  test.each([
    ["<IZ", "Z", /not a struct format character/],
    ["<3", "3", /A count needs/],
    ["x = unpack('<In', d)", "n", /native/],
    ["a, b, c = unpack('<IH', d)", "b", /3 names.*2 values/],
    ["unpack('<I%dH' % n, d)", "'<I%dH' % n", /when the program runs/],
    ["99999999999999999999Q", "99999999999999999999Q", /limit/],
    ["<", "<", /no bytes/],
  ])("%j is wrong at %s", (text, at, message) => {
    expect(errorIn(text, structToLoupe(text))).toEqual([at, expect.stringMatching(message)]);
  });
});

describe("dtypes", () => {
  test.each([
    [
      "import numpy as np\npoint = np.dtype([('x', 'f4')])\ndt = np.dtype([('id', np.uint8), ('p', point)])\nnp.fromfile(p, dt)",
      { id: 0, p: 1 },
    ],
    ["data = np.fromfile(path, dtype=[('a', 'u1'), ('b', '<u2')], count=n * 2)", { a: 0, b: 1 }],
    ["dt = [('a', 'u1'), ('b', 'u2')]\ndata = np.fromfile(path, dtype=dt)", { a: 0, b: 1 }],
    ["[('a', '|u1'), ('', '|V3'), ('b', '<u4')]", { a: 0, b: 4 }],
    ["[('a b', 'u1'), ('a-b', 'u1'), ('1;\\n', 'u1'), ('struct', 'u1')]", { a_b: 0, a_b_2: 1, _1_n: 2, struct: 3 }],
  ])("%j", async (text, wanted) => expect(await offsetsOf(dtypeToLoupe(text))).toEqual(wanted));

  test.each([
    ["<u4, flaot32", "flaot32", /float32/],
    ["[('a', 'u3')]", "u3", /not a NumPy type/],
    ["[('a', object)]", "object", /pointers/],
    ["[('a', 'u1') ('b', 'u1')]", "(", /Expected , or \]/],
    ["{'a': ('u4', 0), 'b': ('u1', 2)}", "(", /overlaps/],
    [`${"[".repeat(5000)}'`.repeat(2), "[", /limit/],
  ])("%# is wrong", (text, at, message) => {
    expect(errorIn(text, dtypeToLoupe(text))).toEqual([at, expect.stringMatching(message)]);
  });
});

test.each([
  [
    "loupe",
    [
      "",
      "u8",
      "bool",
      "u32 a;",
      "struct P { i16 x, y; };",
      "struct P { int n; };\nP points[3];",
      "abi arm;\nstruct P { int x; };",
    ],
  ],
  [
    "c",
    ["#include <stdint.h>", "typedef struct { u8 a; } A;", "struct P { uint8_t a; long b; }; // size(x)\nint f(void);"],
  ],
  ["ksy", ["meta:\n  id: x\nseq: []", "# if needed\r\nseq:\r\n  - id: a"]],
  ["struct", ["<IH", "3s 2H", "'>4sI'", "fmt = '<ff'", "a, b = struct.unpack('<IH', data)"]],
  ["dtype", ["<f4", ">u4,<u4", "(2,3)f8, S3", "float32", "np.int16", "[('a', 'u1')]", "dt = np.dtype('u1')"]],
])("pasted %s is recognised", (language, texts) => {
  expect(texts.map((text) => [text, recogniseLayout(text)])).toEqual(texts.map((text) => [text, language]));
});
