import { describe, expect, test } from "vitest";
import { rename } from "./rename";
import { flipOrder, retype, writtenType, remove, retypeInPlace } from "./retype";
import { rewritten } from "./testing";

describe("renaming", () => {
  test.each([
    ["u8 ‹n›; u8 xs[n]; // n", "u8 count; u8 xs[count]; // n"],
    ["struct A { u8 n; u8 xs[n]; }; u8 ‹n›; A as[n];", "struct A { u8 n; u8 xs[n]; }; u8 count; A as[count];"],
    ["struct A { u8 xs[n]; }; u8 ‹n›; A a;", "struct A { u8 xs[count]; }; u8 count; A a;"],
    [
      "struct A { u8 ‹n›; }; struct B { u8 n; }; A a[] until (it.n); B b; u8 x[a[0].n + b.n];",
      "struct A { u8 count; }; struct B { u8 n; }; A a[] until (it.count); B b; u8 x[a[0].count + b.n];",
    ],
    ["u8 k; if (k) u8 ‹n›; else u16 n; u8 x[n];", "u8 k; if (k) u8 count; else u16 count; u8 x[count];"],
    ["let ‹n› = 2; struct A { u8 x[n]; };", "let count = 2; struct A { u8 x[count]; };"],
    ["u8 ‹n›; struct { u8 x[$root.n + $parent.n]; } a;", "u8 count; struct { u8 x[$root.count + $parent.count]; } a;"],
    ["u8 ‹n›; bytes b[1] [[image(width: n)]];", "u8 count; bytes b[1] [[image(width: count)]];"],
    ["enum E : u8 { n }; u8 ‹n›; E e == E.n;", "enum E : u8 { n }; u8 count; E e == E.n;"],
  ])("%s", async (before, after) => expect(await rewritten(before, (span) => rename(span, "count"))).toBe(after));

  test.each([
    ["u8 ‹n›, count;", "count", /already declared/],
    ["u8 count; struct { u8 ‹n›; u8 x[count]; } a;", "count", /already means another field/],
    ["u8 ‹n›;", "2nd", /letters, digits/],
    ["u8 ‹n›;", "a; u8 b", /letters, digits/],
    ["u8 ‹n›; u8 x[", "count", /Mend the layout first/],
  ])("refuses %s as %s", async (text, name, why) => {
    expect(await rewritten(text, (span) => rename(span, name))).toMatch(why);
  });
});

describe("retyping", () => {
  test.each([
    ["u32 ‹a› [[hex]];", "f32", "f32 a [[hex]];"],
    ["char ‹a›[8];", "u64", "u64 a;"],
    ["u64 ‹a› @ 4;", "text(utf8) [8]", "text(utf8) a[8] @ 4;"],
    ["struct S {\n  u8 a, ‹b›, c;\n};", "i8", "struct S {\n  u8 a;\n  i8 b;\n  u8 c;\n};"],
    ["u8 k; if (k) u8 ‹a›, b;", "i8", "u8 k; if (k) { i8 a; u8 b; }"],
    ["u8 ‹a›;", "u8[", "refused: Write a type such as u32, f64be or char[8]."],
    ["u8 ‹a›;", "flaot", "refused: unknown type flaot; did you mean float?"],
  ])("%s as %s", async (before, type, after) => expect(await rewritten(before, (at) => retype(at, type))).toBe(after));

  test("the written type has its brackets", () => {
    expect(writtenType("u8 n; char a[n][2];", { from: 11, to: 12 })).toBe("char[n][2]");
  });
});

describe("flipping one field's byte order", () => {
  test.each([
    ["u32 ‹a›;", "little", "u32be a;"],
    ["u32be ‹a›;", "little", "u32 a;"],
    ["u32le ‹a›;", "little", "u32be a;"],
    ["endian big; f64 ‹a›[2], b;", "big", "endian big; f64le a[2]; f64 b;"],
    ["text(utf16, prefix: u16) ‹a›;", "little", "text(utf16be, prefix: u16be) a;"],
    ["enum E : u16 { x }; E ‹a›;", "little", "enum E : u16 { x }; E a endian(big);"],
    ["enum E : u16be { x }; E ‹a›;", "little", "enum E : u16be { x }; E a endian(little);"],
    ["uint32_t ‹a› endian(big);", "little", "uint32_t a;"],
    ["u8 ‹a›;", "little", "refused: a has no byte order of its own."],
  ])("%s under %s", async (before, order, after) => {
    expect(await rewritten(before, (span) => flipOrder(span, order))).toBe(after);
  });
});

test.each([
  ["u32 ‹a›; u8 b;", "u16", 32, -16, "u16 a;\nskip(2); u8 b;"],
  ["u32 ‹a›; /// Doc\nu8 b;", "u8", 32, -24, "u8 a; /// Doc\nskip(3);\nu8 b;"],
  ["u16 ‹a›; skip(1); u8 b;", "u8", 16, -8, "u8 a; skip(2); u8 b;"],
  ["u16 ‹a›; skip(2); u8 b;", "u32", 16, 16, "u32 a; u8 b;"],
  ["u16 ‹a›, b;", "u32", 16, 16, "u32 a @ $pos;\nskip(2);\nu16 b;"],
  ["u8 k; if (k) u8 ‹a›; u8 b;", "u3", 8, -5, "u8 k; if (k) { u3 a; skip(bits: 5); } u8 b;"],
])("%j as %s moves no other field", async (text, type, bits, growth, expected) => {
  expect(await rewritten(text, (span) => retypeInPlace(span, type, { bits, growth, isByteAligned: true }))).toBe(
    expected,
  );
});

test.each([
  ["u8 a, ‹b›, c;", 8, "u8 a;\nskip(1);\nu8 c;"],
  ["u8 a;\n/// Doc\nu8 ‹b›; // Note\nu8 c;", 0, "u8 a;\nu8 c;"],
  ["u8 a; u8 ‹b›; skip(2); u8 c;", 8, "u8 a; skip(3); u8 c;"],
  ["u8 a; if (a) u8 ‹b›; u8 c;", 0, "u8 a; if (a) {  } u8 c;"],
  ["u8 n;\nstruct S { u8 ‹n›; u8 x[n]; }; S s;", 8, "refused: n cannot be removed while line 2 of the layout uses it."],
])("a field is removed from %j", async (text, bits, expected) => {
  expect(await rewritten(text, (span) => remove(span, bits))).toBe(expected);
});
