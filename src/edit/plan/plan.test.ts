import * as zlib from "node:zlib";
import { describe, expect, test } from "vitest";
import { toHex } from "../../bytes/hex";
import { problemsIn, treeOf, valuesOf } from "../../decode/testing";
import { spliceBytes } from "../../document/change";
import { layoutOf } from "../../layout/testing";
import { createFile } from "./plan";
import { edited, requestFrom } from "../testing";

const plain = (hex) => hex.replace(/\s/g, "");

const gives = async (layout, before, request, after) =>
  expect((await edited(await treeOf(layout, before), requestFrom(request))).hex).toBe(plain(after));

describe("a value is written into its own bits", () => {
  test.each([
    ["u6 a; u7 b; u3 c;", "ffff", "b=0", "fc07"],
    ["bitorder lsb; u4 a; u16be b; u4 c;", "0f00f0", "b=0x1234", "2f41f3"],
    ["i16be a;", "0000", "a=−2", "fffe"],
    ["f16 a;", "0000", "a=1.5", "003e"],
    ["enum F : u8 { a = 1, b = 4 }; F f;", "00", "f=A | F.b | 0x80", "85"],
    ["bool b;", "07", "b=true", "07"],
    ["uleb128 a;", "8100", "a=2", "8200"],
    ["uleb128 a; u8 b;", "ac02 07", "a=2", "02 07"],
    ["digits(8) a[8];", "2020203634342000", "a=0o755", "3030303735352000"],
    ["digits(16) a[2];", "3437", "a=0x6C", "3643"],
    ["digits(16) a[2];", "3461", "a=0x6C", "3663"],
    ['digits(10) a[find(",", 0)]; char end;', "39 2c", "a=10", "3130 2c"],
    ['digits(10) a[find(",", 0)]; char end;', "3130 2c", "a=9", "39 2c"],
    ['digits(10) a[find(",", 0)]; char end;', "303130 2c", "a=9", "303039 2c"],
    ["char s[4];", "61626364", "s=x", "78000000"],
    ["text(ascii, pad: ' ') s[4];", "61626364", "s=x", "78202020"],
    ["text(utf16) s[];", "feff 0061", "s=Ωb", "feff 03a9 0062"],
    ["text(ascii, end: high_bit) s; u8 x;", "e1 07", "s=map", "6d61f0 07"],
    ["text(utf8) s[2];", "ff00", "s=\ufffd", "ff00"],
    ["struct P { u8 x, y; }; P p;", "0102", 'p={"y": 9}', "0109"],
  ])("%s: %s, %s", gives);
});

