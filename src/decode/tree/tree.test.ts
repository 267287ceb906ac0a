import * as zlib from "node:zlib";
import { describe, expect, test } from "vitest";
import { layoutOf } from "../../layout/testing";
import { csvOf } from "../../inspect/csv";
import { jsonOf } from "../../inspect/json";
import { Survey } from "../problems/survey";
import { problemsIn, treeOf, valuesOf } from "../testing";
import { Tree } from "./tree";

describe("reading", () => {
  test.each([
    ["u16 a; u32be b; i16 c;", "2800 00000310 cdfb", { a: 40, b: 784, c: -1075 }],
    ["f32 a; f16be b; f64 c;", "cdcccc3d 3e00 000000000000f87f", { a: 0.1, b: 1.5, c: "NaN" }],
    ["u3 a[2]; i10 b;", "2f fe", { a: [1, 3], b: -2 }],
    ["bitorder lsb; u4 a; u12 b;", "21 43", { a: 1, b: 0x432 }],
    ["u4 a; char b[1]; u4 c;", "1412", { a: 1, b: "A", c: 2 }],
    ["text(utf16) s[];", "feff 03a9", { s: "Ω" }],
    ["text(utf16le, end: 0) s; u8 x;", "4100 0001 0000 07", { s: "AĀ", x: 7 }],
    ["text(utf8, chars: 2) s; u8 x;", "c3a9 e282ac 07", { s: "é€", x: 7 }],
    ["text(cp037, pad: ' ') s[4];", "c8c94040", { s: "HI" }],
    ["digits(8) a[6]; digits(10) b[2];", "203634342000 2020", { a: 0o644, b: 0 }],
    ["u8 a; struct { u8 b; union { u8 c; u16 d; }; }; u8 e[c];", "01 02 0100 09", { a: 1, b: 2, c: 1, d: 1, e: [9] }],
    ["struct R { u8 v[$index + 1]; }; R r[2];", "01 0203", { r: [{ v: [1] }, { v: [2, 3] }] }],
    ["u8 xs[] while (peek(u8) != 0); u8 end;", "0102 00", { xs: [1, 2], end: 0 }],
    ['char m[4] == "\\0asm"; if (m == "\\0asm") u8 v;', "0061736d 01", { m: "", v: 1 }],
    [
      "let a = -7 / 2; let b = -7 % 2; let c = ~0 & 0xFFFFFFFFFF; let d = 1.5 * 2;",
      "",
      { a: -3, b: -1, c: 2 ** 40 - 1, d: 3 },
    ],
    ["u8 k; bytes d[2] via(xor(k));", "20 4849", { k: 32, d: "6869" }],
    ["struct N { u8 to; N next @ to; }; N a;", "01 00", { a: { to: 1, next: { to: 0, next: { $ref: "a" } } } }],
    ["u8 __proto__;", "01", JSON.parse('{"__proto__": 1}')],
  ])("%s", async (text, hex, wanted) => {
    const tree = await treeOf(text, hex);
    expect([valuesOf(tree.root), problemsIn(tree)]).toEqual([wanted, []]);
  });

  test("a 64-bit integer keeps every digit in JSON and CSV", async () => {
    const tree = await treeOf("u64 xs[];", "0100000000002000");
    expect([...jsonOf(tree.root)].join("")).toBe('{"xs":[9007199254740993]}');
    expect([...csvOf(tree.nodeAt("xs"))].join("")).toBe("xs\r\n9007199254740993\r\n");
  });

  test("text that a spreadsheet would run is made inert, and numbers are not", async () => {
    const tree = await treeOf(
      "struct R { i8 n; text(ascii, end: 0) s; };",
      `ff${Buffer.from('=A1,"x"\0').toString("hex")}`,
    );
    expect([...csvOf(tree.nodeAt("records"))].join("")).toBe(`n,s\r\n-1,"'=A1,""x"""\r\n`);
  });

  test("the last of three billion elements costs one page", async () => {
    const reads = [];
    const source = {
      size: 24 * 2 ** 30,
      read: (from, length) => (reads.push(from), new Uint8Array(length).fill(0x40)),
    };
    const tree = new Tree(await layoutOf("f64 values[];"), source);
    expect(valuesOf(tree.nodeAt(`values[${3 * 2 ** 30 - 1}]`))).toBe(Buffer.alloc(8, 0x40).readDoubleLE());
    expect([new Survey(tree.root).run().unclaimed(), reads.length]).toEqual([0, 1]);
  });
});

