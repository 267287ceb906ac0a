import { describe, expect, test } from "vitest";
import { compileExpression } from "./compile";
import { applyEdits, MAX_DIMENSIONS, MAX_IMPORTS, MAX_LAYOUT_LENGTH, MAX_NESTING, MAX_STEPS } from "../source";
import { compilationOf } from "../testing";

/** The first diagnostic, with ‹ and › put around its span. */
async function firstOf(marked, choices?) {
  const text = marked.replace(/[‹›]/g, "");
  const { diagnostics, layout } = await compilationOf(text, choices);
  const [{ span, ...rest }] = diagnostics;
  expect(layout === undefined).toBe(diagnostics.some(({ severity }) => severity === "error"));
  return {
    ...rest,
    text,
    marked: `${text.slice(0, span.from)}‹${text.slice(span.from, span.to)}›${text.slice(span.to)}`,
  };
}

describe("an error is placed and explained", () => {
  test.each([
    ["u8 x[‹n›]; u8 n;", "n has not been read yet"],
    ["struct A { u8 x[‹n›]; }; A a; u8 n;", "n has not been read yet"],
    ["struct A { u8 n; }; struct B { u8 x[‹n›]; }; B b; A a[1];", "unknown name n"],
    ["u8 a[2]; u8 b[a.‹length›];", "use countof"],
    ["u8 a ‹on_demand›;", "add @"],
    ["u8 a; if (a) u8 ‹b› @ 0 on_demand;", "write on_demand(condition)"],
    ["u8 a; endian big; u16 ‹b› @ 0 on_demand;", "must come before"],
    ["struct { let ‹a› = 1 on_demand; };", "needs a struct with a name"],
    ["u8 a; if (a) u8 ‹b›; let b = 1 on_demand;", "already declared"],
    ["u8 a parent(‹$self›);", "only a struct"],
    ["struct S { u8 a; }; S s root(‹$self›);", "root(none)"],
    ["struct S { u8 a; }; S s; let n = s.‹$pos›;", "only $parent and $root"],
    ["union (‹tag›) { case 1: u8; } a; u8 tag;", "tag has not been read yet"],
    ["union (1) { case 1: u8 ‹locked›; } a;", "belongs on the field"],
    ["union (1) { case 1: ‹bytes›; } a;", "needs a length"],
    ["struct S { u8 a; }; union (1) { case 1: S; } u; let n = u.‹other›;", "S has no field other"],
    ["u8 a, ‹a›;", "a is already declared"],
    ["u8 a; if (a) u8 ‹a›;", "a is already declared"],
    ["u8 a; union { u8 ‹a›; };", "a is already declared"],
    ["struct A {}; enum ‹A› { x };", "already defined"],
    ["typedef B ‹A›; typedef A B;", "A is defined as itself"],
    ["struct A { u8 n; A ‹next›; }; A a;", "A contains itself"],
    ["struct R(n) {}; ‹R› r;", "R takes (n), but is given 0"],
    ["struct R(n, ‹n›) {};", "n is already"],
    ["text(utf8) ‹name›;", "name needs a length"],
    ["text(‹klingon›) name[1];", "unknown encoding"],
    ["text(ascii, pad: ‹300›) name[1];", "0 to 255"],
    ["text(utf8, prefix: ‹f32›) s;", "a prefix is an integer"],
    ["u8 a[‹-1›];", "cannot be negative"],
    ["u8 a[2]‹[]›;", "only the first bracket"],
    ["u8 a[2] until (‹it›);", "empty bracket"],
    ["u8 a ‹: 9›;", "from 1 to 8"],
    ["‹u12be› a;", "only whole bytes"],
    ["‹u2000› a;", "1024 bits"],
    ["enum E : u8 { a = ‹256› };", "0 to 255"],
    ["enum A : u8 { x }; enum B : u8 { y, x }; let z = ‹x›;", "A.x or B.x"],
    ["struct V { uleb128 n; }; let s = sizeof(‹V›);", "no fixed size"],
    ["let a = ‹0755›;", "0o755 or 755"],
    ["let a = ‹12ab›;", "not a number"],
    ['let a = ‹x"1"›;', "two hex digits"],
    ['let a = "a‹\\q›";', "unknown escape"],
    ['let a = ‹"›abc;', "never closed"],
    ["‹/*› u8 a;", "never closed"],
    ["‹#›define N 3", "no preprocessor"],
    ['struct A { ‹match 0 "A";› };', "top level"],
    ["u8 a ‹\u202e›;", "unexpected"],
    ["u8 a; if ‹a› == 1 u8 b;", "write if (a == 1)"],
    ["u8 ‹*›p;", "no pointers"],
    ["u8 a; while (a) ‹{› u8 b; }", "no loops"],
    ["endian‹: big›;", "takes no colon"],
    ["‹constructor› a;", "unknown type"],
    ["let a = ‹toString›(1);", "unknown function"],
  ])("%s", async (marked, message) => {
    expect(await firstOf(marked)).toMatchObject({
      marked,
      severity: "error",
      message: expect.stringContaining(message),
    });
  });
});