describe("what depends on it is repaired", () => {
  test.each([
    ["u8 n; text(ascii) s[(n - 1) * 2];", "02 6162", "s=abcd", "03 61626364"],
    ["u8 n; let m = n + 1; struct S(k) { bytes d[k]; }; S(m) s;", "00 aa", "s.d=aabb", "01 aabb"],
    ["u8 n; bytes d[n & 0x0f];", "a1 00", "d=0102", "a2 0102"],
    ["u8 k; if (k == 1) u32 a; if (k == 2) u16 b; u8 x;", "01 aabbccdd 07", "k=2", "02 0000 07"],
    ["u8 k; if (k == 1) u32 a; if (k == 2) u16 b; u8 x;", "02 aabb 07", "k=1", "01 00000000 07"],
    ["u8 k; if (k) u8 a == 1; if (k) u8 b == 2; u8 x;", "00 07", "k=1", "01 01 02 07"],
    ["u8 total, head; bytes h[head]; bytes d[total - head];", "03 01 aa bbcc", "h=aaaa", "04 02 aaaa bbcc"],
    ["u8 n; text(ascii) s[n];", "03 616200", "s=abcd", "05 6162636400"],
    ["u8 n; text(ascii) a[n]; text(ascii) b[n];", "02 6162 6364", "a=x", "02 7800 6364"],
    ["u8 n; bytes d[n]; if (n % 2) u8 pad; u8 x;", "02 aabb 07", "d=aa", "01 aa 00 07"],
    ["u8 n; if (n <= 2) text(ascii) s[2]; else { u8 at; text(ascii) s[n] @ at; }", "0302 616263", "s=x", "0302 780000"],
    ["u8 n; bytes d[n]; skip(n & 1); u8 x;", "01 aa 00 07", "d=aabb", "02 aabb 07"],
    ["u8 n; bytes d[n]; bytes pad[(4 - n % 4) % 4]; u8 x;", "01 aa 000000 07", "d=aabbcc", "03 aabbcc 00 07"],
    [
      "struct S { text(ascii, end: 0) s; u8 x; }; S a size(6); u8 y;",
      "6100 07 eeeeee 09",
      "a.s=abc",
      "61626300 07 ee 09",
    ],
    [
      "u8 a_at, b_at; text(ascii, end: 0) a @ a_at; text(ascii, end: 0) b @ b_at;",
      "02 04 6100 6200",
      "a=xyz",
      "02 06 78797a00 6200",
    ],
    [
      "u8 n, at; bytes pool[n]; u8 x; text(ascii, end: 0) s @ offsetof(pool) + at;",
      "03 01 ee6100 07",
      "s=abc",
      "05 01 ee61626300 07",
    ],
    [
      "uleb128 at; text(ascii, end: 0) s; u8 x @ at;",
      "03 6100 07",
      `s=${"a".repeat(126)}`,
      `8101 ${"61".repeat(126)}00 07`,
    ],
    ["u8 n; u4 xs[n]; align(1); u8 x;", "01 10 07", "xs[+]=2", "02 12 07"],
    ["u1 more; if (more) u9 x; u3 y;", "70", "more=1", "8038"],
    ["u8 n; u8 xs[n]; u8 sum = sum8(xs);", "02 0102 03", "xs=[5, 6, 7]", "03 050607 12"],
    ["u8 n; u8 xs[n]; u8 sum = sum8(xs);", "02 0102 03", "-xs[0]", "01 02 02"],
    ["u8 xs[] until (it == 0);", "0100", "xs[+]=2", "010200"],
    ["struct R { u8 id = $index; u8 at; u8 v @ at; }; u8 n; R rs[n];", "01 0003 2a", "+rs[0]", "02 0005 0105 2a"],
    [
      "struct R { u8 at, n; bytes d[n] @ at; }; u8 n; R rs[n];",
      "01 0301 aa",
      'rs[+]={"d": "bbcc"}',
      "02 0501 0602 aa bbcc",
    ],
    ["struct R { u8 m == 0x7e; u8 n; char s[n]; u8 x = xor8(s); }; R rs[];", "", 'rs[+]={"s": "ab"}', "7e 02 6162 03"],
    ["u8 k; if (k == 1) u8 a; else if (k == 2) u16 b == 5; u8 z;", "01 aa 07", "k=2", "02 0500 07"],
    ["u8 k; if (k) { u8 same; u8 more; } else u8 same; u8 z;", "00 aa 07", "k=1", "01 aa 00 07"],
    ["struct R { if (wide) u16 v; else u8 v; }; u8 wide; R rs[2];", "00 01 02", "wide=1", "01 0000 0000"],
    ["struct B { u8 k; if (k) u16 x; u8 y; }; u8 n; B b size(n);", "02 00 07", "b.k=1", "04 01 0000 07"],
    ["struct B { if (k) u16 x; else u8 y; }; u8 n, k; B b size(n);", "02 00 aabb", "k=1", "02 01 aabb"],
    ["u8 d; u8 outer = sum8(d, inner); u8 inner = sum8(d);", "01 02 01", "d=5", "05 0a 05"],
    ["text(ascii, prefix: u8) a; text(ascii, prefix: u8) b = a;", "0161 0161", "b=xy", "027879 027879"],
    ["u8 key; struct R { u8 v; u8 c = v ^ key; }; R rs[];", "00 0101 0202", "key=8", "08 0109 020a"],
    ["struct S { text(ascii, prefix: u8) s; }; u8 n; S a size(n) via(xor(0x20));", "02 2141", "a.s=hi", "03 224849"],
    ["u8 n; if (n > 0) bytes d[n]; u8 c = sum8(n);", "00 00", "n=3", "03 00"],
  ])("%s: %s, %s", gives);

  test("typing into a copy lists its original as the repair", async () => {
    const { hex, repairs } = await edited(await treeOf("u8 a; u8 copy = a;", "0101"), requestFrom("copy=2"));
    expect(hex).toBe("0202");
    expect(repairs).toEqual([{ path: "a", reason: "derived", before: "1", after: "2" }]);
  });

  test("each repair is listed with its old and new value", async () => {
    const tree = await treeOf("u8 n; text(ascii) s[n]; align(4); u8 c = xor8(s);", "01 61 0000 61");
    expect((await edited(tree, requestFrom("s=ab"))).repairs).toEqual([
      { path: "n", reason: "length", before: "1", after: "2" },
      { path: "", reason: "padding", before: "2 bytes", after: "1 byte" },
      { path: "c", reason: "derived", before: "97", after: "3" },
    ]);
  });

  test("a raw edit inside compressed bytes is stored again, and the size follows", async () => {
    const packed = zlib.gzipSync("hello");
    const tree = await treeOf("u8 n; bytes d[n] via(gzip); u8 x;", Buffer.from([packed.length, ...packed, 7]));
    const { bytes } = await edited(tree, {
      kind: "splice",
      path: "d",
      changes: [spliceBytes(5, 5, Buffer.from(", world"))],
    });
    expect([bytes[0], zlib.gunzipSync(bytes.subarray(1, -1)).toString(), bytes.at(-1)]).toEqual([
      bytes.length - 2,
      "hello, world",
      7,
    ]);
  });

  test("fixing several problems does those that others cover first", async () => {
    const tree = await treeOf("u8 all = sum8(size, d); u8 size = sizeof($file); u8 d;", "00 00 05");
    const paths = problemsIn(tree).map(({ path }) => path);
    expect((await edited(tree, { kind: "fix", paths })).hex).toBe("080305");
  });

  test("the work can pause at every chance, and be cancelled", async () => {
    const count = 3000;
    const data = Buffer.alloc(4 + count * 2 + 1);
    data.write("\x01a", 2);
    for (let index = 0; index < count; index++) data.writeUInt16LE(data.length - 1, 4 + index * 2);
    const layout = `struct R { u16 at; u8 v @ at; }; u16 x; text(ascii, prefix: u8) s; R rs[${count}];`;
    const tree = await treeOf(layout, data);
    const run = async (work) => {
      for (;;) {
        const result = tree.clock.slice(-1, work);
        if (result) return result.value;
      }
    };
    const { repairs, bytes } = await edited(tree, requestFrom("s=abc"), { run });
    expect([repairs.length, bytes.readUInt16LE(bytes.length - 3)]).toEqual([count + 1, bytes.length - 1]);
    await expect(
      edited(tree, requestFrom("s=abc"), { run: () => Promise.reject(new Error("cancelled")) }),
    ).rejects.toThrow("cancelled");
  });
});