describe("a damaged file keeps what can be read, and says where it is damaged", () => {
  test.each([
    ["u16 a; u32 b; u8 c;", "0100 02", { a: 1 }, "b", 2, /needs 4 bytes, but the file has only 1 byte left/],
    ["struct P { u8 x, y; }; P p[];", "0102 03", { p: [{ x: 1, y: 2 }, { x: 3 }] }, "p", 2, /1 byte left over/],
    ["u32 n; u64 xs[n];", "ffffffff 00", { n: 2 ** 32 - 1 }, "xs", 4, /needs 4294967295 elements/],
    ["u32 a size(2); u8 b;", "0102 07", { a: "0102", b: 7 }, "a", 0, /needs 4 bytes, but its region/],
    ["u8 at; u8 far @ at; u8 near;", "09 07", { at: 9, near: 7 }, "far", 1, /offset 9 is past the end/],
    ["u8 n; let q = 1 / n; u8 b;", "00 07", { n: 0, b: 7 }, "q", 1, /division by zero/],
    ["i8 n; bytes d[n];", "ff", { n: -1 }, "d", 1, /negative/],
    ["text(utf8) s[3];", "41ff42", { s: "A\ufffdB" }, "s", 1, /not valid UTF-8/],
    ["u8 d[2]; u8 sum = sum8(d);", "0102 04", { d: [1, 2], sum: 4 }, "sum", 2, /stores 4, expected 3/],
    ["u16 size = sizeof($file);", "0002", { size: 512 }, "size", 0, /expected 2 .*opposite byte order$/],
    ["u16 size = sizeof($file);", "0003", { size: 768 }, "size", 0, /expected 2 \(sizeof\(\$file\)\)$/],
    ["u8 x[] size(3) via(zlib); u8 b;", "010203 07", { x: [], b: 7 }, "x", 0, /zlib data is damaged/],
  ])("%s", async (text, hex, wanted, path, offset, message) => {
    const tree = await treeOf(text, hex);
    expect(valuesOf(tree.root)).toEqual(wanted);
    expect(problemsIn(tree).at(-1)).toMatchObject({ path, offset, message: expect.stringMatching(message) });
  });

  test("a long array that is screened as rows has the problems that visiting each element finds", async () => {
    const data = Buffer.alloc(20_000, "\x7e\x02ab");
    for (const at of [0, 8002, 8004, 19_999]) data[at] = 0xff;
    const found = problemsIn(await treeOf("struct R { u8 sync == 0x7e; text(ascii, prefix: u8) s; };", data));
    expect(found.map(({ path }) => path)).toEqual([
      "records[0].sync",
      "records[2000].s",
      "records[2001].sync",
      "records[4999].s",
    ]);
  });

  test("noise between frames, and bytes that nothing names, are gaps", async () => {
    const frames = await treeOf("struct F { u8 sync == 0xD3; u8 v; }; F fs[] resync;", "00 d301 0000 d302 d3");
    expect(
      new Survey(frames.root)
        .run()
        .gaps()
        .map(({ start, end }) => [start / 8, end / 8]),
    ).toEqual([
      [0, 1],
      [3, 5],
      [7, 8],
    ]);
    expect(new Survey((await treeOf("u8 at; u16 far @ at;", "02 ff 0100 ff")).root).run().unclaimed()).toBe(2);
  });
});

describe("a layout that would never end is stopped by a limit that it names", () => {
  const doubling = (member) => Array.from({ length: 40 }, (_, at) => member(at + 1, at)).join(" ");
  test.each([
    ["struct A { A a; }; A top;", /limit of 1024 levels|too deeply/],
    ["struct E {}; E es[1 << 60];", /limit of 65536 fields/],
    ["struct E {}; E es[] until (0);", /limit of 65536 fields/],
    [`struct S0 {}; ${doubling((n, m) => `struct S${n} { S${m} a, b; };`)} S40 top; u8 x;`, /limit of/],
    [
      `struct S0 { u8 v; }; ${doubling((n, m) => `struct S${n} { S${m} a @ 0; S${m} b @ 0; };`)} S40 top;`,
      /limit of \d+ fields/,
    ],
    [`u8 a0; let b0 = a0 + 3; ${doubling((n, m) => `let b${n} = b${m} * b${m};`)}`, /limit of 65536 bits/],
    [`let t0 = "ab"; ${doubling((n, m) => `let t${n} = t${m} + t${m};`)}`, /limit of 16 MiB/],
  ])("%#", async (text, message) => {
    const tree = await treeOf(text.replace("A a;", "if (1 + $pos) A a;"), "00");
    expect(problemsIn(tree).map((problem) => problem.message)).toContainEqual(expect.stringMatching(message));
  });

  test("compressed data that inflates too far", async () => {
    const bomb = zlib.deflateRawSync(Buffer.alloc(257 * 2 ** 20), { level: 1 });
    const tree = new Tree(await layoutOf("bytes d[] size(sizeof($file)) via(deflate);"), {
      size: bomb.length,
      read: (from, length) => bomb.subarray(from, from + length),
    });
    expect(problemsIn(tree)[0].message).toMatch(/limit of 256 MiB/);
  });
});