describe("a quick fix leaves a clean layout", () => {
  test.each([
    ["u8 count; u8 items[cuont];", "u8 count; u8 items[count];"],
    ["struct H { u8 n; }; H h; u8 x[n];", "struct H { u8 n; }; H h; u8 x[h.n];"],
    ["struct H { u8 size; }; H h[] until (it.Size);", "struct H { u8 size; }; H h[] until (it.size);"],
    ["U32 a;", "u32 a;"],
    ["uint32 a;", "u32 a;"],
    ["Int16BE a;", "i16be a;"],
    ["float64 a;", "f64 a;"],
    ["dword a;", "u32 a;"],
    ["uint32_tt a;", "uint32_t a;"],
    ["string s;", "text(utf8, end: 0) s;"],
    ["str s[8];", "text(utf8) s[8];"],
    ["struct Str { u8 n; }; str s;", "struct Str { u8 n; }; Str s;"],
    ["count: u32;", "u32 count;"],
    ["const N = 4;", "let N = 4;"],
    ["u32 t [[time(unx)]];", "u32 t [[time(unix)]];"],
    ["u8[4] d;", "u8 d[4];"],
    ["u8 n;\ntext(ascii)[n] s;", "u8 n;\ntext(ascii) s[n];"],
    ["d: [u8; 4];", "u8 d[4];"],
    ["endian = big;", "endian big;"],
    ["skip[2];", "skip(2);"],
    ["u8 a; if a == 1 { u8 b; }", "u8 a; if (a == 1) { u8 b; }"],
    ["u8 a; if (a & 1) == 1 { u8 b; }", "u8 a; if ((a & 1) == 1) { u8 b; }"],
    ["u8 a; switch a { case 1: u8 b; }", "u8 a; switch (a) { case 1: u8 b; }"],
    ["u8 a[] until it == 0;", "u8 a[] until (it == 0);"],
    ["u8 a; if (a > 1 and a < 5) u8 b;", "u8 a; if (a > 1 && a < 5) u8 b;"],
    ["u8 a; if (not a) u8 b;", "u8 a; if (!a) u8 b;"],
    ["be u32 a;", "u32be a;"],
    ["const u8 N = 4;", "let N = 4;"],
    ["u8 a; n = a + 1;", "u8 a; let n = a + 1;"],
    ["enum K : u8 { plain }; K k == K.plane;", "enum K : u8 { plain }; K k == K.plain;"],
    ["u8 a; let b = sizof(a);", "u8 a; let b = sizeof(a);"],
    ["u8 a [[hexx]];", "u8 a [[hex]];"],
    ["endian be;", "endian big;"],
    ["u8 a // first\nu8 b;", "u8 a; // first\nu8 b;"],
    ["u8 a[3;", "u8 a[3];"],
    ["struct A { u8 x; }\nA a;", "struct A { u8 x; };\nA a;"],
    ["struct A { u8 x; }\nstruct B { u8 y; };", "struct A { u8 x; };\nstruct B { u8 y; };"],
    ["struct A { u8 x;", "struct A { u8 x;};"],
    ["u8 k; switch (k) { case 1: case 2: u8 a; }", "u8 k; switch (k) { case 1, 2: u8 a; }"],
    ["struct A { char c; int i; };", "abi x86_64;\nstruct A { char c; int i; };"],
    ["struct A { uint32_t i; uint8_t c; };", "abi x86_64;\nstruct A { uint32_t i; uint8_t c; };"],
  ])("%s", async (text, fixed) => {
    expect(applyEdits(text, (await firstOf(text)).fix.edits)).toBe(fixed);
    expect((await compilationOf(fixed)).diagnostics).toEqual([]);
  });
});