describe("an impossible edit is refused with its reason", () => {
  test.each([
    ["u16 width;", "0000", "width=70000", "width: 70000 does not fit u16 (0 to 65535)"],
    ["u16 width;", "0000", "widht=1", "widht: no such field. Did you mean width?"],
    ["f32 a;", "00000000", "a=1e39", "does not fit f32"],
    ["enum K : u8 { plain }; K k;", "00", "k=plian", "Did you mean plain?"],
    ["char s[2];", "0000", "s=abc", "holds at most 2 bytes"],
    ["bytes d[2];", "0000", "d=aa", "holds exactly 2 bytes"],
    ["u8 n; if (n == 2) u8 long; bytes d[n == 2 ? long : n];", "01 aa", "d=aabb", "d: its length would be 2"],
    ["text(ascii, end: 0) s;", "00", "s=a\0b", "cannot hold the character that ends it"],
    ["text(latin1, end: 0) s;", "00", "s=€", "has no € (U+20AC)"],
    ["text(ascii, prefix: u8) s;", "00", `s=${"x".repeat(256)}`, "256 does not fit u8"],
    ["u8 n; bytes d[n * 2];", "01 aabb", "d=aa", "no value of n"],
    ["u8 a, b; bytes d[a + b];", "0100 aa", "d=aabb", "a and b together"],
    ["u8 n; u8 a[n]; u8 b[n];", "01 aa bb", "a[+]=1", "n: also gives the count of b"],
    ["u8 xs[2];", "0102", "-xs[0]", "count is fixed at 2"],
    ["text(ascii, end: 0) s; u8 x @ 2;", "6100 07", "s=ab", "offset is fixed at 2"],
    ["u8 xs[] until (it == 0);", "0100", "-xs[1]", "without its proper end"],
    ["u8 a; u8 c = sum8($file) + 1;", "0000", "a=1", "depends on itself"],
    ["u8 a; let b = a;", "00", "b=1", "is computed"],
  ])("%s: %s, %s", async (layout, data, request, reason) => {
    const pattern = new RegExp(reason.replace(/[()+?.]/g, "\\$&"));
    await expect(edited(await treeOf(layout, data), requestFrom(request))).rejects.toThrow(pattern);
  });
});

