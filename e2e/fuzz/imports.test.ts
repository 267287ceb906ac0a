import { expect, test } from "vitest";
import { ABIS } from "../../src/layout/abi/abis";
import { compileC } from "../../src/layout/import/c/compile";
import { pythonToLoupe } from "../../src/layout/import/python/convert";
import { recogniseLayout } from "../../src/layout/import/recognise";
import { fixedBits } from "../../src/layout/constant";
import { compilationOf } from "../../src/layout/testing";
import { mutateText, runs, seededRandom } from "./mutate";

const structToLoupe = (text) => pythonToLoupe(text, "struct");
const dtypeToLoupe = (text) => pythonToLoupe(text, "dtype");

const HEADERS = [
  `#ifndef A_H\n#define A_H\n#include "a.h"\n#define N (1 << 2)\n#define F(t, n, ...) t n ## _x[sizeof(#n)], ## __VA_ARGS__\n#if N > 2 && defined(A_H)\n#pragma pack(push, 2)\n#else\n#error no\n#endif
   typedef struct s { F(int, a); unsigned b : 3, : 0; union { char c[N]['\\2']; void (*f)(int); }; } __attribute__((aligned(8))) S;\n#endif`,
  `enum e : uint8_t { A = -1, B = (char) 3 ? 4 : 5 }; extern "C" { int f(void) { return 1; } }
   struct t { _Alignas(long) enum e k; /* doc */ std::array<WCHAR, B> w; double _Complex z; __be16 rest[]; };`,
];
const FORMATS = ["<4sI 2h 3x 5p?", "a, *b, c = struct.unpack('@b3Qe0l', f.read(9))", "F = '>I'\nx, = unpack(F, d)"];
const DTYPES = [
  ">u4, (2,3)<f8, S3, c8",
  "dt = np.dtype([(('t', 'id'), '<i2'), ('p', [('x', np.float32, (2,))], 3), ('n', 'U', 2), ('w', 'M8[s]'), ('g', 'g', 2)], align=True)",
  "{'names': ['a', 'b'], 'formats': ['u1', 'f4'], 'offsets': [0, 4], 'itemsize': 12}",
];

const SCRIPTS = [
  "with open(p, 'rb') as f:\n  n, k = struct.unpack('<HB', f.read(3))\n  name = f.read(k)\n  for i in range(n):\n    if i > k: break\n    xs = unpack(f'>{k}h', f.read(2 * k))\n  a = np.fromfile(f, 'u1', offset=-n % 4)[2:].view('>f4').reshape(-1, k)",
  "def one(b, at=0):\n  return Struct('<I').unpack_from(b, at)[0]\nat = one(data[-4:])\nwhile at < len(data):\n  size = one(data, at)\n  body = data[at + 4:at + 4 + size]\n  at += size + 4",
  "class A(BigEndianStructure):\n  _pack_ = 2\n  _fields_ = [('a', c_uint16, 3), ('b', c_char * 3)]\nclass B(Union):\n  _fields_ = [(n, A * 2) for n in 'x y'.split()]\nb = B.from_buffer_copy(d, 4)",
];

function* mutants(texts) {
  const random = seededRandom();
  for (let left = runs(400); left > 0; left--) yield mutateText(texts[random(texts.length)], random);
}

test("a mutated header gives a layout of the stated size, or a located error", () => {
  let count = 0;
  for (const text of mutants(HEADERS)) {
    recogniseLayout(text);
    const { layout, diagnostics, recordBytes } = compileC({
      language: "c",
      text,
      abi: ABIS[count++ % ABIS.length].name,
    });
    expect(layout === undefined, text).toBe(diagnostics.some(({ severity }) => severity === "error"));
    for (const { span } of diagnostics) expect(span.file === undefined && span.to <= text.length, text).toBe(true);
    if (recordBytes) expect(fixedBits(layout.root.members[0].type.element), text).toBe(recordBytes * 8);
  }
});

test.each([
  ["struct format", FORMATS, structToLoupe],
  ["dtype", DTYPES, dtypeToLoupe],
  ["script", SCRIPTS, structToLoupe],
])("a mutated %s gives layout text that compiles, or a located error", async (_, texts, toLoupe) => {
  for (const source of mutants(texts)) {
    recogniseLayout(source);
    const { text, error } = toLoupe(source);
    if (error) expect(error.span.to, source).toBeLessThanOrEqual(source.length);
    else expect((await compilationOf(text)).diagnostics, text).toEqual([]);
  }
});
