import { describe, expect, test } from "vitest";
import { fromHex } from "../../bytes/hex";
import { memorySource } from "../../bytes/source";
import { jsonOf } from "../../inspect/json";
import { Tree } from "../../decode/tree/tree";
import { compilationOf, layoutOf } from "../testing";

async function read(text, hex, choices?) {
  const tree = new Tree(await layoutOf(text, choices), memorySource(fromHex(hex) ?? new Uint8Array()));
  return JSON.parse([...jsonOf(tree.root)].join(""));
}

const reads = (cases) =>
  test.each(cases)("%s", async (text, hex, wanted) => expect(await read(text, hex)).toEqual(wanted));

describe("words are keywords only in their place", () => {
  reads([
    [
      "u8 size, default, if, long; u8 x[size] size(long);",
      "01020302 0405",
      { size: 1, default: 2, if: 3, long: 2, x: [4] },
    ],
    ["enum endian : u8 { a }; endian e; endian big; u16 n;", "00 0102", { e: "a", n: 258 }],
    ["struct skip { u8 a; }; skip s; skip(1); u8 b;", "010203", { s: { a: 1 }, b: 3 }],
    ["typedef u16be u8; typedef u8 long; long a;", "0102", { a: 258 }],
    ["struct text { u8 big; let v = big; }; text t;", "07", { t: { big: 7, v: 7 } }],
    ["u8 größe; u8 x[größe];", "0109", { größe: 1, x: [9] }],
  ]);
});

describe("types", () => {
  reads([
    ["B b; struct B { A a; }; struct A { u8 x; };", "01", { b: { a: { x: 1 } } }],
    ["struct N; struct N { u8 more; if (more) struct N next; }; N n;", "0100", { n: { more: 1, next: { more: 0 } } }],
    ["typedef struct P { u8 x; } P; P p; struct { u8 y; } q[1];", "0102", { p: { x: 1 }, q: [{ y: 2 }] }],
    ["union { u16 w; struct { u8 lo, hi; }; }; let s = lo + hi;", "0102", { w: 513, lo: 1, hi: 2, s: 3 }],
    ["typedef u8 Slot size(2); Slot s[2];", "01ff02ff", { s: [1, 2] }],
    ["typedef char Name[2]; Name n[2]; char m[2][1];", "61626364 6566", { n: ["ab", "cd"], m: ["e", "f"] }],
    ["unsigned short a; long long b; int8_t c;", "ffff feffffffffffffff ff", { a: 65535, b: -2, c: -1 }],
    ["char16_t s[3];", "410042000000", { s: "AB" }],
    ["u32 a : 3, : 1, b : 4;", "b7", { a: 5, b: 7 }],
    ["enum : uleb128 { a = 300 } e; enum K : u16 { b = 1 }; K k endian(big);", "ac02 0001", { e: "a", k: "b" }],
    ["bytes(end: 0) a; bytes(prefix: u8) b; bytes c[];", "0100 0102 0304", { a: "01", b: "02", c: "0304" }],
    [
      "text(latin1, end: none) a[2]; text(utf8, end: ',', leave: true) b; char c;",
      "6100 622c",
      { a: "a\0", b: "b", c: "," },
    ],
    ["bytes a via(deflate); u8 b;", "4b040007", { a: "61", b: 7 }],
    ["text(ascii) a size(2) via(xor(0x20)); u8 b via(rotate(4));", "4142 12", { a: "ab", b: 0x21 }],
    ["u8 a[] while (peek(u8) != 0); u8 b;", "010200", { a: [1, 2], b: 0 }],
    ["u8 a @ 1 == 2; u8 b;", "0102", { a: 2, b: 1 }],
  ]);
});