describe("a new file has its constants, counts, offsets and checksums filled in", () => {
  test.each([
    ["endian big; i32 a, b, c;", { a: 42, b: 1 }, "0000002a 00000001 00000000"],
    ['char m[2] == "BM"; u8 size = sizeof($file); u8 r[2] == 7;', undefined, "424d 05 0707"],
    ["u8 n; u16be xs[n];", { n: 2 }, "02 00000000"],
    ["u8 n; u8 xs[n]; u8 ys[n];", { n: 9, xs: [1, 2], ys: [3, 4] }, "02 0102 0304"],
    [
      "struct B { uleb128 n; text(utf8, chars: n) s; }; u8 size; B b size(size - 1); align(4);",
      { b: { s: "é" } },
      "04 01c3a9",
    ],
    ["u8 at; u8 c = sum8(s); text(ascii, end: 0) s @ at;", { s: "a" }, "02 61 6100"],
    ["u8 a; u8 far @ 3;", { far: 7 }, "00000007"],
    [
      "uleb128 a_at, b_at; bytes a[126] @ a_at; u8 b @ b_at;",
      { a: "aa".repeat(126), b: 7 },
      `03 8101 ${"aa".repeat(126)} 07`,
    ],
    ["u3 a; u6 b;", { a: 7, b: 1 }, "e080"],
    ["struct P { u8 x, y; };", [{ x: 1 }, { y: 2 }], "0100 0002"],
    ["if (sizeof($file) < 100) u8 small == 1; else bytes large[remaining()];", undefined, "01"],
    ["u16 head; bytes body[sizeof($file) - 2];", { body: "0102" }, "0000 0102"],
    ["union U { u16 whole; u8 low; }; U u;", { u: { whole: 0x1234 } }, "3412"],
  ])("%s", async (layout, values, wanted) => {
    expect(toHex(await createFile(await layoutOf(layout), values && JSON.stringify(values)))).toBe(plain(wanted));
  });

  test("wide integers and compressed fields", async () => {
    const layout = "u64 a; u8 n; text(utf8) s[] size(n) via(zlib);";
    const bytes = await createFile(await layoutOf(layout), '{"a": 18446744073709551615, "s": "hi"}');
    expect([toHex(bytes.subarray(0, 8)), zlib.inflateSync(bytes.subarray(9)).toString()]).toEqual([
      "ff".repeat(8),
      "hi",
    ]);
    expect(valuesOf((await treeOf(layout, bytes)).nodeAt("n"))).toBe(bytes.length - 9);
  });

  test.each([
    ["u8 width;", { widht: 1 }, /widht: no such field. Did you mean width/],
    ["u8 k; if (k) u8 x;", { x: 1 }, /x: is absent/],
    ["u8 n; u8 a[n]; u8 b[n];", { a: [1], b: [1, 2] }, /n: gives the count of b/],
    ["u8 xs[2];", { xs: [1, 2, 3] }, /count is fixed at 2/],
    ["u32 n; bytes d[n];", { n: 4e9 }, /limit of 256 MiB/],
  ])("%s refuses %j", async (layout, values, reason) => {
    await expect(createFile(await layoutOf(layout), JSON.stringify(values))).rejects.toThrow(reason);
  });
});

test("a frame in a noisy stream keeps its length and its checksum", () =>
  gives(
    "struct Frame { u8 sync == 0xD3; u8 n; bytes data[n]; u8 sum = xor8(data); }; Frame frames[] resync;",
    "ff d3010505 ff d3010606",
    "frames[0].data=0102",
    "ff d302010203 ff d3010606",
  ));