test.each(["struct A { int i; short a, b; };", "u8 a; char s[2]; u32 b;", "abi packed; struct A { char c; int i; };"])(
  "nothing is said of padding in %s",
  async (text) => expect((await compilationOf(text)).diagnostics).toEqual([]),
);

test("an unknown clock is a warning that lists the known ones", async () => {
  expect(await firstOf("u32 t [[time(x)]];")).toMatchObject({
    marked: "u32 t [[time(‹x›)]];",
    severity: "warning",
    message: expect.stringContaining("time(unix), time(dos), time(mac), time(filetime)"),
  });
});

test("every statement's error is reported, in order", async () => {
  const { diagnostics } = await compilationOf("A a; struct A { nope x; }; nix y;");
  expect(diagnostics.map(({ span }) => span.from)).toEqual([16, 27]);
});

test("a missing import is asked for by name, and an error in an import names its file", async () => {
  expect((await compilationOf('import one; import "two.loupe";')).missingImports).toEqual(["one", "two.loupe"]);
  const { diagnostics } = await compilationOf("import one; A a;", { imports: { one: "struct A { nope x; };" } });
  expect(diagnostics[0].span).toEqual({ from: 11, to: 15, file: "one" });
});

describe("input past a limit is refused, naming the limit", () => {
  const many = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("");
  test.each([
    ["length", " ".repeat(MAX_LAYOUT_LENGTH + 1), MAX_LAYOUT_LENGTH],
    ["parentheses", `let a = ${"(".repeat(5000)}1${")".repeat(5000)};`, MAX_NESTING],
    ["blocks", "{".repeat(20000) + "}".repeat(20000), MAX_NESTING],
    ["operators", `let a = 1${"+1".repeat(20000)};`, MAX_NESTING],
    ["brackets", `u8 a${"[1]".repeat(20000)};`, MAX_DIMENSIONS],
    ["structs", `S0 s; ${many(3000, (i) => `struct S${i} { S${i + 1} s; };`)} struct S3000 {};`, MAX_NESTING],
    ["structs, innermost first", `struct S0 {}; ${many(3000, (i) => `struct S${i + 1} { S${i} s; };`)}`, MAX_NESTING],
    ["typedefs", `${many(3000, (i) => `typedef T${i + 1} T${i};`)} typedef u8 T3000;`, MAX_NESTING],
    [
      "typedefs that double",
      `typedef u8 T0; ${many(60, (i) => `typedef bytes T${i + 1}[sizeof(T${i}) | sizeof(T${i})];`)}`,
      MAX_STEPS,
    ],
    ["constants", `${many(3000, (i) => `let c${i} = c${i + 1};`)} let c3000 = 1;`, MAX_NESTING],
  ])("%s", async (_, text, limit) => {
    const { diagnostics } = await compilationOf(text);
    expect(diagnostics.map(({ message }) => message).join()).toContain(String(limit));
  });

  test("imports", async () => {
    const imports = Object.fromEntries(Array.from({ length: 99 }, (_, i) => [`m${i}`, `import m${i + 1};`]));
    expect((await firstOf("import m0;", { imports })).message).toContain(String(MAX_IMPORTS));
  });
});

test("a lone expression compiles, or says where it is wrong", () => {
  expect(compileExpression("-a").expr).toEqual({ kind: "unary", operator: "-", operand: { kind: "name", name: "a" } });
  expect(compileExpression("1 + nope(2)").error.span).toEqual({ from: 4, to: 8 });
  expect(compileExpression("1); u8 a = (2").error.message).toBe("expected one expression");
});