describe("values", () => {
  reads([
    ["let a = 1 + 2 * 3 << 1 | 1, b = -7 / 2, c = 1 < 2 == 1 ? 4 : 5;", "", { a: 15, b: -3, c: 4 }],
    ["let a = 'A', b = 'RIFF', c = 0b1_0 + 0o7 + 0xFul, d = 1.5e1f;", "", { a: 65, b: 0x52494646, c: 24, d: 15 }],
    ['let a = "\\x41\\u{20ac}\\n\\0", b = x"89 50";', "", { a: "A€\n\0", b: "8950" }],
    ["enum E : u8 { a = 2, b, c = a + b }; let v = E.c + 0, w = E(3);", "", { v: 5, w: "b" }],
    ["struct H { u8 n; let s = sizeof(H) + sizeof(u32); }; H h;", "00", { h: { n: 0, s: 5 } }],
    ["struct A { u8 x[N]; }; A a; let N = 2;", "0102", { a: { x: [1, 2] }, N: 2 }],
    [
      "enum A : u8 { x, y }; enum B : u8 { y, x }; B b; switch (b) { case x: u8 one; break; default: u8 other; }",
      "0107",
      { b: "x", one: 7 },
    ],
    ['char t[2]; switch (t) { case "ab": u8 v; case "cd": u16 v; }', "63640100", { t: "cd", v: 1 }],
    ["u8 k; if (k == 0) u8 a; else if (k == 1) u8 b; else u8 c;", "0109", { k: 1, b: 9 }],
  ]);
});

test("abi places members as gcc does", async () => {
  // struct { char c; int a : 3, b : 9; double d; } = {'x', -2, 100, 1.0}, from gcc -m64 and -m32.
  const struct = "struct S { char c; int a : 3, b : 9; double d; };";
  const records = [{ c: "x", a: -2, b: 100, d: 1 }];
  expect(await read(`abi x86_64; ${struct}`, "78260300 00000000 000000000000f03f")).toEqual({ records });
  expect(await read(`abi x86_64; ${struct}`, "78260300 000000000000f03f", { abi: "i386" })).toEqual({ records });
});

test.each([
  // offsetof(struct { char c; struct Inner inner; }, inner), from gcc -m64.
  ["int a : 3;", 4],
  ["char c; long a : 3;", 8],
  ["char c; int : 3;", 1],
  ["abi packed; char c; int a;", 1],
])("under an ABI, a struct of %s is aligned to %i", async (members, offset) => {
  const text = `abi x86_64; struct Inner { ${members} }; char c; Inner inner; let at = offsetof(inner);`;
  expect((await read(text, "00".repeat(16))).at).toBe(offset);
});

test("a layout of types alone repeats its last struct, or the chosen one", async () => {
  const text = "struct A { u8 a; }; typedef struct { struct In { u8 i; } in; } B; struct Row(n) { u8 c[n]; };";
  expect(await read(text, "01")).toEqual({ records: [{ in: { i: 1 } }] });
  expect(await read(text, "01", { type: "A" })).toEqual({ records: [{ a: 1 }] });
  expect((await compilationOf(text)).typeNames).toEqual(["A", "In", "B"]);
});

test("the toggles replace the top-level orders, and nothing else", async () => {
  const text = `endian little; struct S { endian little; u16 a; }; u16 a; endian little; u16 b; u16le c; S s;
    endian (a ? little : big); u16 d;`;
  expect(await read(text, "0001".repeat(5), { endian: "big" })).toEqual({ a: 1, b: 1, c: 256, s: { a: 256 }, d: 256 });
  expect(await read("bitorder msb; u4 a, b;", "12", { bitOrder: "lsb" })).toEqual({ a: 2, b: 1 });
});

test("an import gives its types, its constants and its top level, but not its matches", async () => {
  const imports = {
    one: 'import two; endian big; match 0 "A"; u16 n; let r = $root.n;',
    two: "import one; let N = 1; struct P { u8 x; };",
  };
  const text = "import one; P p[N]; one o; u16 after;";
  expect(await read(text, "07 0001 0100", { imports })).toEqual({ p: [{ x: 7 }], o: { n: 1, r: 1 }, after: 1 });
  expect((await layoutOf(text, { imports })).matches).toEqual([]);
});

test("a byte-order mark and CRLF change nothing", async () => {
  const { root } = await layoutOf("\ufeff/// One.\r\n/// Two.\r\nu8 a;\r\nu8 b; /// Three.\r\n//// Rule\r\nu8 c;");
  expect(root.members.map(({ doc }) => doc)).toEqual(["One. Two.", "Three.", undefined]);
});
