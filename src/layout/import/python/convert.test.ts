import { describe, expect, test } from "vitest";
import { treeOf, valuesOf } from "../../../decode/testing";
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
    ["[('a b', 'u1'), ('a-b', 'u1'), ('1;\\n', 'u1'), ('struct', 'u1')]", { a_b: 0, a_b_2: 1, _1_: 2, struct: 3 }],
  ])("%j", async (text, wanted) => expect(await offsetsOf(dtypeToLoupe(text))).toEqual(wanted));

  test.each([
    ["<u4, flaot32", "flaot32", /float32/],
    ["[('a', 'u3')]", "u3", /not a NumPy type/],
    ["[('a', object)]", "object", /pointers/],
    ["[('a', 'u1') ('b', 'u1')]", "(", /Expected , or \]/],
    ["{'a': ('u4', 0), 'b': ('u1', 2)}", "('u1', 2)", /overlaps/],
    [`${"[".repeat(5000)}'`.repeat(2), "[", /limit/],
  ])("%# is wrong", (text, at, message) => {
    expect(errorIn(text, dtypeToLoupe(text))).toEqual([at, expect.stringMatching(message)]);
  });
});

describe("scripts", () => {
  const DATA = "0200 0100 0200 0300";
  const pasted = (text) => pythonToLoupe(text, recogniseLayout(text));
  const decoded = async (text, data = DATA) => valuesOf((await treeOf(pasted(text).text, data)).root);

  test.each([
    [">>> import struct\n>>> a, = struct.unpack('<H',\n...     data[2:4])\n>>> a\n1", { records: [{ a: 1 }] }],
    ["In [1]: np.fromfile(p,\n   ...:   '<u2', 2)\nOut[1]: array([2, 1], dtype=uint16)", { records: [2, 1] }],
    ["It's this:\n```python\n%matplotlib inline\nnp.fromfile(p,\u00a0'>u2', offset=6)\n```\nWhy?", { records: [768] }],
    ["# define the header\nh = {'n': struct.unpack('<H', d[-2:])[0]}  # if any", { records: [{ n: 3 }] }],
    ["d = b'\\x02\\x00\\x01\\x00'\nprint struct.unpack('<H', d[2:])", { records: [{ field0: 1 }] }],
    ["P = namedtuple('P', 'x y')\np = P._make(unpack('<HH', d[4:]))", { records: [{ x: 2, y: 3 }] }],
    ["@dataclass\nclass P:\n  x: int\n  y: int\np = P(*struct.unpack('<HH', d[:4]))", { records: [{ x: 2, y: 1 }] }],
    ["n, = unpack('<H', f.read(2))\nxs = unpack('<%dH' % n, f.read(2 * n))", { n: 2, xs: [1, 2] }],
    ["n = np.fromfile(f, '<u2', 1)[0]\nxs = np.fromfile(f, '<u2', n)", { n: 2, xs: [1, 2] }],
    ["b, = unpack('<H', d[6:8])\na, = unpack('<H', d[2:4])\nc, = unpack('B', d[2:3])", { a: 1, c: 1, b: 3 }],
    ["while c := f.read(4):\n  a, = struct.unpack('<H', c[2:])", { records: [{ a: 1 }, { a: 3 }] }],
    ["for c in iter(lambda: f.read(4), b''):\n  a, = unpack('<H2x', c)", { records: [{ a: 2 }, { a: 2 }] }],
    [
      "def go(f):\n  return one(f), one(f)\ndef one(f):\n  return struct.unpack('<H', f.read(2))[0]",
      { field0: 2, field0_2: 1 },
    ],
    ["xs = memoryview(d)[4:].cast('H')  # or struct.unpack\nstruct.calcsize('H')", { records: [2, 3] }],
    ["a = np.fromfile(p, '<u2')\nprint(a[:1], a.mean())\nhead = a[:2]", { records: [2, 1, 2, 3] }],
    ["b = bytearray(f.read())\ndel b[:4], other\nv, = unpack('<H', b[2:])", { records: [{ v: 3 }] }],
    ["for p in names.split():\n  a = np.fromfile(p, '<u2', 1)", { records: [2] }],
    ["f = open(folder + '/' + name.strip(), 'rb')\na = np.fromfile(f, '<u2', 1)", { records: [2] }],
    ["dtype='<u2', offset=4", { records: [2, 3] }],
    ["a = a.view('<u2')[3:]", { records: [3] }],
    [
      "class A(BigEndianStructure):\n_pack_ = 1\n_fields_ = [('v', c_uint16)]\nA.from_buffer(d, 6)",
      { records: [{ v: 768 }] },
    ],
    [
      "class A(ct.Structure): pass\nA._fields_ = [('v', ct.c_uint32.__ctype_be__)]",
      { records: [{ v: 0x2000100 }, { v: 0x2000300 }] },
    ],
  ])("%j", async (text, wanted) => {
    expect(pasted(text)).toMatchObject({ warnings: [] });
    expect(await decoded(text)).toEqual(wanted);
  });

  test.each(["v, = struct.unpack('6s', d)", "np.dtype([('v', 'S6')])"])(
    "%s hides nothing after a NUL",
    async (text) => {
      expect(await decoded(text, "001b00410000")).toEqual({ records: [{ v: "\0\x1b\0A" }] });
    },
  );

  test.each([
    ["struct.unpack_from('<H', d, start)", "start"],
    ["np.fromfile(p, 'u1', count=n * 2)", "n"],
    ["np.fromfile(p, 'u1', skip=2)", "2"],
    ["np.fromfile(p, 'u1')[::2]", "np.fromfile(p, 'u1')[::2]"],
    ["np.fromfile(p, 'u1').astype('i1')", "astype('i1')"],
    ["a = np.fromfile(p, 'u1')\na = np.unpackbits(a)", "np.unpackbits(a)"],
    ["np.memmap(p, 'u1', shape=(2, 3), order='F')", "F"],
    ["t = struct.unpack('<h', d)[0] / 10", "struct.unpack('<h', d)[0] / 10"],
    ["struct.unpack('<H', d[::-1])", "d[::-1]"],
    ["struct.unpack('<H', zlib.decompress(d))", "zlib.decompress(d)"],
    ["d = d.replace(b'ab', b'c')\nunpack('<H', d)", "d.replace(b'ab', b'c')"],
    ["d = f.read().split(b'x', 1)[1]\nunpack('<H', d)", "f.read().split(b'x', 1)"],
    ["_, _, d = d.partition(b'x')\nunpack('<H', d)", "d.partition(b'x')"],
    ["for p in d.split(b'x'):\n  unpack('<H', p)", "d.split(b'x')"],
    ["d = bytes([b ^ 5 for b in d])\nunpack('<H', d)", "b ^ 5 for b in d"],
    ["for i in range(len(d)):\n  d[i] ^= 5\nunpack('<H', d)", "d[i] ^= 5"],
    ["d = bytearray(f.read(2))\nd.reverse()\nunpack('<H', d)", "d.reverse()"],
    ["del d[1::2]\nunpack('<H', d)", "d[1::2]"],
    ["struct.unpack('<H', gzip.open(p).read(2))", "gzip.open(p)"],
    ["skip_header(f)\nstruct.unpack('<H', f.read(2))", "skip_header(f)"],
    ["struct.unpack('BI', f.read(5))", "struct.unpack('BI', f.read(5))"],
    ["struct.unpack('B', a)\nstruct.unpack('H', b)", "struct.unpack('H', b)"],
    ["A = struct.Struct('B')\nB = struct.Struct('H')", "struct.Struct('H')"],
    ["v, = unpack('B', f.read(1))\nif v > 1:\n  w, = unpack('B', f.read(1))", "v > 1"],
    ["if old:\n  f.seek(4)\nw, = unpack('B', f.read(1))", "old"],
    ["while True:\n  v, = unpack('B', f.read(1))\n  if v == 0: break", "v == 0"],
    ["while f.tell() < end:\n  v, = unpack('B', f.read(1))", "f.tell() < end"],
    ["for _ in range(3):\n  to, = unpack('B', f.read(1))\n  f.seek(to)", "range(3)"],
    ["a, = unpack('B', f.read(1))\nb = unpack(formats[a], f.read(2))", "formats[a]"],
    ["_fields_ = [('a', c_int)]", "[('a', c_int)]"],
    ["f.seek 4\nunpack('B', f.read(1))", "4"],
    ["class A(Base):\n  _fields_ = [('a', c_int)]", "Base"],
    ["class A(Structure):\n  _fields_ = [('a', c_uint8), ('b', c_uint32, 4)]", "b"],
  ])("%j warns of %s", (text, at) => {
    const conversion = pasted(text);
    expect(conversion.warnings.map(({ span }) => text.slice(span.from, span.to))).toEqual([at]);
    expect(conversion.text).toContain("// Warning: ");
  });

  test.each([
    ["struct.unpack(FMT, d)", "FMT", /not defined/],
    ["np.dtype('f4').newbyteorder(order)", "order", /byte order/],
    ["np.fromfile(p, sep=',')", ",", /as text/],
    ["class A(Structure):\n  _fields_ = [('a', c_unit8)]", "c_unit8", /c_uint8/],
    ["class A(Structure):\n  _fields_ = [('a', c_char * N)]", "N", /length/],
    ["e = '<' if little else '>'\nunpack(e + 'H', d)", "e + 'H'", /when the program runs/],
    [`a = 'H'\n${"a = a + a\n".repeat(40)}struct.unpack(a, d)`, "a + a", /limit/],
  ])("%# is refused", (text, at, message) => {
    expect(errorIn(text, pasted(text))).toEqual([at, expect.stringMatching(message)]);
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
      "// np.fromfile(f, dtype='u1')\nu8 records[];",
      "fn unpack(x) = x * 2;\nu8 a[unpack(1)];",
      "struct P { i16 x, y; };",
      "struct P { int n; };\nP points[3];",
      "abi arm;\nstruct P { int x; };",
    ],
  ],
  [
    "c",
    [
      "#include <stdint.h>",
      "#include <a.h>\nint unpack(char *p);",
      "/* struct.unpack('<I') */ typedef struct { int dtype; } A;",
      "typedef struct { u8 a; } A;",
      "struct P { uint8_t a; long b; }; // size(x)\nint f(void);",
    ],
  ],
  ["ksy", ["meta:\n  id: x\nseq: []", "# if needed\r\nseq:\r\n  - id: a"]],
  [
    "struct",
    [
      "<IH",
      "3s 2H",
      "'>4sI'",
      "fmt = '<ff'",
      "fmt = '<ff'  # x and y",
      "# if it is there\nprint(f'{struct.calcsize(x)}', unpack(F, d))",
      "a, b = struct.unpack('<IH', data)",
    ],
  ],
  ["ctypes", ["class A(Structure):\n    _fields_ = [('a', c_int)]  # include it"]],
  [
    "dtype",
    [
      "np.fromfile(f, '>f')",
      "<f4",
      ">u4,<u4",
      "(2,3)f8, S3",
      "float32",
      "np.int16",
      "[('a', 'u1')]",
      "dt = np.dtype('u1')",
    ],
  ],
])("pasted %s is recognised", (language, texts) => {
  expect(texts.map((text) => [text, recogniseLayout(text)])).toEqual(texts.map((text) => [text, language]));
});
